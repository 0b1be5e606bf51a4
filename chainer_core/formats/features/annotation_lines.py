"""What the readers of annotations share: rows of cells, checked places, and attributes."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from urllib.parse import unquote

from chainer_core.errors import InputError
from chainer_core.formats.io.source import decode
from chainer_core.formats.sequence.letters import ContentError
from chainer_core.genome.genome import Genome

MOST_LINES = 20_000_000  # Five times the human annotation, and about 20 GB.
LONGEST_LINE = 1 << 24
NO_PHASE = -1

_NAMED = 3
_UNSAFE = re.compile(r"[\x00-\x1f\x7f;=&,%]")
_STRANDS = {"+": "+", "-": "-", ".": ".", "?": "?", "": ".", "1": "+", "+1": "+", "-1": "-"}
# GFF3 reserves the attributes that begin with a capital.
_RESERVED = {key.lower(): key for key in ("Name", "Alias", "Note", "Dbxref", "Ontology_term")}
_RESERVED |= {"db_xref": "Dbxref"}


def escaped(value: str) -> str:
    return _UNSAFE.sub(lambda found: f"%{ord(found[0]):02X}", value)


def attributes_of(values: Mapping[str, Sequence[str]]) -> str:
    """Another format's keys and values, as GFF3 spells them."""
    spelled: dict[str, list[str]] = {}
    for key, own in values.items():
        key = _RESERVED.get(key.lower()) or escaped(key.lower() if key[0].isupper() else key)
        spelled.setdefault(key, []).extend(escaped(value) for value in own if value)
    return ";".join([f"{key}={','.join(own)}" for key, own in spelled.items() if own])


def linked(name: str, parent: str, attributes: str = "") -> tuple[str, str, str]:
    """A feature's last three fields, from its escaped ID and parent, and its other attributes."""
    parts = name and f"ID={name}", parent and f"Parent={parent}", attributes
    return ";".join(filter(None, parts)), name, parent


class Names:
    """Hands out IDs, with `-2`, `-3` and so on after each one's later uses."""

    def __init__(self, taken: Iterable[str] = ()) -> None:
        self.uses = dict.fromkeys(taken, 1)

    def new(self, stem: str) -> str:
        name = stem
        while name in self.uses:
            self.uses[stem] += 1
            name = f"{stem}-{self.uses[stem]}"
        self.uses[name] = 1
        return name


def numbered_lines(chunks: Iterator[bytes]) -> Iterator[tuple[int, str]]:
    """Each line up to any sequences that follow the features."""
    rest, number = b"", 0
    for chunk in chunks:
        *lines, rest = (rest + chunk).split(b"\n")
        for line in lines:
            if line.startswith((b"##FASTA", b">")):
                return
            yield (number := number + 1), decode(line)
        if len(rest) > LONGEST_LINE:
            raise ContentError(number + 1, f"it is over {LONGEST_LINE:,} bytes long. Mend it.")
        if number > MOST_LINES:
            raise ContentError(number, f"at most {MOST_LINES:,} lines are read. Split the file.")
    yield number + 1, decode(rest)


def cells_of(line: str, most: int) -> list[str]:
    """A row's cells, also where spaces part them or a spreadsheet has quoted and padded them."""
    cells = line.rstrip(" \t\x1a\xa0").split("\t") if "\t" in line else line.split(None, most - 1)
    if '\t"' in line or line[0] == '"':
        cells = [c[1:-1].replace('""', '"') if c[:1] == '"' == c[-1:] else c for c in cells]
    return [cell.strip() for cell in cells]


def position_of(cell: str, line: int, what: str) -> int:
    if not (cell.isascii() and cell.isdecimal() and len(cell) < 19):
        raise ContentError(line, f"the {what} is {cell[:30]!r}, and must be a plain whole number.")
    return int(cell)


def strand_of(cell: str, line: int) -> str:
    if cell not in _STRANDS:
        raise ContentError(line, f"the strand is {cell[:30]!r}, and must be +, - or a dot.")
    return _STRANDS[cell]


def _examples(names: Sequence[str]) -> str:
    more = f" and {len(names) - _NAMED:,} more" * (len(names) > _NAMED)
    return ", ".join(repr(name[:60]) for name in names[:_NAMED]) + more


class Records:
    """The records of the annotated genome, against which each place is checked."""

    def __init__(self, genome: Genome) -> None:
        self.genome = genome
        self.lengths = dict(zip(genome.record_names, genome.lengths.tolist(), strict=True))
        self.circles = {n for n, c in zip(self.lengths, genome.circular, strict=True) if c}
        self._unknown: dict[str, None] = {}
        self._furthest: dict[str, tuple[int, int]] = {}  # A record's end, and the line that has it.

    def checked(self, seq: str, start: int, end: int, line: int) -> str:
        """The record's name. What only the whole file can show waits for `finish`."""
        if not 0 <= start < end:
            raise ContentError(line, "the feature begins before the first base, or after its end.")
        if seq not in self.lengths and (seq := unquote(seq)) not in self.lengths:
            self._unknown[seq] = None
        elif end > self.lengths[seq]:
            if end - start > self.lengths[seq] or end > 2 * self.lengths[seq]:
                raise self._too_far(seq, end, line)
            self._furthest.setdefault(seq, (end, line))
        return seq

    def _too_far(self, seq: str, end: int, line: int, hint: str = "") -> ContentError:
        return ContentError(
            line,
            f"the annotation reaches to {end:,}, but {seq} of {self.genome.name} has "
            f"{self.lengths[seq]:,} bases. Give the assembly that was annotated.{hint}",
        )

    def finish(self, label: str) -> None:
        if self._unknown:
            raise InputError(
                f"{label} names records that {self.genome.name} lacks: "
                f"{_examples(list(self._unknown))}. The genome has "
                f"{_examples(self.genome.record_names)}. Make the names agree, or remove those "
                "features."
            )
        for seq, (end, line) in self._furthest.items():
            if seq not in self.circles:
                raise self._too_far(seq, end, line, " If it is a circle, use --circular.")
