"""Results as records of arrays."""

import json
import re
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np
import yaml

from chainer_core.errors import InputError, suggestion
from chainer_core.formats.io.names import distinct, from_table
from chainer_core.runtime.arrays import Array

# Names and lists stay text even where they look like numbers, as a genome named 536 does.
_TEXT = re.compile(
    r"(\w+_)?(seq|strand)\d*|genome\d*|name|query|target|kind|contig|scaffold|status|contained_in"
    r"|cdna|reason|members|misjoins|inverted|\w+_by|block_(sizes|starts)|colour|type|cigar|flag"
    r"|elsewhere|gene|feature"
)
_REAL = re.compile(
    r"score|weight|evalue|identity|divergence|(ref_)?aligned|coverage|confidence|copies|change"
    r"|reciprocal"
)
_PAF = (
    "query query_length query_start query_end strand target target_length target_start target_end "
    "matches columns quality"
)
_PAF_TAGS = {"NM": "edits", "AS": "score", "tp": "type", "cg": "cigar", "hm": "in_map"}
_REGIONS = "seq start end kind score strand genome elsewhere"
_BY_GENOME = {"presence.tsv": 2, "distances.tsv": 1, "compared.tsv": 1}  # After so many columns.
_BED12 = (
    "seq start end name score strand thick_start thick_end colour blocks block_sizes block_starts"
)


class Table:
    """Named columns of equal length. `table["start1"]` and `table.start1` are one NumPy array."""

    def __init__(self, columns: Mapping[str, Array]) -> None:
        self.columns = dict(columns)

    def __getitem__(self, name: str) -> Array:
        return self.columns[name]

    def __getattr__(self, name: str) -> Array:
        if name not in self.__dict__.get("columns", ()):
            raise AttributeError(f"The table has no column '{name}'.")
        return self.columns[name]

    def __len__(self) -> int:
        return len(next(iter(self.columns.values())))

    def __iter__(self) -> Iterator[dict[str, Any]]:
        """Each row, as a dictionary."""
        rows = zip(*(column.tolist() for column in self.columns.values()), strict=True)
        return (dict(zip(self.columns, row, strict=True)) for row in rows)

    def __repr__(self) -> str:
        return f"<Table of {len(self):,} rows: {' '.join(self.columns)}>"

    def to_pandas(self) -> Any:
        """A pandas DataFrame. pandas is not installed with chainer."""
        import pandas

        return pandas.DataFrame(self.columns)


def _column(name: str, cells: Sequence[str]) -> Array:
    if _TEXT.fullmatch(name):
        known = {cell: None if cell == "." else from_table(cell) for cell in set(cells)}
        return np.array([known[cell] for cell in cells], object)
    if not _REAL.fullmatch(name) and "." not in cells:
        return np.array(cells, np.int64)
    return np.array(["nan" if cell == "." else cell for cell in cells], np.float64)


def _table(names: Sequence[str], cells: Sequence[str]) -> Table:
    return Table({name: _column(name, cells[i :: len(names)]) for i, name in enumerate(names)})


def _cells(text: str) -> list[str]:
    return text.replace("\n", "\t").split("\t")[:-1]


def parse_table(text: bytes) -> Table:
    """One of our tables, with its header line."""
    header, _, rows = text.decode().partition("\n")
    return _table(header.split("\t"), _cells(rows))


def _parse_by_genome(text: str, fixed: int) -> Table:
    """A genome's column has numbers whatever its name, and `_2` if an earlier column has that."""
    header, _, rows = text.partition("\n")
    names, cells = distinct([from_table(name) for name in header.split("\t")]), _cells(rows)
    kinds = [name if i < fixed else "" for i, name in enumerate(names)]
    return Table({n: _column(kinds[i], cells[i :: len(names)]) for i, n in enumerate(names)})


def _parse_paf(text: str) -> Table:
    cells, fixed = [], len(_PAF.split())
    for row in (line.split("\t") for line in text.split("\n")[:-1]):
        tags = {tag[:2]: tag[5:] for tag in row[fixed:]}
        cells += [*row[:fixed], *(tags.get(tag, ".") for tag in _PAF_TAGS)]
    return _table([*_PAF.split(), *_PAF_TAGS.values()], cells)


class Results:
    """A task's folder. `results["identity.tsv"]` reads one of its TSV, PAF or BED files."""

    def __init__(self, folder: str | Path, _temporary: object = None) -> None:
        self.folder, self._temporary = Path(folder), _temporary
        self.summary: dict[str, Any] = json.loads((self.folder / "summary.json").read_bytes())

    @property
    def parameters(self) -> dict[str, Any]:
        return yaml.safe_load((self.folder / "parameters.yaml").read_bytes())

    @property
    def tables(self) -> list[str]:
        """The files that can be read as tables."""
        paths = (path for kind in ("tsv", "paf", "bed") for path in self.folder.rglob(f"*.{kind}"))
        return sorted(str(path.relative_to(self.folder)) for path in paths)

    def __getitem__(self, name: str) -> Table:
        if name not in self.tables:
            raise InputError(f"There is no table '{name}'. {suggestion(name, self.tables)}")
        text = (self.folder / name).read_bytes()
        if name in _BY_GENOME:
            return _parse_by_genome(text.decode(), _BY_GENOME[name])
        if name.endswith(".tsv"):
            return parse_table(text)
        if name.endswith(".paf"):
            return _parse_paf(text.decode())
        names = (_REGIONS if name == "regions.bed" else _BED12).split()
        count = 3 if name.endswith(".callable.bed") else len(names)
        count = text.partition(b"\n")[0].count(b"\t") + 1 if text else count
        return _table(names[:count], _cells(text.decode()))

    def __repr__(self) -> str:
        return "\n".join([*self.summary["headline"], *self.summary["warnings"]])
