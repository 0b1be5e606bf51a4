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
from chainer_core.settings.compare import CompareSettings


def comparison(
    *,
    genomes: Sequence[Path],
    pairs: Sequence[Path],
    fragments: Sequence[Path],
    dotplots: Sequence[Path],
    ribbons: Path,
    identity: Path,
    page: Path,
    files: Mapping[str, str],
    settings: CompareSettings,
) -> None:
    """`pairs` are each further genome's alignments, or its chains if `settings.align` is off.

    Any `fragments` are what each pair's chains are made of.
    """
    from chainer_core.report.comparison import Figures, report_comparison
    from chainer_core.report.panels import pieces_of

    found: Sequence[Homology | Fragments]
    if fragments:
        found = [
            pieces_of(store.load(chains, Chains), store.load(members, Fragments))
            for chains, members in zip(pairs, fragments, strict=True)
        ]
    elif settings.align:
        found = [store.load(path, Homology) for path in pairs]
    else:
        found = [store.load(path, Chains) for path in pairs]
    loaded = [store.load(path, Genome) for path in genomes]
    report_comparison(loaded, found, Figures(dotplots, ribbons, identity), page, files)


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


def mapping(*, isoforms: Path, page: Path, files: Mapping[str, str]) -> None:
    from chainer_core.report.mapping import report_mapping

    report_mapping(isoforms, page, files)


def table_task(*, table: Path, page: Path, files: Mapping[str, str]) -> None:
    """For a task whose result is one table, of repeats or of chains."""
    from chainer_core.report.listing import report_table

    report_table(table, page, files)
