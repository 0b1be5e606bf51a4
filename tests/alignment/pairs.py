"""Aligning two genomes given as letters, with every invariant of the result checked."""

from typing import NamedTuple

from chainer_core.alignment.homology import homology_of
from chainer_core.alignment.pieces import Pair, concatenated
from chainer_core.alignment.search import Search, find_pieces
from chainer_core.chaining.chain import chain
from chainer_core.estimation.divergence import measure_distance
from chainer_core.estimation.estimate import estimate_pair
from chainer_core.estimation.scores import Scores
from chainer_core.fragments.intersection import intersect
from chainer_core.fragments.search import find_matches
from chainer_core.genome.intervals import covered
from chainer_core.index.copies import copies_by_cell
from chainer_core.index.lookup import table_of
from chainer_core.index.suffix_array import build_index
from chainer_core.settings.chain import ChainSettings
from chainer_core.settings.compare import CompareSettings
from chainer_core.stages.alignment_files import paf_rows
from tests.alignment.oracle import cigar_of, replay
from tests.support import genome_of, reverse_complement


class Row(NamedTuple):
    records: tuple
    r: int
    r_end: int
    q: int
    q_end: int
    reverse: bool
    primary: bool
    quality: int
    in_map: bool
    cigar: list

    @property
    def gaps(self):
        return [step for step in self.cigar if step[1] in "ID"]

    def matches(self):
        """The reference and forward query coordinates of the columns that match."""
        r, q = self.r, 0
        for length, operation in self.cigar:
            for k in range(length if operation == "=" else 0):
                yield r + k, self.q_end - 1 - q - k if self.reverse else self.q + q + k
            r, q = r + length * (operation != "I"), q + length * (operation != "D")


def _alignments(reference, query, settings, threads, parts):
    searched = [genome.masked(settings.mask_lower_case) for genome in (reference, query)]
    index = build_index(searched[0])
    chosen = estimate_pair(*searched, measure_distance(searched[0], index, searched[1]), settings)
    matches = find_matches(
        searched[0],
        index,
        searched[1],
        min_length=chosen.min_length,
        max_in_reference=chosen.max_occurrences[0],
        both_strands=settings.strand == "both",
    )
    limits = {"min_length": chosen.min_length, "max_occurrences": chosen.max_occurrences}
    fragments = intersect(searched[0], index, [matches], **limits).fragments(searched)
    values = {name: getattr(chosen, name) for name in ("weight_factor", "max_gap", "min_score")}
    chains = chain(fragments, ChainSettings(overlap=True, branches=True, **values))
    search = Search(reference, index, query, chosen, settings)
    pieces = [
        window
        for i in range(parts)
        for window in find_pieces(search, fragments, chains, threads, (i, parts))
    ]
    pair, copies = (
        Pair((reference, query), chosen, threads),
        copies_by_cell(table_of(searched[0], index), threads),
    )
    found = homology_of(pair, concatenated(pieces), copies, settings)
    for g, genome in enumerate(pair.genomes):
        assert len(covered(found.map.intervals(g, genome), 2)) == 0
    return *paf_rows(found, pair.genomes, settings), chosen


def align(reference, query, *, threads=1, parts=1, **settings):
    """The rows for two texts, or two lists of records."""
    texts = [[each] if isinstance(each, str) else each for each in (reference, query)]
    genomes = (genome_of(*records) for records in texts)
    found, in_map, chosen = _alignments(
        *genomes, CompareSettings(full_lists=True, **settings), threads, parts
    )
    rows = []
    for i in range(len(found)):
        (r, q), (r_end, q_end) = found.starts[i].tolist(), found.ends[i].tolist()
        cigar = cigar_of(found.steps[found.offsets[i] : found.offsets[i + 1]])
        marks = bool(found.reverse[i, 1]), bool(found.primary[i]), int(found.quality[i]), in_map[i]
        rows.append(row := Row(tuple(found.records[i].tolist()), r, r_end, q, q_end, *marks, cigar))
        ours = texts[0][row.records[0]][r:r_end].upper()
        theirs = texts[1][row.records[1]][q:q_end].upper()
        theirs = reverse_complement(theirs) if row.reverse else theirs
        assert replay(Scores(*chosen.gap_scores), ours, theirs, cigar)[1:] == (r_end - r, q_end - q)
        assert cigar[0][1] in "=X" and cigar[-1][1] in "=X"
        assert row.primary or row.quality == 0
    return rows
