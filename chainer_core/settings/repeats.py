"""Settings of the questions about one genome: its repeats, and where patterns occur."""

from dataclasses import dataclass

from chainer_core.errors import InputError
from chainer_core.settings.declare import Settings, setting

KINDS = ("maximal", "supermaximal", "tandem", "unique", "lz")


@dataclass(frozen=True, kw_only=True)
class RowLimit(Settings):
    max_rows: int = setting(
        100_000_000, int, "refuse a list of pairs, substrings or places that is longer", minimum=1
    )


@dataclass(frozen=True, kw_only=True)
class RepeatSettings(RowLimit):
    kind: str = setting(
        "maximal",
        str,
        "maximal repeated pairs, supermaximal repeats, branching tandem repeats, "
        "unique substrings or Ziv-Lempel factors",
        choices=KINDS,
    )
    min_length: int | None = setting(
        None,
        int,
        "shortest repeat, tandem unit, substring or factor (default: for repeats, "
        "the length that chance does not reach in this genome; otherwise 1)",
        minimum=1,
    )
    max_length: int | None = setting(
        None, int, "unique: list all up to this length, not only the shortest", minimum=1
    )
    strand: str = setting(
        "forward",
        str,
        "with 'both', maximal adds the inverted pairs, and unique holds over both strands",
        choices=("forward", "both"),
    )
    runs: bool = setting(False, bool, "tandem: merge the repeats into runs, with unit and copies")

    def __post_init__(self) -> None:
        super().__post_init__()
        self.only_for("runs", self.runs, "tandem")
        self.only_for("max_length", self.max_length is not None, "unique")
        self.only_for("strand 'both'", self.strand == "both", "maximal", "unique")
        if self.max_length and self.max_length < (self.min_length or 1):
            raise InputError(
                f"max_length must be at least min_length, {self.min_length}, not {self.max_length}."
            )

    def only_for(self, name: str, is_set: bool, *kinds: str) -> None:
        """Refuse an option that this kind would ignore."""
        if is_set and self.kind not in kinds:
            raise InputError(
                f"{name} is for the kind {' or '.join(kinds)}, not {self.kind}. "
                "Leave it out, or change the kind."
            )


@dataclass(frozen=True, kw_only=True)
class RepeatTaskSettings(RepeatSettings):
    report: bool = setting(True, bool, "write report.html")


@dataclass(frozen=True, kw_only=True)
class FindSettings(RowLimit):
    strand: str = setting("both", str, "strands to search", choices=("both", "forward"))
    count: bool = setting(False, bool, "print how often each pattern occurs, not where")
