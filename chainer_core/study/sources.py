"""A study's `genomes`, from entries, a sheet, paths, globs or folders."""

import glob
import os
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from chainer_core.errors import InputError
from chainer_core.formats.io.names import genome_names
from chainer_core.formats.sequence.collection import Splitting, files_in, is_archive
from chainer_core.pipeline.task import Source
from chainer_core.study import values
from chainer_core.study.document import Faults, Text
from chainer_core.study.sheet import read_sheet
from chainer_core.study.splitting import kept_parts_of

GENOME_FLAGS = ("circular", *Splitting._fields)  # Also keys of the whole study.
GENOME_KEYS = ("path", "haplotype_of", *GENOME_FLAGS)


def path_of(written: str) -> Path:
    """The file that a user means, also by `~` or with Windows' backslashes."""
    path = os.path.expanduser(written)  # noqa: PTH111
    portable = path.replace("\\", "/")
    return Path(portable if not _exists(path) and _exists(portable) else path)


def _exists(path: str) -> bool:
    """Unlike Path.exists, this is False for any text that cannot be a path."""
    return os.path.exists(path)  # noqa: PTH110


def check_file(source: Source, may_be_missing: bool, faults: Faults) -> None:
    near, what = Text("", source.place), f"{source.path}, the file of {source.name},"
    if not _exists(str(source.path)):
        if not may_be_missing:
            faults.add(near, f"{what} does not exist. Paths start at the working directory.")
    elif not source.path.is_file():
        faults.add(near, f"{what} is a folder or a pipe. Give a file.")
    elif not os.access(source.path, os.R_OK):
        faults.add(near, f"{what} cannot be read. Check its permissions.")
    elif not source.path.stat().st_size:
        faults.add(near, f"{what} is empty.")


def _is_glob(written: str) -> bool:
    return glob.has_magic(written) and not _exists(str(path_of(written)))


def _from_paths(listed: Iterable[Any], faults: Faults) -> list[dict[str, Any]]:
    files: dict[Path, str] = {}
    for entry in listed:
        if (written := values.text(entry, "each file in genomes", entry, faults)) is None:
            continue
        found = [path_of(written)]
        if _is_glob(written):
            matched = glob.glob(str(found[0]), recursive=True)  # noqa: PTH207
            found = [path for path in map(Path, sorted(matched)) if not path.is_dir()]
        elif os.path.isdir(found[0]):  # noqa: PTH112
            found = files_in(found[0])
        if not found:
            faults.add(written, f"no file matches {written}. Paths start at the working directory.")
        files.update(dict.fromkeys(found, written.place))
    return [
        {"name": Text(name, place), "path": Text(str(path), place)}
        for name, (path, place) in zip(genome_names(list(files)), files.items(), strict=True)
    ]


def _from_entries(section: Mapping[Any, Any], faults: Faults) -> list[dict[str, Any]]:
    rows = []
    for name, entry in section.items():
        given = entry if isinstance(entry, Mapping) else {"path": entry}
        keys = values.known(given, GENOME_KEYS, f"the genome {name}", faults)
        rows.append({"name": name, "path": None, **keys})
    return rows


def _rows(section: Any, faults: Faults) -> list[dict[str, Any]]:
    if isinstance(section, Mapping):
        return _from_entries(section, faults)
    if isinstance(section, list | tuple):
        return _from_paths(section, faults)
    if values.text(section, "genomes", section, faults) is None:
        return []
    if _is_glob(str(section)) or os.path.isdir(path_of(str(section))):  # noqa: PTH112
        return _from_paths([section], faults)
    if not os.path.isfile(sheet := path_of(str(section))):  # noqa: PTH113
        raise InputError(f"The sheet {sheet} is not a file. Give a sheet, or a glob like 'a/*.fa'.")
    return read_sheet(sheet, faults)


def _split(source: Source, flags: Mapping[str, bool], faults: Faults) -> list[Source]:
    """The genomes of a file. Those of a file that is split have names of their own."""
    splitting = Splitting(*(flags[key] for key in Splitting._fields))
    if not os.path.isfile(source.path) or not (any(splitting) or is_archive(source.path)):  # noqa: PTH113
        return [source]
    try:
        parts = kept_parts_of(source.path, splitting)
    except InputError as error:
        faults.add(Text("", source.place), str(error))
        return [source]
    return [replace(source, name=p.name, path=p.path, origin=p.origin) for p in parts] or [source]


def _check_samples(genomes: Iterable[Source], faults: Faults) -> None:
    samples: dict[str, list[Source]] = {}
    for genome in genomes:
        samples.setdefault(genome.haplotype_of or genome.name, []).append(genome)
    for name, own in samples.items():
        if len(own) > 1 and not all(genome.haplotype_of for genome in own):
            faults.add(Text("", own[0].place), f"'{name}' names both a genome and a sample.")


def read_genomes(
    section: Any, defaults: Mapping[str, bool], check: Callable[[Source], None], faults: Faults
) -> list[Source]:
    """The genomes in the user's order, or none if a fault hides their names.

    `check` sees each file, also in a row that has other faults.
    """
    try:
        rows = _rows(section, faults)
    except InputError as error:
        faults.add(section, str(error))
        return []
    genomes: dict[str, Source] = {}
    for row in rows:
        near = next(iter(row.values()))
        name, path = (
            values.text(row[key], f"a genome's {key}", near, faults) if key in row else None
            for key in ("name", "path")
        )
        flags = {key: values.truth(key, row.get(key), own, faults) for key, own in defaults.items()}
        source = Source(
            str(name or "a genome"), path_of(path or ""), flags["circular"], _place(path)
        )
        if sample := row.get("haplotype_of"):
            sample = values.text(sample, "haplotype_of", near, faults)
            source = replace(source, haplotype_of=str(sample or ""))
        if path is not None:
            check(source)
        for each in _split(source, flags, faults) if name is not None else ():
            if genomes.setdefault(each.name.casefold(), each) is not each:
                told = f"the name '{each.name}' is repeated. Names must differ by more than case."
                faults.add(name, told)
    _check_samples(genomes.values(), faults)
    return list(genomes.values())


def _place(written: Text | None) -> str:
    return written.place if written else ""
