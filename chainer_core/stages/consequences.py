"""How the stages that write a VCF give its variants their genes."""

import threading
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, BinaryIO, Concatenate, ParamSpec, cast
from weakref import WeakKeyDictionary

from chainer_core.formats.stored import store
from chainer_core.genome.genome import Genome

if TYPE_CHECKING:
    from chainer_core.annotation.features import Annotation
    from chainer_core.annotation.transcripts import Transcripts

Arguments = ParamSpec("Arguments")

_KNOWN: "WeakKeyDictionary[Annotation, Transcripts]" = WeakKeyDictionary()
_LOCK = threading.Lock()


def annotated(
    writer: Callable[Concatenate[BinaryIO, Arguments], object],
    features: Path | None,
    reference: Genome,
    is_structural: bool = False,
) -> Callable[Concatenate[BinaryIO, Arguments], object]:
    """A VCF's writer that adds consequences, if the task has an annotation."""
    if features is None:
        return writer
    # Most tasks have no annotation, and importing the genetic codes takes a tenth of a second.
    from chainer_core.annotation.features import Annotation
    from chainer_core.annotation.transcripts import Transcripts
    from chainer_core.formats.features.vcf_consequences import AnnotatedVcf
    from chainer_core.stages.annotation import load_genes

    def write(stream: BinaryIO, /, *args: Arguments.args, **kwargs: Arguments.kwargs) -> object:
        with _LOCK:
            if (annotation := store.load(features, Annotation)) not in _KNOWN:
                _KNOWN[annotation] = Transcripts(*load_genes(features, reference))
            transcripts = _KNOWN[annotation]
        if transcripts.count:
            stream = cast(BinaryIO, AnnotatedVcf(stream, transcripts, is_structural))
        return writer(stream, *args, **kwargs)

    return write
