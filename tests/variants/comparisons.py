"""Comparing texts through the command, and reading what it calls."""

from chainer_core.cli.main import main
from tests.support import random_bases, rows_of, write_fasta


def compared(folder, reference, *queries, options=()):
    """Each genome is a text, or its records by name. The queries are named q1, q2 and so on."""
    genomes = [{"chr": each} if isinstance(each, str) else each for each in (reference, *queries)]
    paths = [write_fasta(folder / f"q{i}.fa", records) for i, records in enumerate(genomes)]
    words = ["compare", *paths, "-o", folder / "out", "--no-report", *options]
    assert main([str(word) for word in words]) == 0
    return folder / "out"


def lines_in(path):
    return [line.split("\t") for line in path.read_text().splitlines() if line[0] != "#"]


def table_in(path):
    return rows_of(path.read_text())


def calls_in(out):
    """The first query's variants: position from 0, REF and ALT."""
    return [(int(row[1]) - 1, row[3], row[4]) for row in lines_in(out / "pairs/q1.vcf")]


def edited(text, changes):
    """Each change is a start, an end and the new bases, in order."""
    for start, end, new in reversed(changes):
        text = text[:start] + new + text[end:]
    return text


def spelled(reference, calls):
    return edited(reference, [(at, at + len(old), new) for at, old, new in calls])


def stretches(rng, *lengths):
    return [random_bases(rng, length) for length in lengths]
