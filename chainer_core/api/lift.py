"""`chainer lift` as a function."""

from pathlib import Path
from typing import Any

from chainer_core.api.genomes import AnyPath, GenomeLike
from chainer_core.api.tables import Results
from chainer_core.api.tasks import _FLAG, _gathered, _task
from chainer_core.settings.lift import LiftSettings


def lift(
    reference: GenomeLike,
    genome: GenomeLike | None = None,
    *more: GenomeLike,
    output: AnyPath | None = None,
    annotation: AnyPath | None = None,
    circular: bool = False,
    **parameters: Any,
) -> Results:
    """Run `chainer lift`. Without `output`, the files last as long as the result does."""
    circular = _FLAG.checked("circular", circular)
    file = None if annotation is None else Path(annotation)
    with _gathered((reference, genome, *more), parameters) as sources:
        return _task(
            LiftSettings,
            output,
            parameters,
            lambda asked, settings: asked.run("lift", sources, settings, circular, annotation=file),
        )
