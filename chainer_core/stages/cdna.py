"""The stages of mapping cDNAs: estimate once, map in parts, then finish with all parts.

A part is a folder with a file for each of its batches. Batches are cut by size alone, so the
results depend on neither the number of parts nor that of threads.
"""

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
from chainer_core.stages.cdna_results import BATCH_SUFFIX

BATCH_BASES = 1 << 20  # The first batch is also the sample for the estimate.


class Database:
    """A file of cDNAs whose first batch has been read. The rest can be read once."""

    def __init__(self, path: Path) -> None:
        rest = read_batches(path, BATCH_BASES)
        self.sample = next(rest)
        self.batches = chain([self.sample], rest)


def _opened(sequences: Path | Database) -> Database:
    return sequences if isinstance(sequences, Database) else Database(sequences)


def estimate(
    *, genome: Path, index: Path, sequences: Path | Database, estimate: Path, settings: MapSettings
) -> None:
    plain, sample = store.load(genome, Genome), _opened(sequences).sample
    seeded = plain.masked(settings.mask_lower_case)
    store.save(
        estimate, estimate_mapping(plain, seeded, store.load(index, Index), sample, settings)
    )


def map_part(
    *,
    genome: Path,
    index: Path,
    sequences: Path | Database,
    estimate: Path,
    mappings: Path,
    settings: MapSettings,
    part: tuple[int, int] = (0, 1),
    threads: int = 1,
) -> None:
    """For part (i, n), map every n-th batch from the i-th into the folder `mappings`."""
    plain, table = store.load(genome, Genome), store.load(index, Index)
    seeded = plain.masked(settings.mask_lower_case)
    parameters = store.load(estimate, MapEstimate).parameters
    mappings.mkdir(parents=True, exist_ok=True)
    for stale in mappings.glob(f"*{BATCH_SUFFIX}"):
        stale.unlink()

    def map_one(numbered: tuple[int, Genome]) -> None:
        path = mappings / f"{numbered[0]}{BATCH_SUFFIX}"
        store.save(path, map_batch(plain, seeded, table, numbered[1], parameters))
        store.release([path], keep=True)

    batches = islice(enumerate(_opened(sequences).batches), part[0], None, part[1])
    for _ in thread_map(map_one, batches, threads, "Batches of cDNAs"):
        pass
