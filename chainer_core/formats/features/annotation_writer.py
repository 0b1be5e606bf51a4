"""Writing an annotation as GFF3, and its proteins as FASTA."""

from collections.abc import Iterable, Sequence
from typing import BinaryIO
from urllib.parse import unquote

from chainer_core.annotation.features import Feature
from chainer_core.formats.io.names import for_gff_seqid, for_inner_word

_WIDTH = 80


def write_annotation(
    stream: BinaryIO,
    lengths: dict[str, int],
    circles: Iterable[str],
    families: Iterable[Sequence[Feature]],
) -> None:
    """Families go by their first line's place, in the order of the records' `lengths`."""
    names = dict(zip(lengths, for_gff_seqid(lengths), strict=True))
    ranks = {name: rank for rank, name in enumerate(lengths)}
    lines = ["##gff-version 3\n"]
    lines += [f"##sequence-region {names[n]} 1 {size}\n" for n, size in lengths.items() if size]
    lines += [
        f"{names[name]}\t.\tregion\t1\t{lengths[name]}\t.\t+\t.\tIs_circular=true\n"
        for name in circles
        if lengths[name]
    ]
    stream.write("".join(lines).encode())
    for family in sorted(families, key=lambda own: (ranks[own[0].seq], own[0].start, own[0].end)):
        lines = [
            f"{names[seq]}\t{source}\t{kind}\t{start + 1}\t{end}\t{score}\t{strand}\t"
            f"{phase if phase >= 0 else '.'}\t{attributes or '.'}\n"
            for seq, source, kind, start, end, score, strand, phase, attributes, _, _ in family
        ]
        stream.write("".join(lines).encode())


def write_proteins(stream: BinaryIO, proteins: Sequence[tuple[str, bytes, str]]) -> None:
    """Each has its ID as GFF3 spells it, its letters, and a description."""
    names = for_inner_word(unquote(name) for name, _, _ in proteins)
    for name, (_, letters, about) in zip(names, proteins, strict=True):
        rows = [letters[at : at + _WIDTH] for at in range(0, len(letters), _WIDTH)]
        stream.write(b"\n".join([f">{name} {about}".encode(), *rows, b""]))
