"""The variation graph: a segment for each letter that a section has, and a path for each record."""

from typing import NamedTuple

import numpy as np

from chainer_core.multiple.alignment import MultipleAlignment
from chainer_core.multiple.sections import ABSENT, Sections, sections_in
from chainer_core.runtime.arrays import Array, offsets_of


class Graph(NamedTuple):
    """Segments are numbered from 1, by section and letter.

    A *step* is twice a segment's number, and one more on its other strand.
    """

    alignment: MultipleAlignment
    sections: Sections
    alleles: Array  # (sections,) uint16: a bit for each letter
    firsts: Array  # (sections + 1,) int64: the number of each section's first segment

    def paths(self, member: int) -> tuple[Array, Array]:
        """A genome's steps, and the borders of its records among them."""
        genome = self.alignment.genomes[member]
        numbers, positions = sections_in(self.alignment.rows[member], self.sections.starts)
        earlier = (np.uint16(1) << self.sections.letters[member, numbers]) - np.uint16(1)
        segments = self.firsts[numbers] + np.bitwise_count(self.alleles[numbers] & earlier)
        order = np.argsort(at := np.abs(positions), kind="stable")
        borders = np.append(np.searchsorted(at[order], genome.offsets), len(order))
        return (2 * segments + (positions < 0))[order], borders

    def links(self) -> Array:
        """(n, 2): each two steps that follow each other, or close a circle, on one strand."""
        steps_in_all, known = 2 * self.firsts[-1], np.empty(0, np.int64)
        for member, genome in enumerate(self.alignment.genomes):
            steps, borders = self.paths(member)
            has_steps = np.diff(borders) > 0
            firsts, lasts = borders[:-1][has_steps], borders[1:][has_steps] - 1
            following = np.roll(steps, -1)
            following[lasts] = steps[firsts]
            forward = steps * steps_in_all + following
            keys = np.minimum(forward, (following ^ 1) * steps_in_all + (steps ^ 1))
            keys = np.delete(keys, lasts[~genome.circular[has_steps]])
            known = np.sort(np.append(known, keys), kind="stable")
            known = known[np.diff(known, prepend=-1) > 0]
        return np.column_stack(np.divmod(known, steps_in_all))


def graph_of(alignment: MultipleAlignment, sections: Sections) -> Graph:
    alleles = np.zeros(len(sections.starts), np.uint16)
    for letters in sections.letters:
        alleles |= np.uint16(1) << letters
    alleles &= (1 << ABSENT) - 1
    return Graph(alignment, sections, alleles, 1 + offsets_of(np.bitwise_count(alleles)))
