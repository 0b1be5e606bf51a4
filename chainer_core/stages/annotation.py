"""The stage that reads a task's annotation, and how later stages get its genes."""

import threading
from pathlib import Path
from weakref import WeakKeyDictionary

from chainer_core.annotation.features import Annotation, with_attributes
from chainer_core.annotation.genes import Gene, genes_of, strands_of
from chainer_core.annotation.genetic_code import TABLES
from chainer_core.annotation.strands import Strands
from chainer_core.errors import InputError
from chainer_core.formats.features.annotation_reader import read_annotation
from chainer_core.formats.io.source import label_of
from chainer_core.formats.stored import store
from chainer_core.genome.genome import Genome
from chainer_core.runtime import progress
from chainer_core.settings.lift import LiftSettings

# A command's pairs share one annotation in memory, and so what is made of it.
_GENES: WeakKeyDictionary[Annotation, tuple[list[Gene], Strands]] = WeakKeyDictionary()
_LOCK = threading.Lock()


def read(
    *, annotation: Path, genome: Path, features: Path, is_needed: bool, settings: LiftSettings
) -> None:
    """Unless it `is_needed`, the file is the genome's own, and may have no sound features."""
    if (table := settings.genetic_code) and table not in TABLES:
        raise InputError(f"genetic_code {table} is none of NCBI's: {', '.join(map(str, TABLES))}.")
    try:
        lines = read_annotation(annotation, store.load(genome, Genome))
    except InputError as error:
        if is_needed:
            raise
        progress.note(f"Note: the genome's features are left out. {error}")
        lines = []
    if is_needed and all(line.type == "region" and not line.start for line in lines):
        raise InputError(
            f"{label_of(annotation)} has no features. Give an annotation as GFF3, GTF, BED, "
            "GenBank or EMBL."
        )
    for number, line in enumerate(lines) if table else ():
        if line.type == "CDS" and not line.get("transl_table"):
            stated = with_attributes(line.attributes, transl_table=str(table))
            lines[number] = line._replace(attributes=stated)
    store.save(features, Annotation.of(lines))


def load_genes(features: Path, genome: Genome) -> tuple[list[Gene], Strands]:
    with _LOCK:
        if (annotation := store.load(features, Annotation)) not in _GENES:
            strands = strands_of(genome, lines := annotation.features())
            _GENES[annotation] = genes_of(lines, strands), strands
        return _GENES[annotation]
