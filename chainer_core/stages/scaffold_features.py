"""The stage that puts a draft's own features on its scaffolds."""

from pathlib import Path

from chainer_core.annotation.features import Annotation
from chainer_core.annotation.genes import families, name_of
from chainer_core.annotation.scaffolding import Component, on_scaffolds
from chainer_core.formats.features.annotation_writer import write_annotation
from chainer_core.formats.io.atomic import atomic_write
from chainer_core.formats.io.names import for_inner_word
from chainer_core.formats.stored import store
from chainer_core.genome.genome import Genome
from chainer_core.runtime import progress
from chainer_core.runtime.wording import counted


def _read_agp(agp: Path, draft: Genome) -> tuple[dict[str, int], list[Component]]:
    """Our own file: each scaffold's length, and the contigs in them."""
    contigs = dict(zip(for_inner_word(draft.record_names), draft.record_names, strict=True))
    lengths, components = {}, []
    for line in agp.read_bytes().decode().split("\n"):
        if line and not line.startswith("#"):
            scaffold, first, last, _, kind, contig, start, end, strand = line.split("\t")
            lengths[scaffold] = int(last)
            if kind == "W":
                own = contigs[contig], int(start) - 1, int(end)
                components.append(Component(*own, scaffold, int(first) - 1, strand == "-"))
    return lengths, components


def move_features(*, draft: Path, features: Path, agp: Path, gff: Path) -> None:
    genome = store.load(draft, Genome)
    lengths, components = _read_agp(agp, genome)
    sizes = dict(zip(genome.record_names, genome.lengths.tolist(), strict=True))
    lines = store.load(features, Annotation).features()
    # The line that describes a contig would call a scaffold circular, or by the contig's name.
    lines = [f for f in lines if f.type != "region" or f.parents or f.end - f.start < sizes[f.seq]]
    circles = {line.seq for line in lines if line.end > sizes[line.seq]}
    # A circle that is a scaffold by itself is still one, and its features may cross the origin.
    rings = {
        each.scaffold: each._replace(end=2 * each.end)
        for each in components
        if each.contig in circles and lengths[each.scaffold] == sizes[each.contig]
    }
    moved, left = on_scaffolds(families(lines), [rings.get(c.scaffold, c) for c in components])
    for family in moved:
        if (seq := family[0].seq) in rings and min(line.start for line in family) >= lengths[seq]:
            size = lengths[seq]
            family[:] = [line.at(seq, line.start - size, line.end - size, False) for line in family]
    with atomic_write(gff) as stream:
        write_annotation(stream, lengths, rings, moved)
        notes = (f"# Left out, since the scaffolds cut through it: {name_of(f)!r}\n" for f in left)
        stream.write("".join(notes).encode())
    if left:
        progress.note(
            f"Warning: the scaffolds cut through {counted(len(left), 'feature')} of {genome.name}. "
            f"The last lines of {gff.name} name them."
        )
