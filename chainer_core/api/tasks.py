"""The commands as functions. They run the same stages, and take the flags as keywords."""

import io
import os
from collections.abc import Callable, Mapping, Sequence
from contextlib import AbstractContextManager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np

from chainer_core.api.genomes import AnyPath, GenomeLike, source_of
from chainer_core.api.tables import Results, Table, parse_table
from chainer_core.errors import InputError
from chainer_core.formats.io.names import for_file, for_table
from chainer_core.formats.io.table import Column, write_table
from chainer_core.genome.genome import Genome
from chainer_core.pipeline.direct import Request
from chainer_core.runtime.threads import available_threads
from chainer_core.settings.align import AlignSettings
from chainer_core.settings.cdna import MapSettings
from chainer_core.settings.chain import ChainCommandSettings
from chainer_core.settings.compare import CompareSettings
from chainer_core.settings.declare import Rule, Settings
from chainer_core.settings.index import IndexPlace
from chainer_core.settings.matches import MatchSettings
from chainer_core.settings.scaffold import ScaffoldSettings
from chainer_core.stages.chain import list_chains
from chainer_core.stages.gathering import gathered
from chainer_core.stages.matches import list_matches
from chainer_core.stages.reference import GenomeSource

_POSITIVE = Rule(int, "", minimum=1)
_FLAG = Rule(bool, "")


def _threads(parameters: dict[str, Any]) -> int:
    threads = parameters.pop("threads", None)
    return available_threads() if threads is None else _POSITIVE.checked("threads", threads)


def _resources(parameters: dict[str, Any]) -> dict[str, Any]:
    """Take out the keywords that change no result."""
    folder, memory = parameters.pop("index", None), parameters.pop("index_memory", None)
    megabytes = None if memory is None else _POSITIVE.checked("index_memory", memory)
    place = IndexPlace(None if folder is None else Path(folder), megabytes)
    return {"index_place": place, "threads": _threads(parameters)}


def _names(option: str, given: Any) -> tuple[str, ...]:
    names = given.split(",") if isinstance(given, str) else () if given is None else given
    if not isinstance(names, list | tuple | set) or not all(isinstance(n, str) for n in names):
        raise InputError(f"{option} must be the name of a result, or a list of such names.")
    return tuple(names)


def _task(
    kind: type[Settings],
    output: AnyPath | None,
    given: dict[str, Any],
    run: Callable[[Request, Settings], None],
) -> Results:
    only, skip = (_names(key, given.pop(key, None)) for key in ("only", "skip"))
    resources = _resources(given)
    if kind in (CompareSettings, AlignSettings):
        resources["compress"] = _FLAG.checked("compress", given.pop("compress", False))
    settings = kind.from_keys({"report": output is not None, **given})
    temporary = TemporaryDirectory(prefix="chainer-") if output is None else None
    folder = Path(temporary.name if temporary else output or "")
    run(Request(folder=folder, only=only, skip=skip, owns_process=False, **resources), settings)
    return Results(folder, temporary)


def _paths(**files: AnyPath | None) -> dict[str, Path]:
    return {role: Path(file) for role, file in files.items() if file is not None}


def _gathered(
    genomes: Sequence[Any], parameters: dict[str, Any]
) -> AbstractContextManager[list[GenomeSource]]:
    """Takes out the keywords that split files."""
    keys = "each_record", "each_haplotype"
    flags = {key: _FLAG.checked(key, parameters.pop(key, False)) for key in keys}
    given = genomes[:1] if len(genomes) == 2 and genomes[1] is None else genomes
    return gathered([source_of(each) for each in given], **flags)


def matches(
    reference: GenomeLike, genome: GenomeLike | None = None, *more: GenomeLike, **parameters: Any
) -> Table:
    """The maximal exact matches of the genomes, as `chainer matches` lists them."""
    resources, table = _resources(parameters), io.BytesIO()
    with _gathered((reference, genome, *more), parameters) as sources:
        settings = MatchSettings.from_keys(parameters)
        list_matches(sequences=sources, settings=settings, table=table, **resources)
    return parse_table(table.getvalue())


def _cells(name: str, values: Any) -> Column:
    array = np.asarray(values)
    if array.ndim != 1:
        raise InputError(f"The column '{name}' must have one value for each fragment.")
    if array.dtype.kind == "i":
        return array
    values = array.tolist()
    cells = [str(value) for value in values]
    cells = for_table(cells) if name.startswith("seq") else cells
    return ["." if v is None or v != v else cell for v, cell in zip(values, cells, strict=True)]


def _write_fragments(path: Path, fragments: Any) -> Path:
    if not isinstance(fragments, Mapping) and not hasattr(fragments, "columns"):
        raise InputError("Give the fragments as a Table, a data frame, a mapping or a path.")
    names = getattr(fragments, "columns", fragments)
    columns = {str(name): _cells(str(name), fragments[name]) for name in names}
    if len({len(fragments[name]) for name in names}) != 1:
        raise InputError("The fragments' columns must be there, and of one length.")
    with path.open("wb") as stream:
        write_table(stream, columns)
    return path


def chain(
    fragments: Table | Mapping[str, Any] | AnyPath | Any,
    *,
    genomes: tuple[GenomeLike, ...] | list[GenomeLike] = (),
    members: bool = False,
    **parameters: Any,
) -> Table:
    """The optimal chains of a table, data frame or file of fragments, as `chainer chain` has them.

    With `members`, the table has a row for each fragment of each chain instead.
    """
    threads, table = _threads(parameters), io.BytesIO()
    settings = ChainCommandSettings.from_keys(parameters)
    with TemporaryDirectory(prefix="chainer-") as folder:
        if not isinstance(fragments, str | os.PathLike):
            fragments = _write_fragments(Path(folder, "fragments"), fragments)
        listed = Path(folder, "members") if members else None
        list_chains(
            fragments=Path(fragments),
            sequences=[source_of(each) for each in genomes],
            settings=settings,
            table=table,
            members=listed,
            threads=threads,
        )
        return parse_table(listed.read_bytes() if listed else table.getvalue())


def compare(
    reference: GenomeLike,
    genome: GenomeLike | None = None,
    *more: GenomeLike,
    output: AnyPath | None = None,
    circular: bool = False,
    mask: AnyPath | None = None,
    annotation: AnyPath | None = None,
    **parameters: Any,
) -> Results:
    """Run `chainer compare`. Without `output`, the files last as long as the result does."""
    circular, files = _FLAG.checked("circular", circular), _paths(mask=mask, annotation=annotation)
    with _gathered((reference, genome, *more), parameters) as sources:
        return _task(
            CompareSettings,
            output,
            parameters,
            lambda request, settings: request.run("compare", sources, settings, circular, **files),
        )


def align(
    genome: GenomeLike,
    other: GenomeLike | None = None,
    *more: GenomeLike,
    output: AnyPath | None = None,
    tree: AnyPath | None = None,
    circular: bool = False,
    **parameters: Any,
) -> Results:
    """Run `chainer align`. Without `output`, the files last as long as the result does."""
    circular, guide = _FLAG.checked("circular", circular), None if tree is None else Path(tree)
    with _gathered((genome, other, *more), parameters) as sources:
        return _task(
            AlignSettings,
            output,
            parameters,
            lambda request, settings: request.align(sources, guide, settings, circular),
        )


def scaffold(
    reference: GenomeLike,
    draft: GenomeLike,
    *,
    output: AnyPath | None = None,
    annotation: AnyPath | None = None,
    circular: bool = False,
    **parameters: Any,
) -> Results:
    """Run `chainer scaffold`. Without `output`, the files last as long as the result does."""
    sources, circular = (
        [source_of(reference), source_of(draft)],
        _FLAG.checked("circular", circular),
    )
    return _task(
        ScaffoldSettings,
        output,
        parameters,
        lambda request, settings: request.run(
            "scaffold", sources, settings, circular, **_paths(annotation=annotation)
        ),
    )


def map(
    genome: GenomeLike, cdnas: GenomeLike, *, output: AnyPath | None = None, **parameters: Any
) -> Results:
    """Run `chainer map`. Without `output`, the files last as long as the result does."""
    with TemporaryDirectory(prefix="chainer-") as folder:
        if isinstance(database := source_of(cdnas), Genome):
            path = Path(folder, f"{for_file(database.name)}.fa")
            with path.open("wb") as stream:
                for record, name in enumerate(database.record_names):
                    stream.write(b">%b\n%b\n" % (name.encode(), database.letters(record)))
            database = path
        source, file = source_of(genome), database
        return _task(
            MapSettings,
            output,
            parameters,
            lambda request, settings: request.map(source, file, settings),
        )
