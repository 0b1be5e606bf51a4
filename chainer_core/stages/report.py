"""The last stage of each task: its figures and report.html, made from the results beside that.

`files` says what each result is. Each stage imports its own libraries, so a task without a
report pays for none.
"""

from collections.abc import Mapping, Sequence
from pathlib import Path

from chainer_core.alignment.alignments import Homology
from chainer_core.chaining.chains import Chains
from chainer_core.formats.stored import store
from chainer_core.fragments.fragments import Fragments
from chainer_core.genome.genome import Genome
from chainer_core.settings.compare import CompareSettings


def comparison(
    *,
    genomes: Sequence[Path],
    pairs: Sequence[Path],
    fragments: Sequence[Path],
    kinship: Sequence[Path],
    structural: Path | None,
    arrays: Path | None,
    dotplots: Sequence[Path],
    ribbons: Sequence[Path],
    identity: Sequence[Path],
    heat_map: Sequence[Path],
    sizes: Sequence[Path],
    page: Path,
    files: Mapping[str, str],
    settings: CompareSettings,
) -> None:
    """`pairs` are each further genome's alignments, or its chains if `settings.align` is off.

    Any `fragments` are what each pair's chains are made of. `kinship` is the tree and the matrices
    of SNPs and of sites, if there are any.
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

    loaded = [store.load(path, Genome) for path in genomes]
    names = [genome.name for genome in loaded]
    results = Results(read_kinship(names, *kinship) if kinship else None, structural, arrays)
    figures = Figures(dotplots, ribbons, identity, heat_map, sizes)
    report_comparison(loaded, load_pair, results, figures, page, files)


def alignment(
    *,
    kinship: Sequence[Path],
    presence: Path,
    maf: Path,
    heat_map: Sequence[Path],
    blocks: Sequence[Path],
    growth: Sequence[Path],
    page: Path,
    files: Mapping[str, str],
) -> None:
    """`kinship` is as for a comparison."""
    from chainer_core.report.kinship import read_kinship
    from chainer_core.report.page import read_summary
    from chainer_core.report.pangenome import Figures, report_pangenome

    names = [each["name"] for each in read_summary(page.parent)["inputs"]]
    figures = Figures(heat_map, blocks, growth)
    report_pangenome(read_kinship(names, *kinship), presence, maf, figures, page, files)


def scaffold(
    *,
    genomes: Sequence[Path],
    pair: Path,
    dotplots: Sequence[Path],
    page: Path,
    files: Mapping[str, str],
) -> None:
    """`genomes` are the reference and the draft, and `pair` their alignments."""
    from chainer_core.report.scaffolding import report_scaffolding

    reference, draft = (store.load(path, Genome) for path in genomes)
    report_scaffolding(
        reference, draft, store.load(pair, Homology).all_rows(), dotplots, page, files
    )


def mapping(*, isoforms: Sequence[Path], page: Path, files: Mapping[str, str]) -> None:
    from chainer_core.report.mapping import report_mapping

    report_mapping(isoforms, page, files)


def table_task(*, table: Path, page: Path, files: Mapping[str, str]) -> None:
    """For a task whose result is one table, of repeats or of chains."""
    from chainer_core.report.listing import report_table

    report_table(table, page, files)
