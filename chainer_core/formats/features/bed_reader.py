"""Reading BED as an annotation. With blocks, a row is a transcript, whose thick part is its CDS."""

from collections.abc import Iterable, Iterator, Sequence

from chainer_core.annotation.features import Feature
from chainer_core.formats.features.annotation_lines import (
    NO_PHASE,
    Names,
    Records,
    cells_of,
    escaped,
    linked,
    position_of,
    strand_of,
)
from chainer_core.formats.sequence.letters import ContentError

_COLUMNS = 12


def _blocks(cells: Sequence[str], start: int, end: int, line: int) -> list[tuple[int, int]]:
    sizes, firsts = (
        [position_of(each.strip(), line, what) for each in cell.rstrip(",").split(",")]
        for cell, what in ((cells[10], "block's size"), (cells[11], "block's start"))
    )
    if not len(sizes) == len(firsts) == position_of(cells[9], line, "number of blocks"):
        raise ContentError(line, f"there should be {cells[9]} sizes and starts of blocks.")
    blocks = sorted((start + at, start + at + size) for at, size in zip(firsts, sizes, strict=True))
    if 0 in sizes or max(last for _, last in blocks) > end:
        raise ContentError(line, "a block is empty, or reaches past the feature's end.")
    return blocks


def _is_number(cell: str) -> bool:
    return cell.removeprefix("-").replace(".", "", 1).isdecimal()


def read_bed(lines: Iterable[tuple[int, str]], records: Records) -> Iterator[Feature]:
    names, width = Names(), 0
    for number, line in lines:
        cells = cells_of(line, 0)
        if len(cells) < 3 or len(cells) < _COLUMNS <= width:
            raise ContentError(number, f"the row has {len(cells)} of {width or 3} columns of BED.")
        width = width or len(cells)
        start, end = position_of(cells[1], number, "start"), position_of(cells[2], number, "end")
        seq = records.checked(cells[0], start, end, number)
        label, score, sign = [*cells[3:6], "", "", ""][:3]
        label = escaped(label if label not in ("", ".") else f"{seq}:{start + 1}-{end}")
        name, strand = names.new(label), strand_of(sign, number)
        top = Feature(
            *(seq, ".", "sequence_feature", start, end, score if _is_number(score) else "."),
            *(strand, NO_PHASE, *linked(name, "", f"Name={label}")),
        )
        if len(cells) < _COLUMNS:
            yield top
            continue
        low, high = (position_of(cell, number, "thick part's end") for cell in cells[6:8])
        exons = _blocks(cells, start, end, number)
        thick = [(max(a, low), min(b, high)) for a, b in exons if max(a, low) < min(b, high)]
        thick *= strand in "+-"
        yield top._replace(type="mRNA" if thick else "transcript")
        for kind, spans in (("exon", exons), ("CDS", thick)):
            for span in spans:
                yield Feature(seq, ".", kind, *span, ".", strand, NO_PHASE, *linked("", name))
