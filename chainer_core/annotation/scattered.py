"""Trans-spliced genes, whose parts lie on several strands or out of order, and go one by one."""

from chainer_core.annotation.carrying import Carried, add_proteins
from chainer_core.annotation.features import Feature
from chainer_core.annotation.frames import intact_status
from chainer_core.annotation.genes import Coding, Gene, bases_of
from chainer_core.annotation.genetic_code import STOP, first_codon
from chainer_core.annotation.pieces import Pieces, chains_of
from chainer_core.annotation.status import WHOLE, Status
from chainer_core.annotation.strands import Strands


def _status(coding: Coding, bases: bytes) -> Status:
    if (status := intact_status(coding, bases)) is not None:
        return status
    if len(bases) < WHOLE * len(coding.bases):
        return Status.partial
    if (len(bases) - len(coding.bases)) % 3:
        return Status.frameshift
    letters = coding.code.translate(bases)
    if letters.count(STOP, 0, -1) > coding.inner_stops:
        return Status.early_stop
    if coding.has_start and first_codon(bases) not in coding.code.starts:
        return Status.lost_start
    return Status.lost_stop if coding.has_stop and letters[-1] != STOP else Status.partial


def carry_scattered(gene: Gene, pieces: Pieces, source: Strands, target: Strands) -> Carried | None:
    """The gene's place is that of its first line. No part is realigned."""
    lines: dict[int, Feature] = {}
    leaves = {n for n, line in enumerate(gene.lines) if line.type in ("exon", "CDS")}
    size = aligned = same = 0
    for number, line in enumerate(gene.lines):
        strand = source.named(line.seq, line.strand)
        span = strand.turned(line.start, line.end)
        counts = not leaves or number in leaves
        size += (line.end - line.start) * counts
        _, placement = next(chains_of(pieces.map.over(strand, span), [span]), (False, None))
        if placement and (place := placement.project(*span)):
            theirs = placement.strand
            start, end = theirs.turned(*place)
            turn = start // theirs.length * theirs.length
            is_turned = theirs.reverse != strand.reverse
            lines[number] = line.at(theirs.name, start - turn, end - turn, is_turned)
            if counts:
                paired, equal = placement.agreement(strand, [span])
                aligned, same = aligned + paired, same + equal
    for line in list(lines.values()):  # A parent whose own lines are lost takes a child's.
        for parent, other in enumerate(gene.lines):
            is_lost = all(each.id != other.id for each in lines.values())
            if other.id and is_lost and other.id in line.parents.split(","):
                lines[parent] = other.at(
                    *line[:1], line.start, line.end, line.strand != other.strand
                )
    if not lines:
        return None
    first = lines[min(lines)]
    strand = target.named(first.seq, first.strand)
    exons = [strand.turned(first.start, first.end)]
    plain = Status.identical if same == size else Status.changed
    carried = Carried(plain, strand, exons, aligned, same, same / size, dict(sorted(lines.items())))
    carried.lost = {number: "missing" for number in range(len(gene.lines)) if number not in lines}
    statuses = [Status.partial] * (aligned < WHOLE * size)
    for coding in gene.codings:
        bases = bases_of([lines[n] for n in coding.lines if n in lines], target)[coding.phase :]
        add_proteins(carried, gene, coding, coding.phase, bases)
        statuses += [] if coding.is_pseudo else [_status(coding, bases)]
    carried.status = max(statuses, default=plain)
    return carried
