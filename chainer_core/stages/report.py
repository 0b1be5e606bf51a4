"""The last stage of each task: its figures and report.html, made from the results beside that.

`files` says what each result is. Each stage imports its own libraries, so a task without a
report pays for none.
"""

from collections.abc import Mapping, Sequence
from pathlib import Path

from chainer_core.alignment.alignments import Homology
from chainer_core.chaining.chains import Chains
from chainer_core.draft.draft_map import DraftMaps
from chainer_core.formats.stored import store
from chainer_core.fragments.fragments import Fragments
from chainer_core.genome.genome import Genome
from chainer_core.genome.outline import Outline
from chainer_core.settings.compare import CompareSettings


def comparison(
    *,
    outlines: Sequence[Path],
    pairs: Sequence[Path],
    fragments: Sequence[Path],
    kinship: Sequence[Path],
    structural: Path | None,
    annotated: Path | None,
    arrays: Path | None,
    dotplots: Sequence[Path],
    ribbons: Sequence[Path],
    identity: Sequence[Path],
    heat_map: Sequence[Path],
    sizes: Sequence[Path],
    page: Path,
    files: Mapping[str, str],
    samples: Mapping[str, Sequence[int]],
    settings: CompareSettings,
) -> None:
    """`pairs` are each further genome's alignments, or its chains if `settings.align` is off.

    Any `fragments` are what each pair's chains are made of. `kinship` is the tree and the matrices
    of SNPs and of sites, if there are any. `samples` are the columns of the VCF files, and
    `annotated` is variants.vcf if that names genes.
    """
    from chainer_core.report.comparison import Figures, Results, report_comparison
    from chainer_core.report.kinship import read_kinship
    from chainer_core.report.panels import pieces_of

    def load_pair(genome: int) -> Homology | Fragments:
        if settings.align:
            return store.load(pairs[genome - 1], Homology)
        chains = store.load(pairs[genome - 1], Chains)
        return (
            pieces_of(chains, store.load(fragments[genome - 1], Fragments)) if fragments else chains
        )

    loaded = [store.load(path, Outline) for path in outlines]
    columns = [[1 + number for number in own] for own in samples.values()]
    found = read_kinship(page.parent, *kinship) if kinship else None
    results = Results(found, structural, annotated, arrays, columns)
    figures = Figures(dotplots, ribbons, identity, heat_map, sizes)
    report_comparison(loaded, load_pair, results, figures, page, files)


def alignment(
    *,
    tree: Path,
    distances: Path,
    compared: Path,
    presence: Path,
    maf: Path,
    heat_map: Sequence[Path],
    blocks: Sequence[Path],
    growth: Sequence[Path],
    page: Path,
    files: Mapping[str, str],
) -> None:
    from chainer_core.report.kinship import read_kinship
    from chainer_core.report.pangenome import Figures, report_pangenome

    kinship = read_kinship(page.parent, tree, distances, compared)
    figures = Figures(heat_map, blocks, growth)
    report_pangenome(kinship, presence, maf, figures, page, files)


def lifting(
    *, genes: Path, features: Path, statuses: Sequence[Path], page: Path, files: Mapping[str, str]
) -> None:
    from chainer_core.annotation.features import Annotation
    from chainer_core.annotation.genes import name_of, symbol_of
    from chainer_core.report.lifting import report_lifting

    lines = store.load(features, Annotation).features()
    symbols = {name_of(line): symbol_of(line) for line in lines if not line.parents}
    report_lifting(genes, symbols, statuses, page, files)


def scaffold(
    *,
    genomes: Sequence[Path],
    maps: Path,
    dotplots: Sequence[Path],
    page: Path,
    files: Mapping[str, str],
) -> None:
    """`genomes` begin with the first reference and the draft."""
    from chainer_core.report.scaffolding import report_scaffolding

    reference, draft = (store.load(path, Genome) for path in genomes[:2])
    alignments = store.load(maps, DraftMaps).maps[0].alignments
    report_scaffolding(reference, draft, alignments, dotplots, page, files)


def mapping(*, isoforms: Sequence[Path], page: Path, files: Mapping[str, str]) -> None:
    from chainer_core.report.mapping import report_mapping

    report_mapping(isoforms, page, files)


def table_task(*, table: Path, page: Path, files: Mapping[str, str]) -> None:
    """For a task whose result is one table, of repeats or of chains."""
    from chainer_core.report.listing import report_table

    report_table(table, page, files)
