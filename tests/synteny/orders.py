"""Pairs of genomes given as orders of blocks, with made-up alignments and no real sequence."""

from dataclasses import replace

import numpy as np

from chainer_core.aligner.steps import OP_BITS
from chainer_core.alignment.alignments import Alignments
from chainer_core.settings.synteny import SyntenySettings
from chainer_core.synteny.events import Kind
from chainer_core.synteny.pair import find_synteny
from tests.simulated_alignments import homology_from
from tests.support import genome_of


def gapless(rows):
    """Each row: reference record and start, query record and start, length, reverse."""
    rows = np.array(rows, np.int64).reshape(-1, 6)
    count, lengths = len(rows), rows[:, 4]
    return Alignments(
        rows[:, [0, 2]].astype(np.int32),
        rows[:, [1, 3]],
        rows[:, [1, 3]] + lengths[:, None],
        np.column_stack([np.zeros(count, bool), rows[:, 5] > 0]),
        lengths.astype(float),
        np.ones(count, bool),
        np.full(count, 60, np.uint8),
        np.arange(count + 1),
        lengths << OP_BITS,
    )


def laid_out(order, sizes, name="genome", circular=False):
    """A genome, and each block's places in it.

    An order is like "A -B C | D": `|` parts records, and `-` reverses. A block whose name starts
    with N is a run of N. `sizes` has the lengths that are not 1000.
    """
    places, texts = {}, []
    for record, words in enumerate(order.split("|")):
        text = ""
        for word in words.split():
            block = word.lstrip("-")
            places.setdefault(block, []).append((record, len(text), word != block))
            text += ("N" if block[0] == "N" else "A") * sizes.get(block, 1000)
        texts.append(text)
    return genome_of(*texts, name=name, circular=circular), places


def aligned(reference_order, query_order, circular=False, **sizes):
    reference, here = laid_out(reference_order, sizes, "reference", circular)
    query, there = laid_out(query_order, sizes, "query", circular)
    rows = [
        (*source[:2], *copy[:2], sizes.get(block, 1000), source[2] != copy[2])
        for block in here
        if block[0] != "N"
        for source in here[block]
        for copy in there.get(block, ())
    ]
    # An aligner joins a block to its collinear neighbours, and so prefers it to a copy elsewhere.
    found = gapless(rows)
    diagonals = found.starts[:, 0] + np.where(
        found.reverse[:, 1], found.ends[:, 1], -found.starts[:, 1]
    )
    return (
        replace(found, weights=found.weights + (diagonals == diagonals[:, None]).sum(axis=1) / 100),
        reference,
        query,
    )


def synteny_from(alignments, reference, query, settings=None):
    found = homology_from(alignments, reference, query)
    return find_synteny(found, reference, query, settings or SyntenySettings())


def synteny_of(*orders, settings=None, uncertain=(), **options):
    alignments, reference, query = aligned(*orders, **options)
    quality = np.where(np.isin(alignments.starts[:, 0], uncertain), 0, alignments.quality)
    alignments = replace(alignments, quality=quality)
    return synteny_from(alignments, reference, query, settings)


def listed(events):
    """Kind, and record, start and end in the reference and in the query."""
    columns = np.stack([events.records, events.starts, events.ends], axis=2).reshape(-1, 6)
    return [
        (Kind(kind).name, *row) for kind, row in zip(events.kinds, columns.tolist(), strict=True)
    ]


def events_between(*orders, **options):
    return listed(synteny_of(*orders, **options).events)


def turned(words):
    return [word[1:] if word[0] == "-" else f"-{word}" for word in reversed(words)]


def in_contigs(rng, words, cuts):
    """The same order, cut into shuffled and flipped records."""
    borders = [0, *sorted(rng.choice(np.arange(1, len(words)), cuts, replace=False)), len(words)]
    pieces = [words[borders[i] : borders[i + 1]] for i in rng.permutation(cuts + 1)]
    return "|".join(" ".join(turned(piece) if rng.random() < 0.5 else piece) for piece in pieces)
