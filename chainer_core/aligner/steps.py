"""Writing and scoring CIGAR steps inside kernels."""

import numpy as np

from chainer_core.estimation.scores import Scores
from chainer_core.genome.alphabet import TRANSITION
from chainer_core.runtime.arrays import Array
from chainer_core.runtime.intrinsics import load_word
from chainer_core.runtime.jit import helper, inline, kernel

# A step of a CIGAR is length << OP_BITS | operation.
OP_BITS = 2
OP_MASK = 3
MATCH, MISMATCH, INSERTION, DELETION = range(4)  # Inserted in, or deleted from, the query.
OP_LETTERS = "=XID"

_CODES = 8
_LOW_BITS = 0x0101010101010101


@inline
def push(steps: Array, count: int, operation: int, length: int) -> int:
    """Append to steps[:count], merging with the last step if it can. Returns the new count."""
    if length == 0:
        return count
    if count > 0 and steps[count - 1] & OP_MASK == operation:
        steps[count - 1] += length << OP_BITS
        return count
    steps[count] = length << OP_BITS | operation
    return count + 1


@helper
def push_all(steps: Array, count: int, more: Array) -> int:
    """Append steps of which only the first may merge with the one before it."""
    if len(more):
        count = push(steps, count, more[0] & OP_MASK, more[0] >> OP_BITS)
    for k in range(1, len(more)):
        steps[count + k - 1] = more[k]
    return count + max(len(more) - 1, 0)


@helper
def turn(steps: Array, first: int, last: int) -> int:
    """Reverse steps[first:last], and merge them with those before. Returns the new count."""
    for k in range((last - first) >> 1):
        steps[first + k], steps[last - 1 - k] = steps[last - 1 - k], steps[first + k]
    for k in range(first, last):
        first = push(steps, first, steps[k] & OP_MASK, steps[k] >> OP_BITS)
    return first


@kernel
def gather(steps: Array, firsts: Array, sizes: Array, out: Array, targets: Array) -> None:
    """Copy sizes[i] steps from firsts[i] on to out[targets[i]:]."""
    for i in range(len(sizes)):
        source, target = steps[firsts[i] :], out[targets[i] : targets[i] + sizes[i]]
        for k in range(len(target)):
            target[k] = source[k]


@inline
def bases_of(step: int) -> tuple[int, int]:
    """How many bases of the reference and of the query a step takes."""
    operation, length = step & OP_MASK, step >> OP_BITS
    return length * (operation != INSERTION), length * (operation != DELETION)


@inline
def gap_cost(scores: Scores, length: int) -> int:
    return scores.gap_open + length * scores.gap_extend if length else 0


def column_table(scores: Scores) -> Array:
    """The score of each two codes, for `column_score`."""
    table = np.full((_CODES, _CODES), -scores.transversion, np.int64)
    bases = np.arange(4)
    table[bases, bases ^ TRANSITION] = -scores.transition
    table[bases, bases] = scores.match_at, scores.match_cg, scores.match_cg, scores.match_at
    return table.ravel()


@inline
def column_score(columns: Array, first: int, second: int) -> int:
    return columns[(_CODES * first + second) % _CODES**2]


@inline
def match_score(scores: Scores, text: Array, start: int, length: int) -> int:
    """The score of matching text[start:start + length], which is padded like a genome's."""
    strong = 0
    for offset in range(0, length, 8):
        word = load_word(text, start + offset)
        flags = (word ^ (word >> 1)) & _LOW_BITS  # The two bits of C, and of G, differ.
        if length - offset < 8:
            flags &= (1 << 8 * (length - offset)) - 1
        strong += (flags * _LOW_BITS) >> 56
    return strong * scores.match_cg + (length - strong) * scores.match_at
