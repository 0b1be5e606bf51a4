"""The words in which the pipeline is described: artifacts, steps, and kinds of task."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field
from enum import Enum, auto
from typing import TYPE_CHECKING, Any, NamedTuple, TypeAlias

from chainer_core.settings.declare import Settings

if TYPE_CHECKING:
    from chainer_core.pipeline.task import Task, Unit


class Scope(Enum):
    """What a step runs once for, or what there is one artifact of."""

    GENOME = auto()
    REFERENCE = auto()
    PAIR = auto()  # The reference and one further genome.
    NODE = auto()  # Of the guide tree, which is known only once a job has made it.
    BRANCH = auto()  # A node's child that is no genome.
    TASK = auto()


@dataclass(frozen=True, eq=False)
class Artifact:
    """A kind of file. With `{part}` in its path, a large genome's comes in several parts."""

    scope: Scope
    path: str  # With wildcards, as a rule spells it.
    about: str = ""  # Only a result has this: its line in the report's list of files,
    rank: int = 0  # and its place there.
    may_be_absent: bool = (
        False  # Its step leaves it empty where it does not apply, and it is removed.
    )
    is_usual: Callable[["Task"], bool] = lambda _: True  # If not, only `only` asks for it.


def stored(scope: Scope, name: str) -> Artifact:
    folders = {
        Scope.PAIR: "tasks/{task}/pairs/{genome}/",
        Scope.NODE: "tasks/{task}/nodes/{node}/",
        Scope.TASK: "tasks/{task}/",
    }
    return Artifact(scope, f"work/{folders.get(scope, 'genomes/{genome}.')}{name}")


def result(name: str, about: str, rank: int = 0) -> Artifact:
    """A name that ends in `{gz}` is compressed on request."""
    scope = Scope.PAIR if "{genome}" in name else Scope.TASK
    return Artifact(scope, "results/{task}/" + name, about, rank)


PARAMETERS = result("parameters.yaml", "Each parameter's value, and why it was chosen.", 90)
SUMMARY = result(
    "summary.json", "The headline figures, warnings and versions, for programs to read.", 90
)
REPORT = result("report.html", "This page.")

Artifacts: TypeAlias = Artifact | tuple[Artifact, ...]
Choice: TypeAlias = Artifacts | Callable[["Unit"], Artifacts]


class Cost(NamedTuple):
    """Memory and time for each base, with room for repeats and slow processors."""

    bytes: float
    microseconds: float
    threaded: bool = True
    large: float | None = None  # Bytes for a large genome's further bases, whose arrays spill.


@dataclass(frozen=True, eq=False, kw_only=True)
class Step:
    """A function of `stages`, and all its arguments by name.

    Beside those named here it gets `settings` if it has any, `threads` if it is threaded, and
    `part` if it writes one. An output that it declares as optional is None if nobody wants it.
    """

    name: str  # That of its rule.
    function: Callable[[], Callable[..., None]]  # Asked for only when the step runs.
    scope: Scope
    cost: Cost
    writes: Mapping[str, Artifacts]
    reads: Mapping[str, Choice] = field(default_factory=dict)
    reads_if_made: Mapping[str, Artifacts] = field(default_factory=dict)  # No step runs for these.
    reads_beside: Choice = ()  # Results that it finds by itself, in the folder that it writes to.
    opens: str | None = None  # The user's file: a genome's, or the task's of this role, if given.
    settings: Collection[str] = ()  # The keys that it reads.
    values: Callable[["Unit"], Mapping[str, Any]] = lambda _: {}  # Further plain arguments.
    when: Callable[["Task"], bool] = lambda _: True
    draws: bool = False  # With matplotlib, whose style belongs to the whole process.


@dataclass(frozen=True)
class Kind:
    settings: type[Settings]
    steps: tuple[Step, ...]  # Each after those that it reads from.
