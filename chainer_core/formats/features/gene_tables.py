"""The tables of a lift: genes.tsv, copies.tsv and unlifted.tsv, a genome at a time."""

from collections.abc import Iterable, Iterator, Sequence

from chainer_core.annotation.carrying import Carried
from chainer_core.annotation.genes import Gene, name_of
from chainer_core.annotation.lifting import Fate
from chainer_core.formats.io.names import for_label, for_table

HEADERS = {
    "genes": "gene genome status seq start end strand identity copies",
    "copies": "gene genome status seq start end strand identity",
    "unlifted": "feature type gene genome reason ref_seq ref_start ref_end",
}


def _cell(name: str) -> str:
    return for_table([name if name.isprintable() else for_label([name])[0]])[0]


def _place(gene: Gene, carried: Carried | None) -> str:
    if carried is None:
        return ".\t.\t.\t.\t."
    first = carried.lines.get(gene.top) or next(iter(carried.lines.values()))
    own = [first] if gene.is_scattered else carried.lines.values()
    start, end = min([line.start for line in own]), max([line.end for line in own])
    return f"{_cell(first.seq)}\t{start}\t{end}\t{first.strand}\t{carried.identity:.4f}"


def _unlifted(fates: Iterable[Fate], genome: str) -> Iterator[str]:
    for fate in fates:
        gene = fate.gene
        reason = "whole_record" if gene.is_whole_record else fate.status.name
        lost = fate.carried.lost if fate.carried else dict.fromkeys(range(len(gene.lines)), reason)
        for number, why in lost.items():
            line = gene.lines[number]
            names = map(_cell, (name_of(line), line.type, gene.name))
            yield "\t".join(
                [*names, genome, why, _cell(line.seq), str(line.start), f"{line.end}\n"]
            )


def rows_of(fates: Sequence[Fate], genome: str) -> dict[str, bytes]:
    """One genome's share of each table."""
    genome, listed = _cell(genome), [fate for fate in fates if fate.is_listed]
    genes = (
        f"{_cell(f.gene.name)}\t{genome}\t{f.status.name}\t{_place(f.gene, f.carried)}\t"
        f"{bool(f.carried) + len(f.copies)}\n"
        for f in listed
    )
    copies = (
        f"{_cell(fate.gene.name)}\t{genome}\t{copy.status.name}\t{_place(fate.gene, copy)}\n"
        for fate in listed
        for copy in fate.copies
    )
    tables = {"genes": genes, "copies": copies, "unlifted": _unlifted(fates, genome)}
    return {name: "".join(rows).encode() for name, rows in tables.items()}
