"""What the readers of sequence files share: the letters they accept, and what they hand on."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from chainer_core.errors import InputError
from chainer_core.formats.io.compression import CHUNK
from chainer_core.formats.io.source import decode
from chainer_core.genome.alphabet import RECORD_START
from chainer_core.runtime.arrays import Array

REFUSED, SKIPPED = 0, 1

# Besides spacing and numbering: DOS's end of file, and the no-break space of a web page.
_SPACING = b" \t\n\v\f0123456789\x1a\xc2\xa0"
_NUCLEOTIDES = b"ACGTUNRYKMSWBDHVacgtunrykmswbdhv"
_MEANINGS = {
    **dict.fromkeys(_SPACING, SKIPPED),
    **{letter: letter for letter in _NUCLEOTIDES},
    **dict(zip(b"Xx", b"Nn", strict=True)),  # Some maskers write X.
}
# For each byte of a sequence line: the letter that it stands for, SKIPPED or REFUSED.
LETTER_OF = bytes(_MEANINGS.get(byte, REFUSED) for byte in range(256))
GAPS = b"-.~"
LETTER_OR_GAP_OF = bytes(byte if byte in GAPS else LETTER_OF[byte] for byte in range(256))

_RUN_TOGETHER = (
    "'>' follows bases on the same line, as when two files are joined and the first has no "
    "newline at its end. Put a newline before it."
)
_GAP = (
    "'{}' is a gap character, so this is an alignment and not a genome. To compare its rows, "
    "use --each-record. Or remove the gaps, for example with: sed '/^>/!s/[-.~]//g'"
)
_PROTEIN = "'{}' is not a nucleotide code. Is this protein? Give DNA or RNA."
_CAUSES = {
    **dict.fromkeys(GAPS, _GAP),
    **dict.fromkeys(b"EFIJLOPQZefijlopqz*", _PROTEIN),
    ord(">"): _RUN_TOGETHER,
    0: "there is a zero byte, so the file is damaged. Download or copy it again.",
}


class Excerpt(NamedTuple):
    """A stretch of a file. Its letters may continue the previous excerpt's last record."""

    names: Sequence[str]  # Of the records that begin here.
    letters: bytes | memoryview  # With RECORD_START before each of those.
    circular: Sequence[int] = ()  # Which of those the file calls circular.
    descriptions: Sequence[int] | Array = ()  # A hash of the rest of each one's header.


class Record(NamedTuple):
    name: str
    letters: bytes
    circular: bool = False
    description: bytes = b""


class ContentError(InputError):
    """A fault at a line or another place of a file, whose name the caller adds."""

    def __init__(self, place: int | str, cause: str) -> None:
        super().__init__(f"{'line ' * isinstance(place, int)}{place}: {cause}")


def refusal(byte: int, line: int) -> ContentError:
    """Why a byte cannot stand in a sequence line."""
    shown = chr(byte) if 32 < byte < 127 else f"\\x{byte:02x}"
    cause = _CAUSES.get(byte, "'{}' is not a nucleotide code. Remove it, or replace it with N.")
    return ContentError(line, cause.format(shown))


def letters_of(text: bytes, first_line: int) -> bytes:
    """The letters of some sequence lines."""
    letters = text.translate(LETTER_OF, _SPACING)
    if REFUSED in letters:
        at = text.translate(LETTER_OF).index(REFUSED)
        raise refusal(text[at], first_line + text.count(b"\n", 0, at))
    return letters


def name_of(header: bytes) -> str:
    """A header's first word, or nothing. What cannot be printed ends a word, as a space does."""
    word = (decode(header).split(maxsplit=1) or [""])[0]
    if word.isprintable():
        return word
    return word[: next(at for at, letter in enumerate(word) if not letter.isprintable())]


def excerpts_of(records: Iterable[Record]) -> Iterator[Excerpt]:
    """Whole records, gathered into excerpts."""
    names: list[str] = []
    circular: list[int] = []
    descriptions: list[int] = []
    letters = bytearray()
    for record in records:
        if record.circular:
            circular.append(len(names))
        names.append(record.name)
        descriptions.append(hash(record.description))
        letters += RECORD_START
        letters += record.letters
        if len(letters) >= CHUNK:
            yield Excerpt(names, memoryview(letters), circular, descriptions)
            names, circular, descriptions, letters = [], [], [], bytearray()
    yield Excerpt(names, memoryview(letters), circular, descriptions)
