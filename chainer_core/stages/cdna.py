"""The stages of mapping cDNAs: estimate once, map in parts, then finish with all parts.

A part is a folder with a file for each of its batches. Batches are cut by size alone, so the
results depend on neither the number of parts nor that of threads.
"""

from collections.abc import Iterable
from itertools import chain, islice
from pathlib import Path

from chainer_core.cdna.estimate import MapEstimate, estimate_mapping
from chainer_core.cdna.mapper import map_batch
from chainer_core.formats.sequence.reader import read_batches
from chainer_core.formats.stored import store
from chainer_core.genome.genome import Genome
from chainer_core.index.suffix_array import Index
from chainer_core.runtime.threads import thread_map
from chainer_core.settings.cdna import MapSettings
from chainer_core.settings.index import ANYWHERE, IndexPlace
from chainer_core.stages import reference, report
from chainer_core.stages.cdna_results import BATCH_SUFFIX, RESULT_FILES, finish
from chainer_core.stages.output import output_folder

BATCH_BASES = 1 << 20  # The first batch is also the sample for the estimate.


def _estimate_from(
    sample: Genome, genome: Path, index: Path, estimate: Path, settings: MapSettings
) -> None:
    plain = store.load(genome, Genome)
    seeded = plain.masked(settings.mask_lower_case)
    store.save(
        estimate, estimate_mapping(plain, seeded, store.load(index, Index), sample, settings)
    )


def estimate(
    *, genome: Path, index: Path, sequences: Path, estimate: Path, settings: MapSettings
) -> None:
    _estimate_from(next(read_batches(sequences, BATCH_BASES)), genome, index, estimate, settings)


def _map_batches(
    batches: Iterable[tuple[int, Genome]],
    genome: Path,
    index: Path,
    estimate: Path,
    mappings: Path,
    settings: MapSettings,
    threads: int,
) -> None:
    plain, table = store.load(genome, Genome), store.load(index, Index)
    seeded = plain.masked(settings.mask_lower_case)
    parameters = store.load(estimate, MapEstimate).parameters
    mappings.mkdir(parents=True, exist_ok=True)
    for stale in mappings.glob(f"*{BATCH_SUFFIX}"):
        stale.unlink()

    def map_one(numbered: tuple[int, Genome]) -> None:
        path = mappings / f"{numbered[0]}{BATCH_SUFFIX}"
        store.save(path, map_batch(plain, seeded, table, numbered[1], parameters))
        store.release(path, keep=True)

    for _ in thread_map(map_one, batches, threads, "Batches of cDNAs"):
        pass


def map_part(
    *,
    genome: Path,
    index: Path,
    sequences: Path,
    estimate: Path,
    mappings: Path,
    settings: MapSettings,
    part: tuple[int, int] = (0, 1),
    threads: int = 1,
) -> None:
    """For part (i, n), map every n-th batch from the i-th into the folder `mappings`."""
    batches = islice(enumerate(read_batches(sequences, BATCH_BASES)), part[0], None, part[1])
    _map_batches(batches, genome, index, estimate, mappings, settings, threads)


def map_cdnas(
    *,
    genome: reference.Source,
    sequences: Path,
    folder: Path,
    settings: MapSettings,
    index_place: IndexPlace = ANYWHERE,
    threads: int = 1,
) -> None:
    """All stages, for the command. The database is read once, so it may be a pipe."""
    with output_folder(folder, reference.files_among([genome, sequences])) as (results, work):
        stored, index, estimated, part = (
            work / name for name in ("genome", "index", "estimate", "part")
        )
        batches = read_batches(sequences, BATCH_BASES)
        sample = next(batches)
        reference.encode(
            sequences=genome, name=reference.names_of([genome])[0], circular=False, genome=stored
        )
        reference.index(
            genome=stored,
            index=index,
            masked=settings.mask_lower_case,
            **vars(index_place),
            threads=threads,
        )
        _estimate_from(sample, stored, index, estimated, settings)
        numbered = enumerate(chain([sample], batches))
        _map_batches(numbered, stored, index, estimated, part, settings, threads)
        store.release(index, keep=False)
        finish(
            genome=stored,
            estimate=estimated,
            mappings=[part],
            settings=settings,
            threads=threads,
            **{argument: results / name for argument, name in RESULT_FILES.items()},
        )
        if settings.report:
            report.mapping(folder=results)
