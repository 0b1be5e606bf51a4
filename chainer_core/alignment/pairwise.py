"""From a pair's pieces to its alignments. docs/methods/alignment.md has the whole method."""

from chainer_core.aligner.matrix import workspace
from chainer_core.alignment.alignments import Alignments
from chainer_core.alignment.end_to_end import end_to_end
from chainer_core.alignment.linking import joined, successors_of
from chainer_core.alignment.pieces import Pieces, in_coordinates
from chainer_core.alignment.placement import placed
from chainer_core.alignment.short_inversions import with_short_inversions
from chainer_core.estimation.parameters import Parameters
from chainer_core.genome.genome import Genome

_LEAST_SCORE = 150  # Less is left only of a piece that a window's border or a link has cut.


def alignments_of(
    reference: Genome, query: Genome, pieces: Pieces, parameters: Parameters, mode: str
) -> Alignments:
    """Join the pieces of a whole query, and rank what comes of them. The order is the query's."""
    work = workspace(parameters.gap_scores, parameters.x_drop)
    successors = successors_of(reference, query, pieces, parameters.x_drop)
    least = min(_LEAST_SCORE, parameters.min_alignment_score)
    pieces = joined(work, reference, query, pieces, successors, least)
    found = with_short_inversions(placed(in_coordinates(reference, query, pieces), query), query)
    if mode == "global" and len(found):
        return end_to_end(work, reference, query, found, parameters.min_alignment_score)
    return found
