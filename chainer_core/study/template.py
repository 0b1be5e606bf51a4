"""The study that `chainer init` writes."""

import math
from collections.abc import Sequence
from pathlib import Path

import yaml

from chainer_core.errors import InputError
from chainer_core.formats.io.atomic import atomic_write
from chainer_core.formats.io.names import genome_names
from chainer_core.formats.sequence.collection import with_folders_opened
from chainer_core.study.config import DEFAULT_FILES
from chainer_core.study.document import Faults
from chainer_core.study.sources import GENOME_FLAGS, Source, check_file, read_genomes

_STUDY = """\
# A chainer study. `chainer run` starts it, and later reruns only what a change touches.
# Paths start at the folder in which you run it. Each task writes to results/KEY/.

# A name and a file for each genome. Or give a sheet with the columns `name` and `path`
# (genomes: samples.tsv), or a glob (genomes: "assemblies/*.fa.gz").
genomes:
{genomes}

# Whether records are circular, as bacterial chromosomes and plasmids are, so that a genome that
# merely starts elsewhere shows no rearrangement. For one genome: {{path: FILE, circular: true}}.
circular: {circular}

# Whether a file holds many genomes: each record one, or records named sample#haplotype#record.
each_record: {each_record}
each_haplotype: {each_haplotype}

# Parameters for every task. What you leave out is estimated from the genomes, and each task's
# parameters.yaml says why. The names are the commands' options: min_length is --min-length.
# A task may also set any of them for itself.
parameters:
  # min_length: 20
  # report: false

{tasks}
# Align the genomes with no reference: shared and private blocks, a graph and a tree.
# alignments:
#   my_pangenome: {{}}

# Carry the reference's genes to the other genomes. A GenBank reference needs no annotation.
# lifts:
#   my_genes: {{reference: {reference}, annotation: FILE}}

# Order and orient a draft's contigs along a reference.
# scaffolds:
#   my_draft: {{reference: {reference}, draft: NAME}}

# Map cDNAs or ESTs to a genome.
# cdna:
#   my_transcripts: {{genome: {reference}, sequences: transcripts.fa}}
"""

_COMPARISON = """\
comparisons:
  comparison:
    reference: {reference}
    # genomes: [A, B] # Only these. The default is all.
    {pairs}pairs: all # A task for every pair, and not one for all genomes together.
"""

_REPEATS = """\
# A comparison needs a second genome. One genome's repeats need none.
repeats:
  repeats: {{genome: {reference}, kind: supermaximal}}
"""


def _scalar(text: str) -> str:
    """Text as any YAML reader takes it, also inside brackets."""
    quotes = "'" if text[0].isdigit() else None  # Some readers take 1e5 for a number.
    return yaml.safe_dump(
        [text], default_flow_style=True, default_style=quotes, allow_unicode=True, width=math.inf
    )[1:-2]


def write_study(
    given: Sequence[Path], circular: bool, all_pairs: bool, splitting: Sequence[str] = ()
) -> Path:
    """`splitting` has the key by which files are split into genomes, if any."""
    if existing := [path for path in DEFAULT_FILES if path.exists()]:
        raise InputError(
            f"{existing[0]} exists. Edit it, or start the new study in another folder."
        )
    sequences = with_folders_opened(given)
    genomes, faults = dict(zip(genome_names(sequences), sequences, strict=True)), Faults()
    for name, path in genomes.items():
        check_file(Source(name, path), False, faults)
    faults.refuse()
    flags = {key: key in splitting for key in GENOME_FLAGS} | {"circular": circular}
    members = read_genomes({n: str(p) for n, p in genomes.items()}, flags, lambda _: None, faults)
    faults.refuse()
    reference = _scalar(members[0].name)
    tasks = _COMPARISON if len(members) > 1 else _REPEATS
    text = _STUDY.format(
        genomes="\n".join(f"  {_scalar(n)}: {_scalar(str(path))}" for n, path in genomes.items()),
        **{key: str(value).lower() for key, value in flags.items()},
        tasks=tasks.format(reference=reference, pairs="" if all_pairs else "# "),
        reference=reference,
    )
    with atomic_write(DEFAULT_FILES[0]) as stream:
        stream.write(text.encode())
    return DEFAULT_FILES[0]
