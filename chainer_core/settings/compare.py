"""Settings of a comparison of whole genomes."""

from dataclasses import dataclass, replace
from typing import Self

from chainer_core.settings.declare import Settings, for_each_genome, setting
from chainer_core.settings.matches import MatchSettings
from chainer_core.settings.synteny import SyntenySettings

_HEAVIEST = 1_000_000  # The lowest scores are estimated as multiples of the weight factors.


@dataclass(frozen=True, kw_only=True)
class EstimateSettings(MatchSettings):
    """The values that are estimated for each pair of genomes, unless the user sets them."""

    min_length: int | None = setting(None, int, "shortest match to chain", minimum=1)
    model: str = setting(
        "divergence",
        str,
        "how the other values are estimated: from each genome's divergence, or as in the thesis",
        choices=("divergence", "thesis"),
    )
    weight_factor: float | None = setting(
        None, float, "a match's weight for each base", maximum=_HEAVIEST
    )
    max_gap: int | None = setting(None, int, "largest gap within a chain")
    min_score: float | None = setting(None, float, "lowest score of a reported chain")
    block_weight_factor: float | None = setting(
        None,
        float,
        "a chain's weight for each point of its score, when chains are re-chained",
        maximum=_HEAVIEST,
    )
    block_max_gap: int | None = setting(None, int, "largest gap within a block")
    block_min_score: float | None = setting(None, float, "lowest score of a reported block")

    def of_pair(self, member: int, genomes: int) -> Self:
        """The settings for the reference and one of the comparison's genomes."""
        if not isinstance(self.max_occurrences, tuple):
            return self
        limits = for_each_genome("max_occurrences", self.max_occurrences, genomes)
        return replace(self, max_occurrences=(limits[0], limits[member]))

    @property
    def shares_pair_matches(self) -> bool:
        """Whether the multiMEMs are no shorter than each pair's MEMs, and so come from those."""
        return self.model != "thesis" or self.min_length is not None


@dataclass(frozen=True, kw_only=True)
class ChainingSettings(Settings):
    """How a comparison chains and re-chains."""

    mode: str = setting(
        "local", str, "all similar regions, or one end-to-end chain", choices=("local", "global")
    )
    overlap: bool = setting(True, bool, "let a chain's matches overlap, counting shared bases once")
    min_fragments: int = setting(1, int, "fewest matches in a reported chain", minimum=1)
    rounds: int | None = setting(None, int, "rounds of re-chaining (default: until nothing merges)")


@dataclass(frozen=True, kw_only=True)
class ListSettings(Settings):
    secondary: bool = setting(True, bool, "list the other copies of repeats in the PAF files")
    full_lists: bool = setting(
        False, bool, "also list short repeats within long alignments, in PAF files and chain tables"
    )


@dataclass(frozen=True, kw_only=True)
class CaseSettings(Settings):
    keep_case: bool = setting(False, bool, "keep the input's lower case in alignment.maf")


@dataclass(frozen=True, kw_only=True)
class CompareSettings(
    CaseSettings, SyntenySettings, ListSettings, ChainingSettings, EstimateSettings
):
    align: bool = setting(True, bool, "align the chains base by base")
    bam: bool = setting(False, bool, "also write each pair's alignments as sorted, indexed BAM")
    report: bool = setting(True, bool, "write report.html and the figures")

    @property
    def draws_fragments(self) -> bool:
        """Whether the dot plot needs them: a global chain's two ends say nothing of its course."""
        return self.report and not self.align and self.mode == "global"
