"""Alignments made up for tests, and their columns spelled out one by one."""

import re
from itertools import groupby, pairwise
from types import SimpleNamespace

import numpy as np

from chainer_core.aligner.steps import OP_BITS, OP_LETTERS, OP_MASK
from chainer_core.alignment.alignments import Alignments, Homology
from chainer_core.alignment.coverage import one_to_one, unshared
from chainer_core.alignment.pieces import Pair
from chainer_core.estimation.scores import log_odds_scores
from chainer_core.runtime.arrays import offsets_of
from tests.support import random_bases


def expanded(cigar):
    return "".join(letter * int(length) for length, letter in re.findall(r"(\d+)(\D)", cigar))


def alignments_of(*rows):
    """Each row is a dictionary: `columns` (a letter for each), and what differs from a default."""
    defaults = {"records": (0, 0), "starts": (0, 0), "reverse": False, "primary": True}
    rows = [{**defaults, "weight": row["columns"].count("="), **row} for row in rows]
    cigars = [
        [len(list(run)) << OP_BITS | OP_LETTERS.index(op) for op, run in groupby(row["columns"])]
        for row in rows
    ]
    spans = [[len(row["columns"].replace(gap, "")) for gap in "ID"] for row in rows]
    starts = np.array([row["starts"] for row in rows], np.int64).reshape(-1, 2)
    return Alignments(
        np.array([row["records"] for row in rows], np.int32).reshape(-1, 2),
        starts,
        starts + np.array(spans, np.int64).reshape(-1, 2),
        np.array([(False, row["reverse"]) for row in rows], bool).reshape(-1, 2),
        np.array([row["weight"] for row in rows], float),
        np.array([row["primary"] for row in rows], bool),
        np.full(len(rows), 60, np.uint8),
        offsets_of([len(cigar) for cigar in cigars]),
        np.array([step for cigar in cigars for step in cigar], np.int64),
    )


def pair_of(reference, query):
    """Two genomes with the parameters of close relatives."""
    scores = log_odds_scores(0.2)
    return Pair(
        (reference, query),
        SimpleNamespace(divergence=0, alignment_scores=scores, gap_scores=scores, x_drop=200),
    )


def homology_from(rows, reference, query):
    """The map that the heaviest of these rows make, and all else as primary copies."""
    pair, ranks = pair_of(reference, query), np.argsort(np.argsort(-rows.weights, kind="stable"))
    chosen = one_to_one(pair, rows, ranks, np.zeros_like(ranks))
    return Homology(chosen, unshared(pair, rows, chosen)[0])


def random_alignments(rng, count, size=2000, steps=40, records=2):
    """Alignments of no sequence, which overlap freely."""

    def row():
        lengths = rng.choice([1, 2, 5, 20, 45], rng.integers(steps))
        inner = "".join("===XID"[rng.integers(6)] * int(length) for length in lengths)
        return {
            "columns": f"={inner}=",
            "records": rng.integers(records, size=2),
            "starts": rng.integers(size, size=2),
            "reverse": rng.random() < 0.5,
            "primary": rng.random() < 0.8,
        }

    return alignments_of(*(row() for _ in range(count)))


def columns_of(alignments, row):
    """(operation, reference coordinate, query coordinate) of each column, with None for a gap."""
    steps = alignments.steps[alignments.offsets[row] : alignments.offsets[row + 1]].tolist()
    letters = [OP_LETTERS[step & OP_MASK] for step in steps]
    assert letters[0] in "=X" and letters[-1] in "=X" and min(steps) >> OP_BITS > 0
    assert len(list(groupby(letters))) == len(letters)
    reference, query = map(range, alignments.starts[row], alignments.ends[row])
    reference, query = iter(reference), (reversed if alignments.reverse[row, 1] else iter)(query)
    columns = [
        (op, None if op == "I" else next(reference), None if op == "D" else next(query))
        for op, step in zip(letters, steps, strict=True)
        for _ in range(step >> OP_BITS)
    ]
    assert next(reference, None) is None and next(query, None) is None
    return columns


def without_end_gaps(columns):
    pairs = [at for at, column in enumerate(columns) if column[0] in "=X"]
    return columns[pairs[0] : pairs[-1] + 1] if pairs else []


def repetitive_bases(rng, length):
    """Homopolymers and short tandem repeats, in which indels slide."""
    text = ""
    while len(text) < length:
        text += random_bases(rng, rng.integers(1, 4)) * int(rng.integers(1, 5))
    return text[:length]


def with_unknowns(rng, text, rate):
    return "".join("NRY"[rng.integers(3)] if rng.random() < rate else base for base in text)


def descendant_of(rng, text, rate):
    """A changed copy and its columns, which begin and end with a pair. Events may touch."""
    letters, columns, at = [], [], 0
    while at < len(text):
        event = rng.integers(4) if rng.random() < rate else None
        length = int(rng.choice([1, 1, 2, 3, 6]))
        if event == 0 and at > 0 and at + length < len(text):
            columns.append("D" * length)
            at += length
        elif event == 1 and at > 0:
            copy = text[max(0, at - length) : at]
            letters.append(copy if rng.random() < 0.6 else random_bases(rng, length))
            columns.append("I" * len(letters[-1]))
        else:
            letters.append(text[at] if event is None else "ACGT"[rng.integers(4)])
            columns.append("M")
            at += 1
    return "".join(letters), "".join(columns)


def exact_columns(columns, first, second):
    """The columns with each M made = or X."""
    first, second = iter(first), iter(second)
    pairs = [(op != "I" and next(first), op != "D" and next(second)) for op in columns]
    return "".join(
        op if op != "M" else "=" if a == b and a in "ACGT" else "X"
        for op, (a, b) in zip(columns, pairs, strict=True)
    )


def aligned_relative(rng, records, *, rate, unknowns=0.0, whole=False):
    """A genome's records and their one-to-one alignments to `records`, on either strand.

    Each of its records descends from one whole record, or else from a stretch of one.
    """
    texts, rows = [], []
    for number, record in enumerate(records):
        cuts = [] if whole else rng.integers(len(record) + 1, size=4).tolist()
        for start, end in pairwise(sorted({0, *cuts, len(record)})):
            if whole or rng.random() < 0.8:
                text, columns = descendant_of(rng, record[start:end], rate)
                text, reverse = with_unknowns(rng, text, unknowns), rng.random() < 0.5
                flank = "" if whole else random_bases(rng, rng.integers(3))
                row = {"records": (number, len(texts)), "starts": (start, len(flank))}
                columns = exact_columns(columns, record[start:end], text)
                rows.append({**row, "reverse": reverse, "columns": columns})
                texts.append(flank + (other_strand(text) if reverse else text))
    return texts, alignments_of(*rows)


def other_strand(text):
    return text[::-1].translate(str.maketrans("ACGTRY", "TGCAYR"))
