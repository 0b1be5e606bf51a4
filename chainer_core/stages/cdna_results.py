"""The last stage of mapping cDNAs: the second look, the clusters, and every result file."""

import hashlib
from collections.abc import Sequence
from contextlib import ExitStack
from io import BytesIO
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from chainer_core.cdna.clusters import find_clusters
from chainer_core.cdna.estimate import MapEstimate
from chainer_core.cdna.events import KINDS, Event, find_events
from chainer_core.cdna.isoforms import Isoforms, find_isoforms
from chainer_core.cdna.mapper import REASONS, MapParameters, MappedBatch, look_again
from chainer_core.cdna.second_look import no_junctions, supported_junctions
from chainer_core.cdna.transcripts import CANONICAL, NONCANONICAL, UNSTRANDED, Mappings
from chainer_core.formats.features import cdna_tables, gff3
from chainer_core.formats.features.bed12 import MAX_SCORE, write_bed12
from chainer_core.formats.io.atomic import atomic_write
from chainer_core.formats.io.names import for_inner_word
from chainer_core.formats.io.table import Labels
from chainer_core.formats.stored import store
from chainer_core.formats.stored.summary import describe_genome, write_parameters, write_summary
from chainer_core.genome.genome import Genome
from chainer_core.runtime.arrays import Array, offsets_of
from chainer_core.runtime.threads import thread_map
from chainer_core.settings.cdna import MapSettings

BATCH_SUFFIX = ".batch"

_FEW_MAPPED = 0.5  # Below this share, the user is warned.
_FEW_CANONICAL = 0.9
_MANY_UNSTRANDED = 0.75


class _Finished(NamedTuple):
    """What is kept of a batch once its lines are written."""

    best: Mappings
    names: list[str]  # Of the rows of `best`.
    repeated: int  # cDNAs with several loci.
    at_limit: int  # cDNAs with as many as are reported.
    reasons: Array  # How many were unmapped for each.
    bases: int
    digest: str


def _write_batches(
    paths: Sequence[Path],
    outputs: Sequence[Path],
    genome: Genome,
    parameters: MapParameters,
    second_look: bool,
    threads: int,
) -> list[_Finished]:
    """Write the BED, GFF3, table and unmapped list, a batch at a time."""
    junctions = no_junctions()
    if second_look:
        junctions = supported_junctions(store.load(path, MappedBatch).mappings for path in paths)
    before = offsets_of([len(store.load(path, MappedBatch).bodies) for path in paths]).tolist()

    def finish_batch(number: int) -> tuple[list[BytesIO], _Finished]:
        batch = store.load(paths[number], MappedBatch)
        found, names = look_again(genome, batch, parameters, junctions), batch.cdnas.record_names
        texts = bed, gff, table, unmapped = [BytesIO() for _ in outputs]
        scores = np.rint(MAX_SCORE * found.identity)
        write_bed12(bed, found, genome, Labels.among(found.cdnas, names, for_inner_word), scores)
        gff3.write_matches(gff, found, genome, names, before[number])
        cdna_tables.write_mapping_rows(table, found, genome, names)
        cdna_tables.write_unmapped_rows(unmapped, batch)
        best = found.take(found.ranks == 0)
        return texts, _Finished(
            best,
            [names[cdna] for cdna in best.cdnas.tolist()],
            int(np.count_nonzero(found.ranks == 1)),
            int(np.count_nonzero(found.ranks == parameters.max_loci - 1)),
            np.bincount(batch.reasons[batch.unmapped], minlength=len(REASONS)),
            batch.cdnas.size,
            batch.cdnas.digest,
        )

    finished = []
    with ExitStack() as stack:
        streams = [stack.enter_context(atomic_write(path)) for path in outputs]
        gff3.write_header(streams[1], genome)
        streams[2].write(cdna_tables.MAPPINGS_HEADER)
        streams[3].write(cdna_tables.UNMAPPED_HEADER)
        for texts, kept in thread_map(finish_batch, range(len(paths)), threads, "Second look"):
            for stream, text in zip(streams, texts, strict=True):
                stream.write(text.getbuffer())
            finished.append(kept)
    return finished


def _figures(
    batches: Sequence[_Finished], best: Mappings, isoforms: Isoforms, events: Sequence[Event]
) -> dict[str, Any]:
    reasons = np.sum([batch.reasons for batch in batches], axis=0)
    kinds = [event.kind for event in events]
    return {
        "cdnas": len(best) + reasons.sum(),
        "mapped": len(best),
        "with_several_loci": sum(batch.repeated for batch in batches),
        "with_max_loci": sum(batch.at_limit for batch in batches),
        "without_strand": np.count_nonzero(best.strands == UNSTRANDED),
        "unmapped": dict(zip(REASONS, reasons, strict=True)),
        "median_identity": round(np.median(best.identity), 4) if len(best) else None,
        "introns": np.count_nonzero(best.exon_junctions >= NONCANONICAL),
        "canonical_introns": np.count_nonzero(best.exon_junctions >= CANONICAL),
        "clusters": isoforms.clusters.max(initial=-1) + 1,
        "isoforms": len(isoforms),
        "splicing": {kind: kinds.count(kind) for kind in KINDS},
    }


def _sentences(figures: dict[str, Any], settings: MapSettings) -> tuple[list[str], list[str]]:
    """The headline and the warnings."""
    cdnas, mapped, introns = figures["cdnas"], figures["mapped"], figures["introns"]
    headline, warnings = [f"Mapped {mapped:,} of {cdnas:,} cDNAs ({mapped / cdnas:.1%})."], []
    if mapped:
        headline.append(
            f"Median identity: {figures['median_identity']:.1%}. "
            f"cDNAs with several loci: {figures['with_several_loci']:,}."
        )
        headline.append(
            f"Clusters: {figures['clusters']:,}. Isoforms: {figures['isoforms']:,}. "
            f"Alternative splicing events: {sum(figures['splicing'].values()):,}."
        )
    if figures["with_max_loci"] and "max_loci" not in settings.to_keys():
        warnings.append(
            f"{figures['with_max_loci']:,} cDNAs have {settings.max_loci} loci or more, and only "
            "the best are listed. Raise max_loci to see the others."
        )
    if figures["without_strand"] > _MANY_UNSTRANDED * mapped:
        headline.append(
            f"{figures['without_strand']:,} cDNAs have no intron or tail to show their strand. If "
            "all read from 5' to 3', say so with --sense."
        )
    if not settings.introns:
        idle = sorted({"min_intron", "max_intron"} & settings.to_keys().keys())
        warnings += [f"{key} has no effect without introns." for key in idle]
    if introns:
        canonical = figures["canonical_introns"] / introns
        headline.append(f"Introns: {introns:,}, of which {canonical:.1%} are canonical.")
        if canonical < _FEW_CANONICAL:
            warnings.append(
                "Many introns lack splice signals. The cDNAs may be of another species, or the "
                "genome may have gaps; those junctions are not sure to the base."
            )
    if mapped < _FEW_MAPPED * cdnas:
        warnings.append(
            "Most cDNAs did not map; unmapped.tsv says why. Check that the genome is theirs, and "
            "that it was given first."
        )
    return headline, warnings


def finish(
    *,
    genome: Path,
    estimate: Path,
    mappings: Sequence[Path],
    bed: Path,
    gff: Path,
    table: Path,
    unmapped: Path,
    clusters: Path,
    isoforms_gff: Path,
    isoforms_bed: Path,
    splicing: Path,
    parameters: Path,
    summary: Path,
    settings: MapSettings,
    threads: int = 1,
) -> None:
    """Write the results from the folders of all parts."""
    reference, estimated = store.load(genome, Genome), store.load(estimate, MapEstimate)
    paths = [path for part in mappings for path in part.glob(f"*{BATCH_SUFFIX}")]
    paths.sort(key=lambda path: int(path.stem))
    if [int(path.stem) for path in paths] != list(range(max(1, len(paths)))):
        raise store.DamagedFileError(
            f"The mapped batches in {mappings[0].parent} are incomplete. Delete that folder, and "
            "they will be made again."
        )
    outputs = bed, gff, table, unmapped
    batches = _write_batches(
        paths, outputs, reference, estimated.parameters, settings.second_look, threads
    )
    best = Mappings.joined([batch.best for batch in batches])
    isoforms, isoform_of = find_isoforms(best, find_clusters(best))
    events = find_events(isoforms)
    with atomic_write(clusters) as stream:
        names = [name for batch in batches for name in batch.names]
        cdna_tables.write_clusters(stream, best, names, isoforms, isoform_of, reference)
    with atomic_write(isoforms_gff) as stream:
        gff3.write_gene_models(stream, isoforms, reference)
    with atomic_write(isoforms_bed) as stream:
        names = [f"isoform{number + 1}" for number in range(len(isoforms))]
        write_bed12(stream, isoforms, reference, names, isoforms.support)
    with atomic_write(splicing) as stream:
        cdna_tables.write_events(stream, events, isoforms, reference)

    write_parameters(parameters, estimated.explained(settings))
    figures = _figures(batches, best, isoforms, events)
    database = {
        "name": store.load(paths[0], MappedBatch).cdnas.name,
        "records": figures["cdnas"],
        "bases": sum(batch.bases for batch in batches),
        "checksum": hashlib.sha256("".join(batch.digest for batch in batches).encode()).hexdigest(),
    }
    headline, warnings = _sentences(figures, settings)
    write_summary(
        summary,
        task="map",
        headline=headline,
        inputs=[describe_genome(reference), database],
        figures=figures,
        warnings=warnings,
    )
