"""Settings of the ordering of a draft's contigs."""

from dataclasses import dataclass, fields

from chainer_core.settings.compare import CompareSettings
from chainer_core.settings.declare import setting
from chainer_core.settings.matches import MatchSettings


@dataclass(frozen=True, kw_only=True)
class ScaffoldSettings(MatchSettings):
    min_coverage: float | None = setting(
        None,
        float,
        "share of a contig that must align in one place (default: any, if the place pays for"
        " its breakpoints)",
        maximum=1,
    )
    max_gap_estimate: int = setting(
        100_000, int, "longest gap to write at its estimated size; a longer one is of unknown size"
    )
    break_misjoins: bool = setting(
        False, bool, "cut a contig at each misjoin that all references contradict"
    )
    merge_overlaps: bool = setting(
        False, bool, "join neighbours whose ends overlap exactly, writing the shared bases once"
    )
    report: bool = setting(True, bool, "write report.html and the figures")

    def comparison(self, reference: int) -> CompareSettings:
        """How the draft is aligned to the task's genome of this number. Its own is 1."""
        values = {f.name: getattr(self, f.name) for f in fields(MatchSettings)}
        if isinstance(limits := self.max_occurrences, tuple):
            values["max_occurrences"] = limits[reference], limits[1]
        return CompareSettings(**values)
