"""The stages of `chainer compare`, in order. workflow/rules/ joins the same stages into rules."""

import shutil
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from chainer_core.formats.stored import store
from chainer_core.genome.genome import Genome
from chainer_core.runtime.threads import thread_map
from chainer_core.settings.compare import CompareSettings
from chainer_core.settings.index import ANYWHERE, IndexPlace
from chainer_core.stages import alignment_files, genome_chains, matches, report, synteny
from chainer_core.stages.comparison_summary import summarize
from chainer_core.stages.output import output_folder
from chainer_core.stages.pair import Pair, align_pair, chain_pair, prepare
from chainer_core.stages.reference import Source, files_among

# Up to this many bases a pair's stages are too short to keep threads busy, so pairs run side by
# side, and what they leave stays in memory.
_SMALL_GENOME = 30_000_000
_SMALL_STUDY = 200_000_000


def _write_pair(pair: Pair, folder: Path, settings: CompareSettings, threads: int) -> None:
    files: dict[str, Any] = {
        **{kind: pair.file(kind) for kind in ("alignments", "selected", "differences")},
        **{kind: folder / f"{pair.name}.{kind}" for kind in ("paf", "chain", "vcf")},
    }
    alignment_files.pair_files(genomes=pair.genomes, settings=settings, threads=threads, **files)


def _compare_pairs(
    pairs: Sequence[Pair], results: Path, settings: CompareSettings, threads: int
) -> None:
    sizes = [store.load(pair.genomes[1], Genome).size for pair in pairs]
    workers = min(threads, len(pairs)) if max(sizes) <= _SMALL_GENOME else 1
    only = len(pairs) == 1

    def set_aside(pair: Pair, *kinds: str) -> None:
        for kind in kinds if max(sizes) > _SMALL_GENOME or sum(sizes) > _SMALL_STUDY else ():
            store.release(pair.file(kind), keep=True)

    def compare_pair(member: int) -> None:
        pair, own = pairs[member - 1], settings.of_pair(member, len(pairs) + 1)
        table = results / "pairs" / f"{pair.name}.chains.tsv"
        chain_pair(pair, table, own, threads // workers, only)
        set_aside(pair, "matches")
        if not settings.align:
            store.release(pair.file("fragments"), keep=settings.draws_fragments)
            return
        align_pair(pair, own, threads // workers, only)
        files: dict[str, Any] = {kind: pair.file(kind) for kind in ("alignments", "synteny")}
        synteny.pair_synteny(genomes=pair.genomes, settings=own, **files)
        set_aside(pair, "synteny")
        _write_pair(pair, results / "pairs", own, threads // workers)
        set_aside(pair, "alignments", "selected", "differences")

    list(thread_map(compare_pair, range(1, len(pairs) + 1), workers, "Genomes" * (len(pairs) > 1)))


def _chain_all(pairs: Sequence[Pair], table: Path, **shared: Any) -> Path:
    index, work, settings = pairs[0].index, pairs[0].work, shared["settings"]
    found = [pair.file("matches") for pair in pairs]
    if not settings.shares_pair_matches:
        for member, path in enumerate(found, 1):
            matches.fragments(index=index, member=member, matches=path, **shared)
    matches.rare_filter(index=index, matches=found, fragments=work / "fragments", **shared)
    genome_chains.chain(fragments=work / "fragments", chains=work / "chains", table=table, **shared)
    return work / "chains"


def _write_synteny(
    pairs: Sequence[Pair],
    genomes: Sequence[Path],
    results: Path,
    findings: Path,
    settings: CompareSettings,
) -> None:
    synteny.all_synteny(
        genomes=genomes,
        syntenies=[pair.file("synteny") for pair in pairs],
        blocks=results / "blocks.tsv",
        permutations=results / "permutations.txt",
        breakpoints=results / "breakpoints.tsv",
        rearrangements=results / "rearrangements.tsv",
        regions=results / "regions.bed",
        findings=findings,
        settings=settings,
    )


def compare(
    *,
    sequences: Sequence[Source],
    folder: Path,
    settings: CompareSettings,
    circular: bool = False,
    index_place: IndexPlace = ANYWHERE,
    threads: int = 1,
) -> None:
    settings.of_pair(1, len(sequences))  # Refuses a wrong number of limits before any work.
    with output_folder(folder, files_among(sequences)) as (results, work):
        pairs = prepare(
            sequences,
            work,
            circular=circular,
            masked=settings.mask_lower_case,
            index_place=index_place,
            threads=threads,
        )
        _compare_pairs(pairs, results, settings, threads)
        shared: dict[str, Any] = {
            "genomes": [pairs[0].genomes[0], *(pair.genomes[1] for pair in pairs)],
            "distances": [pair.file("distance") for pair in pairs],
            "settings": settings,
            "threads": threads,
        }
        if len(pairs) > 1:
            chains = _chain_all(pairs, results / "chains.tsv", **shared)
        else:
            chains = pairs[0].file("chains")
            shutil.copy(results / "pairs" / f"{pairs[0].name}.chains.tsv", results / "chains.tsv")
        findings = [work / "blocks.json"]
        if settings.align:
            _write_synteny(pairs, shared["genomes"], results, findings[0], settings)
            findings.insert(0, work / "alignment.json")
            alignment_files.multiple_alignment(
                genomes=shared["genomes"],
                selected=[pair.file("selected") for pair in pairs],
                differences=[pair.file("differences") for pair in pairs],
                maf=results / "alignment.maf",
                core=results / "core.fa",
                vcf=results / "variants.vcf",
                identity=results / "identity.tsv",
                findings=findings[0],
                settings=settings,
                threads=threads,
            )
        else:
            genome_chains.rechain(
                chains=chains, table=results / "blocks.tsv", findings=findings[0], **shared
            )
        summarize(
            chains=chains,
            pair_chains=[pair.file("chains") for pair in pairs],
            findings=findings,
            parameters=results / "parameters.yaml",
            summary=results / "summary.json",
            **shared,
        )
        if settings.report:
            drawn = [pair.file("alignments" if settings.align else "chains") for pair in pairs]
            report.comparison(
                genomes=shared["genomes"],
                pairs=drawn,
                fragments=[pair.file("fragments") for pair in pairs],
                folder=results,
                settings=settings,
            )
