"""The genes that a comparison's variants hit, by the consequences in its VCF files."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any
from urllib.parse import unquote

from chainer_core.report import tables
from chainer_core.report.axes import Axis
from chainer_core.report.features import in_reference, target
from chainer_core.report.variants import Line, Samples, read_lines
from chainer_core.runtime.wording import listed

_IMPACTS = ("HIGH", "MODERATE")  # Those that change a gene's product.
_WORDS = {"transcript_ablation": "removed", "feature_truncation": "broken"}


@dataclass
class _Hits:
    """One gene's. The effect, the place and the genome are those of the first gravest variant."""

    symbol: str
    rank: tuple[int, bool] = (len(_IMPACTS), False)
    effect: str = ""
    place: tuple[int, int, int] = (0, 0, 0)
    genome: int = 0
    counts: list[int] = field(default_factory=lambda: [0] * len(_IMPACTS))
    genomes: set[int] = field(default_factory=set)


def _lines(variants: Path, structural: Path) -> Iterator[Line]:
    """A structural variant that has its bases spelled is in both files."""
    yield from read_lines(variants, tuple(f"|{impact}|".encode() for impact in _IMPACTS))
    yield from (line for line in read_lines(structural, (b"ANN=",)) if line.cells[4][0] == "<")


def _add(genes: dict[str, _Hits], line: Line, reference: Axis, samples: Samples) -> None:
    """Each allele counts once for a gene, by its first entry, which is the gravest."""
    carriers, alleles, seen = line.carriers(samples), line.cells[4].split(","), set()
    for entry in line.info["ANN"].split(","):
        allele, terms, impact, symbol, gene, _ = entry.split("|", 5)
        if impact not in _IMPACTS or (allele, gene) in seen:
            continue
        seen.add((allele, gene))
        having = [each.genome for each in carriers if alleles[each.allele - 1] == allele]
        hits, term = genes.setdefault(gene, _Hits(symbol)), terms.partition("&")[0]
        hits.counts[_IMPACTS.index(impact)] += 1
        hits.genomes.update(having)
        if having and (rank := (_IMPACTS.index(impact), term not in _WORDS)) < hits.rank:
            hits.rank, hits.genome = rank, having[0]
            hits.effect = _WORDS.get(term) or term.removesuffix("_variant").replace("_", " ")
            hits.place = line.segment(reference, allele)


def gene_table(axes: Sequence[Axis], variants: Path, structural: Path, samples: Samples) -> Any:
    genes: dict[str, _Hits] = {}
    for line in _lines(variants, structural):
        _add(genes, line, axes[0], samples)
    rows = []
    for gene, hits in sorted(genes.items(), key=lambda each: (each[1].rank, each[1].place)):
        if hits.genome:
            name, where = unquote(hits.symbol), tables.place(axes[0], *hits.place)
            who = listed([axes[g].name for g in sorted(hits.genomes)], 3)
            shown = target(axes, hits.genome, f"{name}: {hits.effect}", hits.place)
            rows.append([name, unquote(gene), hits.effect, where, *hits.counts, who, shown])
    columns: list[tables.Column] = [("Gene", "word"), ("ID", "word"), ("Gravest effect", "word")]
    columns += [in_reference(axes), ("High impact", "count"), ("Moderate", "count")]
    columns += [("Genomes", "text")]
    return tables.table(columns, rows, most=tables.MOST_NAMED) if rows else None
