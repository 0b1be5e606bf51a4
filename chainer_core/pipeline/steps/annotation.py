"""A task's annotation is read once, before any other work, and checked against its genome."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from chainer_core import stages
from chainer_core.errors import InputError
from chainer_core.formats.features.flat_files import has_features
from chainer_core.pipeline.model import Artifact, Cost, Scope, Step, result, stored
from chainer_core.pipeline.steps.genomes import GENOME, REFERENCE

if TYPE_CHECKING:
    from chainer_core.pipeline.task import Source, Task, Unit

ROLE = "annotation"
FEATURES = stored(Scope.TASK, "features")
_ANNOTATED = {"lift": 0, "compare": 0, "scaffold": 1}  # Which of its genomes a task annotates.


def with_annotation(
    kind: str, sources: Sequence["Source"], files: dict[str, "Source"]
) -> dict[str, "Source"]:
    """A task's own files. If none is an annotation, the genome's file may have one."""
    if kind not in _ANNOTATED or ROLE in files:
        return files
    source = sources[_ANNOTATED[kind]]
    is_missing = kind == "lift" and not source.path.exists()  # Which its own reader will tell.
    if is_missing or has_features(source.path):
        return {**files, ROLE: source}
    if kind == "lift":
        raise InputError(
            f"{source.name} has no features in its own file, so it needs an annotation. Give its "
            "GFF3, GTF or BED file with --annotation, or in a study as 'annotation'."
        )
    return files


def is_annotated(task: "Task") -> bool:
    return ROLE in task.files


def features_if_any(unit: "Unit") -> tuple[Artifact, ...]:
    return (FEATURES,) * is_annotated(unit.task)


def _annotated(unit: "Unit") -> Artifact:
    if not (number := _ANNOTATED[unit.task.kind]):
        return REFERENCE
    return Artifact(Scope.TASK, unit.files(GENOME)[number].replace("{", "{{").replace("}", "}}"))


def _is_needed(task: "Task") -> bool:
    return task.kind == "lift" or all(task.files[ROLE].path != each.path for each in task.sources)


READ_ANNOTATION = Step(
    name="read_annotation",
    function=lambda: stages.annotation.read,
    scope=Scope.TASK,
    when=is_annotated,
    opens=ROLE,
    reads={"genome": _annotated},
    writes={"features": FEATURES},
    settings={"genetic_code"},
    values=lambda unit: {"is_needed": _is_needed(unit.task)},
    cost=Cost(8, 0.1, threaded=False),
)
MOVE_FEATURES = Step(
    name="scaffold_features",
    function=lambda: stages.scaffold_features.move_features,
    scope=Scope.TASK,
    when=is_annotated,
    reads={
        "draft": _annotated,
        "features": FEATURES,
        "agp": Artifact(Scope.TASK, "results/{task}/scaffolds.agp"),
    },
    writes={"gff": result("scaffolds.gff3", "The draft's own features, on the scaffolds.")},
    cost=Cost(8, 0.1, threaded=False),
)
