"""Settings of the alignment of many genomes."""

from dataclasses import dataclass

from chainer_core.settings.compare import CaseSettings
from chainer_core.settings.declare import setting
from chainer_core.settings.synteny import SyntenySettings


@dataclass(frozen=True, kw_only=True)
class AlignSettings(CaseSettings):
    resolution: int = setting(
        SyntenySettings.resolution,
        int,
        "fewest bases in a move, a gain or a loss that gets a block of its own",
        minimum=1,
    )
    mask_lower_case: bool = setting(False, bool, "keep lower-case bases out of the matches")
    report: bool = setting(True, bool, "write report.html and the figures")
