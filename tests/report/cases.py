"""Small tasks with known answers, whose names would be markup if they were not kept as text."""

from itertools import count, islice
from urllib.parse import quote

import numpy as np

from chainer_core.cli.main import main
from tests.support import mutated, random_bases, reverse_complement, write_fasta

GENOME = "<b id=made>$x^{$&amp;"
RECORD = "</script><img/src=x/onerror=alert(1)>"
LABEL = "<i>$a_{$%{x}株"  # Short enough for an axis.
CDNAS = ("whole", "again", RECORD, "other", "stray")


def run(command, *words, folder):
    assert main([command, *map(str, words), "-o", str(folder), "--threads", "1"]) == 0
    return folder


def comparison(folder):
    """A reference of 60 kb, and two genomes.

    The first differs at 2%, has 20-30 kb inverted and lacks 45-48 kb. The second is two records:
    the reference's last 25 kb, and the reverse complement of the rest.
    """
    rng = np.random.default_rng(1)
    text = random_bases(rng, 60_000)
    moved = text[:20_000] + reverse_complement(text[20_000:30_000]) + text[30_000:45_000]
    return [
        write_fasta(folder / "ref.fa", {"chr": text}),
        write_fasta(folder / f"{GENOME}.fa", {RECORD: mutated(rng, moved + text[48_000:], 0.02)}),
        write_fasta(
            folder / "cut.fa", {LABEL: text[35_000:], "first": reverse_complement(text[:35_000])}
        ),
    ]


def draft(folder):
    """A reference of 30 kb, its three thirds out of order, and two contigs that have no place."""
    rng = np.random.default_rng(2)
    text = random_bases(rng, 30_000)
    contigs = {
        "third": text[20_000:],
        RECORD: random_bases(rng, 3000),
        "first": reverse_complement(text[:10_000]),
        "inside": text[12_000:13_000],
        LABEL: text[10_000:20_000],
    }
    return [write_fasta(folder / "ref.fa", [text]), write_fasta(folder / f"{GENOME}.fa", contigs)]


def genes(folder):
    """A gene on the minus strand whose middle exon a cDNA skips, another gene, and a stray cDNA.

    The first gene's exons are at 1000-1300, 3300-3450 and 4450-4850.
    """
    rng = np.random.default_rng(4)
    first, second, third, other = (random_bases(rng, size) for size in (400, 150, 300, 500))
    introns = [f"GTAAGT{random_bases(rng, size - 12)}TTTCAG" for size in (1000, 2000)]
    gene = reverse_complement(first + introns[0] + second + introns[1] + third)
    genome = (
        random_bases(rng, 1000) + gene + random_bases(rng, 1000) + other + random_bases(rng, 50)
    )
    cdnas = [first + second + third] * 2 + [first + third, other, random_bases(rng, 300)]
    return [
        write_fasta(folder / f"{GENOME}.fa", {LABEL: genome}),
        write_fasta(folder / "c.fa", dict(zip(CDNAS, cdnas, strict=True))),
    ]


def pair(folder):
    return comparison(folder)[:2]


def circles(folder):
    """A circle of 40 kb, and one in which its first 3 kb and last 4 kb are inverted together.

    That is written on the strand on which those read forward."""
    text = random_bases(np.random.default_rng(5), 40_000)
    genome = text[:3000] + reverse_complement(text[3000:-4000]) + text[-4000:]
    return [write_fasta(folder / "ref.fa", [text]), write_fasta(folder / "turned.fa", [genome])]


# Two clades, whose names alternate. A genome differs from its clade's ancestor by so many SNPs.
CLADES = [
    {GENOME: 1, "b": 2, "d": 5, "f": 9, "it's": 14},
    {"a": 0, "c": 3, "e": 7, "g" * 40: 12, "=h": 18},
]


def outbreak(folder, gains=True):
    """Genomes of 6 kb, with a SNP at 50. The clades are 30 SNPs apart, and the
    second has 1 kb more at 5,500. `a` comes first."""
    rng = np.random.default_rng(6)
    text, island, sites = (
        random_bases(rng, 6000),
        random_bases(rng, 1000),
        (50 + 50 * (37 * i % 107) for i in count()),
    )

    def changed(letters, snps):
        letters = list(letters)
        for at in islice(sites, snps):
            letters[at] = reverse_complement(letters[at])
        return "".join(letters)

    ancestors = changed(text, 30), text[:5500] + island * gains + text[5500:]
    paths = [
        write_fasta(folder / f"{name}.fa", {LABEL: changed(ancestor, snps)})
        for ancestor, clade in zip(ancestors, CLADES, strict=True)
        for name, snps in clade.items()
    ]
    return sorted(paths, key=lambda path: path.stem != "a")


def clones(folder):
    return outbreak(folder, gains=False)


def odd(folder):
    rng = np.random.default_rng(9)
    texts = dict(
        zip("abcn", [random_bases(rng, 900)] * 2 + [random_bases(rng, 700), "NNN"], strict=True)
    )
    return [write_fasta(folder / f"{name}.fa", [text, ""]) for name, text in texts.items()]


def arrays(folder):
    """A reference with five copies of 120 bases at 4,000, and a genome with eight."""
    rng = np.random.default_rng(7)
    left, unit, right = (random_bases(rng, size) for size in (4000, 120, 9000))
    genomes = {
        "ref": left + 5 * unit + right,
        GENOME: left + 8 * unit + right[:3000] + right[3070:],
    }
    return [write_fasta(folder / f"{name}.fa", {RECORD: text}) for name, text in genomes.items()]


def annotated(folder):
    """Four genes of 600 bases, 2,600 apart from 2,000 on. In the genome, the first is the same, the
    second has another residue, the third a stop, and the last is gone."""
    rng = np.random.default_rng(8)
    codons = [a + b + c for a in "ACG" for b in "ACGT" for c in "ACGT"]
    coding = [
        f"ATG{''.join(rng.choice(codons, 99))}CAA{''.join(rng.choice(codons, 98))}TAA"
        for _ in range(4)
    ]
    spacers = [random_bases(rng, 2000) for _ in range(5)]
    text = "".join(map(str.__add__, spacers, [*coding, ""]))
    genome = f"{text[:4900]}G{text[4901:7500]}T{text[7501:9700]}{text[10_500:]}"
    lines = ["##gff-version 3"]
    for number, name in enumerate(("same", "ACT1", quote(RECORD), "gone"), 1):
        place = f"{2600 * number - 599}\t{2600 * number}\t.\t+"
        lines.append(f"chr\t.\tgene\t{place}\t.\tID=g{number};Name={name}")
        lines.append(f"chr\t.\tCDS\t{place}\t0\tID=c{number};Parent=g{number}")
    (folder / "genes.gff3").write_text("\n".join(lines) + "\n")
    paths = [
        write_fasta(folder / f"{n}.fa", {"chr": t}) for n, t in (("ref", text), (GENOME, genome))
    ]
    return [*paths, "--annotation", folder / "genes.gff3"]
