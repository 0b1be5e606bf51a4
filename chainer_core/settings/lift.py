"""Settings of lifting an annotation."""

from dataclasses import dataclass, fields

from chainer_core.settings.compare import CompareSettings
from chainer_core.settings.declare import setting
from chainer_core.settings.matches import MatchSettings


@dataclass(frozen=True, kw_only=True)
class LiftSettings(MatchSettings):
    genetic_code: int | None = setting(
        None,
        int,
        "NCBI's translation table for each CDS that names none (default: the standard code, or for"
        " a record whose genes that cannot read, the one that reads most)",
        minimum=1,
    )
    report: bool = setting(True, bool, "write report.html")

    @property
    def comparison(self) -> CompareSettings:
        """How each genome is aligned to the reference."""
        return CompareSettings(**{f.name: getattr(self, f.name) for f in fields(MatchSettings)})
