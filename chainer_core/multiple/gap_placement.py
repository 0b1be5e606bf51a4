"""Sliding gaps, so that an indel that several genomes share lies at one place in all of them.

Both kernels change segments in place, and leave none empty.
"""

from chainer_core.alignment.segments import Segments, base_at, same_base
from chainer_core.runtime.arrays import Array
from chainer_core.runtime.jit import inline, kernel

# To join another genome's insertion, one may give up a match for every so many bases that the
# two could then align, and one more if their lengths are equal.
_BASES_PER_LOSS = 4
_LARGEST_LOSS = 8


@inline
def _gap_after(segments: Segments, i: int) -> tuple[int, int]:
    """The bases deleted and inserted."""
    if not segments.joined[i]:
        return 0, 0
    deleted = segments.starts[i + 1] - segments.starts[i] - segments.lengths[i]
    return deleted, segments.positions[i + 1] - segments.positions[i] - segments.lengths[i]


@inline
def _slide(segments: Segments, i: int, shift: int) -> None:
    """Move the gap after segment i to the right."""
    segments.lengths[i] += shift
    segments.lengths[i + 1] -= shift
    segments.starts[i + 1] += shift
    segments.positions[i + 1] += shift


@kernel
def left_align(segments: Segments, reference: Array, query: Array) -> None:
    """Slide each gap left for as long as the columns hold the same letters."""
    for i in range(len(segments.starts)):
        deleted, inserted = _gap_after(segments, i)
        if (deleted == 0) == (inserted == 0):
            continue
        codes, first = (
            (query, segments.positions[i]) if inserted else (reference, segments.starts[i])
        )
        end = last = first + segments.lengths[i] - 1
        while last > first and base_at(codes, last) == base_at(codes, last + deleted + inserted):
            last -= 1
        _slide(segments, i, last - end)


@kernel
def gather(
    segments: Segments, reference: Array, query: Array, sites: Array, offsets: Array
) -> None:
    """Slide each insertion to the site near it that costs the fewest matches, if one is cheap.

    The sites rise, and site j has offsets[j + 1] - offsets[j] columns.
    """
    following = 0
    for i in range(len(segments.starts)):
        deleted, inserted = _gap_after(segments, i)
        if deleted or not inserted:
            continue
        here, diagonal = segments.starts[i + 1], segments.positions[i] - segments.starts[i]
        while following < len(sites) and sites[following] < here:
            following += 1
        if following < len(sites) and sites[following] == here:
            continue
        best, least = 0, min(inserted // _BASES_PER_LOSS + 1, _LARGEST_LOSS) + 1
        for direction in (-1, 1):
            site, shift, loss = following - (direction < 0), 0, 0
            room = segments.lengths[i + (direction > 0)] - 1
            while 0 <= site < len(sites) and abs(shift) < room and loss <= least:
                crossed = here + shift - (direction < 0)
                before = same_base(reference, crossed, query, crossed + diagonal)
                after = same_base(reference, crossed, query, crossed + diagonal + inserted)
                shift, loss = shift + direction, loss + direction * (after - before)
                if sites[site] == here + shift:
                    width = offsets[site + 1] - offsets[site]
                    allowed = min(width, inserted) // _BASES_PER_LOSS + (width == inserted)
                    if loss < least and loss <= allowed:
                        best, least = shift, loss
                    site += direction
        _slide(segments, i, best)
