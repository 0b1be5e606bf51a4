"""Settings of mapping cDNAs to a genome."""

from dataclasses import dataclass

from chainer_core.errors import InputError
from chainer_core.settings.declare import Settings, setting


@dataclass(frozen=True, kw_only=True)
class MapSettings(Settings):
    min_length: int | None = setting(
        None,
        int,
        "shortest match to chain (default: from the genome's size and the cDNAs' error rate)",
        minimum=8,
    )
    sense: bool = setting(
        False, bool, "every cDNA reads from 5' to 3' of its transcript, which gives its strand"
    )
    introns: bool = setting(
        True, bool, "allow introns; without them, a long insertion in a gene ends its locus"
    )
    min_intron: int = setting(20, int, "shortest intron; a shorter gap is a deletion", minimum=8)
    max_intron: int | None = setting(
        None, int, "longest intron (default: from the genome's size and the cDNAs' introns)"
    )
    min_coverage: float = setting(
        0.5, float, "share of a cDNA, its poly-A tail aside, that a locus must align", maximum=1
    )
    max_loci: int = setting(20, int, "most loci to report for one cDNA, the best first", minimum=1)
    max_occurrences: int = setting(
        500, int, "chain matches that occur at most this often in the genome", minimum=1
    )
    mask_lower_case: bool = setting(
        False, bool, "keep the genome's lower-case bases out of the matches that are chained"
    )
    second_look: bool = setting(
        True, bool, "weigh doubtful junctions again, with those that other cDNAs support"
    )
    report: bool = setting(True, bool, "write report.html and the figures")

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.max_intron is not None and self.max_intron < self.min_intron:
            raise InputError(
                f"max_intron ({self.max_intron}) is below min_intron ({self.min_intron})."
                " Raise the one or lower the other."
            )
