"""A run of `chainer scaffold`, whose files are checked against each other and the draft."""

import gzip
import json

import numpy as np
from Bio import SeqIO

from chainer_core.cli.main import main
from tests.support import random_bases, reverse_complement, rows_of, write_fasta

GENOME = random_bases(np.random.default_rng(0), 100_000)


def read_fasta(path):
    with (gzip.open if path.suffix == ".gz" else open)(path, "rt") as stream:
        return {record.id: str(record.seq) for record in SeqIO.parse(stream, "fasta")}


class Result:
    def __init__(self, folder, reference, draft, *options, also=()):
        self.draft, self.out = write_fasta(folder / "draft.fa", draft), folder / "out"
        paths = write_fasta(folder / "reference.fa", reference), self.draft, "-o", self.out
        further = [str(write_fasta(folder / f"also{n}.fa", each)) for n, each in enumerate(also)]
        options += ("--also", ",".join(further)) if also else ()
        assert main(["scaffold", *map(str, paths), "--no-report", *options]) == 0
        self.rows = {r["contig"]: r for r in rows_of((self.out / "placements.tsv").read_text())}
        lines = (self.out / "scaffolds.agp").read_text().splitlines()
        self.agp = [line.split("\t") for line in lines if not line.startswith("#")]
        self.fasta = read_fasta(self.out / "scaffolds.fa")
        self.summary = json.loads((self.out / "summary.json").read_text())
        parts = [(line[5], int(line[6]) - 1, int(line[7])) for line in self.agp if line[4] == "W"]
        if "--break-misjoins" not in options:
            assert sorted(part[0] for part in parts) == sorted(n for n in draft if draft[n])
        if "--merge-overlaps" not in options:
            texts = dict.fromkeys(draft, "")
            for name, first, last in sorted(parts):
                assert first == len(texts[name]) < last
                texts[name] += draft[name][first:last]
            assert texts == draft
        assert self.fasta == self.rebuilt(draft) and not self.fasta.keys() & draft.keys()

    def rebuilt(self, draft):
        objects = {}
        for name, start, end, _, kind, *rest in self.agp:
            is_gap = kind != "W"
            part = "N" * int(rest[0]) if is_gap else draft[rest[0]][int(rest[1]) - 1 : int(rest[2])]
            objects[name] = objects.get(name, "") + (
                reverse_complement(part) if rest[3] == "-" else part
            )
            assert (int(start), int(end)) == (
                len(objects[name]) - len(part) + 1,
                len(objects[name]),
            )
        return objects

    def layout(self, name="r0_scaffold"):
        """Contigs with their strands, and gaps with their kinds."""
        lines = (line for line in self.agp if line[0] == name)
        return [line[5] + (line[8] if line[4] == "W" else line[4]) for line in lines]

    def order(self, name="r0_scaffold"):
        return [line[5] + line[8] for line in self.agp if line[0] == name and line[4] == "W"]

    def column(self, name):
        return {contig: row[name] for contig, row in self.rows.items()}
