"""Annotated genomes and their descendants with planted events, for the tests and the benchmark."""

from itertools import pairwise, product
from typing import NamedTuple

import numpy as np

from tests.simulated_genes import intron
from tests.support import random_bases, reverse_complement

STOPS = ("TAA", "TAG", "TGA")
SENSE = [codon for codon in map("".join, product("ACGT", repeat=3)) if codon not in STOPS]
EVENTS = ("frameshift", "early_stop", "deleted", "duplicated")
_GUARD = 12  # Bases around an exon that no indel touches.


class Model(NamedTuple):
    """A gene: its CDS, with the stop codon, along the forward strand."""

    name: str
    strand: str
    exons: list

    @property
    def span(self):
        return self.exons[0][0], self.exons[-1][1]

    @property
    def introns(self):
        return [(a[1], b[0]) for a, b in pairwise(self.exons)]

    @property
    def positions(self):
        forward = np.concatenate([np.arange(*exon) for exon in self.exons])
        return forward if self.strand == "+" else forward[::-1]

    def oriented(self, text):
        return text if self.strand == "+" else reverse_complement(text)

    def codons(self, text):
        bases = self.oriented("".join("".join(text[start:end]) for start, end in self.exons))
        return [bases[at : at + 3] for at in range(0, len(bases), 3)]

    def is_intact(self, text):
        first, *inner, last = self.codons(text)
        return first == "ATG" and last in STOPS and not set(inner) & set(STOPS)


def coding_sequence(rng, codons):
    return "ATG" + "".join(rng.choice(SENSE, codons - 2)) + "TAA"


def annotated_genome(rng, count, most_introns=3, spacer=400):
    """A text, and genes of 150 to 400 codons on both strands."""
    text, models = random_bases(rng, 2 * spacer), []
    for number in range(count):
        bases = coding_sequence(rng, int(rng.integers(150, 400)))
        cuts = rng.choice(np.arange(40, len(bases) - 40, 41), rng.integers(most_introns + 1), False)
        gene, exons = "", []
        for start, end in pairwise([0, *sorted(cuts), len(bases)]):
            gene += intron(rng, int(rng.integers(60, 300))) if start else ""
            exons.append((len(gene), len(gene := gene + bases[start:end])))
        if (strand := "+-"[rng.integers(2)]) == "-":
            exons = [(len(gene) - end, len(gene) - start) for start, end in exons[::-1]]
        models.append(
            Model(f"g{number}", strand, [(len(text) + a, len(text) + b) for a, b in exons])
        )
        text += models[-1].oriented(gene) + random_bases(rng, spacer)
    return text + random_bases(rng, spacer), models


def gff3(seq, models):
    lines = ["##gff-version 3"]
    for model in models:
        name, strand, done = model.name, model.strand, 0
        rows = [
            ("gene", *model.span, ".", f"ID={name};Name={name.upper()}"),
            ("mRNA", *model.span, ".", f"ID={name}.t;Parent={name}"),
            *(("exon", *exon, ".", f"Parent={name}.t") for exon in model.exons),
        ]
        for start, end in model.exons[:: 1 if strand == "+" else -1]:
            rows.append(("CDS", start, end, -done % 3, f"ID={name}.c;Parent={name}.t"))
            done += end - start
        lines += [
            f"{seq}\t.\t{kind}\t{start + 1}\t{end}\t.\t{strand}\t{phase}\t{attributes}"
            for kind, start, end, phase, attributes in rows
        ]
    return "\n".join(lines) + "\n"


def coding_exons(gff):
    """Each gene's CDS lines, in a file that was lifted from one of `gff3`."""
    exons = {}
    for cells in (line.split("\t") for line in gff.splitlines()):
        if len(cells) == 9 and cells[2] == "CDS":
            name = cells[8].partition("Parent=")[2].partition(";")[0].removesuffix(".t")
            exons.setdefault(name, []).append((int(cells[3]) - 1, int(cells[4])))
    return {name: sorted(own) for name, own in exons.items()}


def _diverged(rng, text, models, divergence):
    """What stands for each base. Every gene keeps its frame, its ends and its splice sites."""
    old = np.array(list(text), object)
    letters, coding = old.copy(), np.zeros(len(text), bool)
    for at in np.flatnonzero(rng.random(len(text)) < divergence):
        letters[at] = "ACGT".replace(old[at], "")[rng.integers(3)]
    for model in models:
        kept = [*model.positions[:3], *model.positions[-3:]]
        kept += [at for a, b in model.introns for at in (a, a + 1, b - 2, b - 1)]
        letters[kept] = old[kept]
        for start, end in model.exons:
            coding[max(start - _GUARD, 0) : end + _GUARD] = True
    while broken := [model for model in models if not model.is_intact(letters)]:
        for model in broken:
            stops = model.positions.reshape(-1, 3)[np.isin(model.codons(letters), STOPS)]
            letters[stops] = old[stops]
    for at in np.flatnonzero(~coding & (rng.random(len(text)) < divergence / 10)):
        size = int(rng.integers(1, 6))
        letters[at] += random_bases(rng, size)
        if rng.random() < 0.5:
            letters[at : at + size] = ""
    return letters


def _inner_codons(model):
    """The positions of the codons that lie in one exon, from a tenth of the gene to nine tenths."""
    codons = model.positions.reshape(-1, 3)
    codons = np.sort(codons[len(codons) // 10 : -len(codons) // 10], axis=1)
    return codons[codons[:, 2] - codons[:, 0] == 2]


def descendant(rng, text, models, divergence, each, inversions):
    """A text, the models in it, and the planted events by gene: so many of `each` kind.

    Events befall genes that overlap no other. Half of the duplications are tandem.
    """
    letters, depth = _diverged(rng, text, models, divergence), np.zeros(len(text), int)
    for model in models:
        depth[max(model.span[0] - 60, 0) : model.span[1] + 60] += 1
    lone = [m for m in models if depth[m.span[0] - 50 : m.span[1] + 50].max() == 1]
    chosen = rng.permutation(len(lone))
    events = {lone[n].name: EVENTS[i % 4] for i, n in enumerate(chosen[: 4 * each])}
    events |= {lone[n].name: "codon" for n in chosen[4 * each : 4 * each + len(lone) // 5]}
    between = np.flatnonzero(depth == 0)
    for model in lone:
        event, (start, end) = events.get(model.name), model.span
        codon = rng.choice(_inner_codons(model))
        if event == "frameshift" and rng.random() < 0.5:
            letters[codon[1]] += random_bases(rng, int(rng.choice([1, 2, 4])))
        elif event == "frameshift":
            letters[codon[: rng.integers(1, 3)]] = ""
        elif event == "early_stop":
            letters[codon] = list(model.oriented(rng.choice(STOPS)))
        elif event == "codon" and not {codon[0], codon[2] + 1} & set(np.ravel(model.exons)):
            letters[codon] = ""
        elif event == "deleted":
            letters[start - 50 : end + 50] = ""
        elif event == "duplicated":
            at = end + 49 if rng.random() < 0.5 else rng.choice(between)
            letters[at] += "".join(letters[start - 50 : end + 50])
    places = np.cumsum([0, *map(len, letters)])
    text, between = "".join(letters), places[between]
    models = [m._replace(exons=[(places[a], places[b]) for a, b in m.exons]) for m in models]
    inside = between[(between > models[0].span[0]) & (between < models[-1].span[1])]
    for low, high in np.sort(rng.choice(inside, 2 * inversions, False)).reshape(-1, 2):
        text = text[:low] + reverse_complement(text[low:high]) + text[high:]
        for number, model in enumerate(models):
            if low <= model.span[0] < high:
                exons = [(low + high - end, low + high - start) for start, end in model.exons[::-1]]
                models[number] = Model(model.name, "+-"[model.strand == "+"], exons)
    return text, models, {name: event for name, event in events.items() if event in EVENTS}


def named_events(rows):
    """The events that genes.tsv tells, by gene."""
    events = {r["gene"]: "duplicated" for r in rows if int(r["copies"]) > 1}
    return events | {
        r["gene"]: r["status"] for r in rows if r["status"] not in ("identical", "changed")
    }
