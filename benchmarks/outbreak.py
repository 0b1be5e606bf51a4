"""Collections of close genomes: an outbreak with known SNPs, a thousand bacteria, and viruses."""

import json
from pathlib import Path

import numpy as np
from Bio import Phylo, SeqIO

from benchmarks.harness import Bench
from tests.simulated_outbreak import Outbreak, as_draft, codes_of, outbreak

SNP_FILES = "--only", "variants.vcf,snps.fa,distances.tsv,tree.nwk"
_BASES_PER_CONTIG = 50_000


def _write(path: Path, records: dict[str, bytes]) -> Path:
    path.write_bytes(b"".join(b">%b\n%b\n" % (name.encode(), own) for name, own in records.items()))
    return path


def _ancestor(bench: Bench) -> tuple[Path, np.ndarray]:
    """The chromosome of S. aureus COL."""
    letters = bytes(next(SeqIO.parse(bench.genome("saureus/COL"), "fasta")).seq)
    return _write(bench.scratch / "COL.fa", {"chromosome": letters}), codes_of(letters)


def isolates(bench: Bench, count: int, folder: str) -> tuple[Path, Path, Outbreak]:
    """The reference and a folder of its descendants, of which every second is a draft."""
    (reference, codes), rng = _ancestor(bench), np.random.default_rng(count)
    truth, place = outbreak(rng, codes, count, 3), bench.empty_folder(folder)
    for isolate in range(count):
        letters = truth.letters(isolate)
        changed = np.append(truth.snps[isolate], truth.deletions[isolate])
        cuts = rng.integers(len(letters), size=len(letters) // _BASES_PER_CONTIG)
        cuts = [cut for cut in cuts if np.abs(changed - cut).min(initial=1_000) > 300]
        records = as_draft(rng, letters, cuts) if isolate % 2 else {"chromosome": letters}
        _write(place / f"i{isolate:04}.fa", records)
    return reference, place, truth


def _matrix(path: Path, names: list[str]) -> np.ndarray:
    header, *rows = (line.split("\t") for line in path.read_text().splitlines())
    order = [header.index(name) - 1 for name in names]
    return np.array([row[1:] for row in rows], np.int64)[np.ix_(order, order)]


def _branches_missing(path: Path, truth: Outbreak, names: list[str]) -> int:
    numbers = {name: number for number, name in enumerate(names)}
    everyone, found = frozenset(numbers.values()), set()
    for clade in Phylo.read(path, "newick").find_clades():
        own = frozenset(
            numbers[leaf.name] for leaf in clade.get_terminals() if leaf.name in numbers
        )
        found |= {own, everyone - own}
    return len(set(truth.clades) - found)


def _visible_distances(truth: Outbreak, names: list[str], drafts: Path) -> np.ndarray:
    """The true SNPs at the sites that both isolates' files hold, found by a flank."""
    sites = np.unique(np.concatenate(truth.snps))
    has = np.array([np.isin(sites, own) for own in truth.snps])
    known = np.ones(has.shape, bool)
    complement = bytes.maketrans(b"ACGT", b"TGCA")
    for isolate in range(1, len(names), 2):
        text = (drafts / f"{names[isolate]}.fa").read_bytes()
        text += text.translate(complement)[::-1]
        letters = np.frombuffer(b"ACGT", np.uint8)[truth.codes(isolate)].tobytes()
        known[isolate] = [
            letters[s - 24 : s + 1] in text or letters[s : s + 25] in text for s in sites
        ]
    return ((has[:, None] != has) & known[:, None] & known).sum(axis=2)


def simulated(bench: Bench) -> None:
    """Sixty isolates, the real N315 as an outgroup, and one that has imported 20 kbp at 2%."""
    reference, folder, truth = isolates(bench, 60, "outbreak")
    names, rng = [f"i{isolate:04}" for isolate in range(60)], np.random.default_rng(1)
    codes, start = truth.codes(0), int(truth.free[len(truth.free) // 2])
    imported = start + np.flatnonzero(rng.random(20_000) < 0.02)
    codes[imported] ^= 1
    _write(folder / "recombinant.fa", {"chromosome": truth.letters(0, codes)})
    outgroup, out = bench.genome("saureus/N315"), bench.scratch / "outbreak.out"
    only = "--only", f"{SNP_FILES[1]},full.fa,blocks.tsv"
    bench.chainer("compare", reference, folder, outgroup, "-o", out, *only, repeats=1)
    found = _matrix(out / "distances.tsv", [*names, "recombinant"])
    wrong = found[:-1, :-1] != _visible_distances(truth, names, folder)
    bench.figure("Outbreak: clonal distances that are wrong", wrong.sum() // 2, at_most=0)
    bench.figure(
        "  SNPs of the import that are not marked",
        found[-1, 0],
        at_most=0,
        detail=f"of {len(imported)}",
    )
    marked = json.loads((out / "summary.json").read_bytes())["marked_snps"]
    bench.figure("  clonal SNPs that are marked", sum(marked[n]["all"] for n in names), at_most=0)
    bench.figure(
        "  the outgroup's SNPs that are marked", marked["N315"]["all"], detail=str(marked["N315"])
    )
    missing = _branches_missing(out / "tree.nwk", truth, names)
    bench.figure("  true branches with a SNP that the tree lacks", missing, at_most=0)
    bench.peer("snp-sites", "-o", "snp-sites.fa", out / "full.fa", repeats=1)
    ours, theirs = (
        [str(row.seq) for row in SeqIO.parse(path, "fasta")]
        for path in (out / "snps.fa", bench.scratch / "snp-sites.fa")
    )
    bench.figure(
        "  rows of snps.fa that differ from snp-sites'",
        np.sum(np.not_equal(ours, theirs)),
        at_most=0,
    )
    fast = bench.peer("fasttree", "-nt", "-quiet", out / "snps.fa", repeats=1).output
    bench.figure("  true branches that FastTree's lacks", _branches_missing(fast, truth, names))


def bacteria(bench: Bench) -> None:
    reference, folder, truth = isolates(bench, 1_000, "bacteria")
    files = sorted(folder.iterdir())
    ours = bench.chainer("compare", reference, folder, "-o", "bacteria.out", *SNP_FILES, repeats=1)
    peer = bench.peer("minimap2", "-t2", "-cx", "asm20", reference, files[0])
    bench.figure("1,000 S. aureus: MB", ours.megabytes, at_most=2_000)
    bench.figure(
        "  time for each, over minimap2's on one",
        ours.seconds / len(files) / peer.seconds,
        at_most=0.2,
        detail=f"{ours.seconds:.0f} s ({ours.cpu_seconds:.0f} CPU) against {peer.seconds:.2f} s",
    )
    tree, names = bench.scratch / "bacteria.out/tree.nwk", [path.stem for path in files]
    bench.figure(
        "  true branches that the tree lacks",
        _branches_missing(tree, truth, names),
        detail=f"of {len(truth.clades)}",
    )


def hundred(bench: Bench) -> None:
    reference, folder, _ = isolates(bench, 100, "bacteria")
    ours = bench.chainer("compare", reference, folder, "-o", "bacteria.out", *SNP_FILES, repeats=1)
    words = "-c", "-p", 2, "--skip-phylogeny", "-o", bench.empty_folder("parsnp") / "out"
    parsnp = bench.peer("parsnp", "-r", reference, "-d", folder, *words, repeats=1, cap=3600)
    bench.ratio("100 S. aureus: time over Parsnp's", ours, parsnp)


def viruses(bench: Bench) -> None:
    """Their sites change more than once, and a third have an amplicon of N."""
    rng = np.random.default_rng(1)
    truth, records = outbreak(rng, rng.integers(4, size=30_000), 5_000, 1.5, recurrent=True), {}
    for number in range(5_000):
        letters, gap = truth.letters(number), int(rng.integers(29_000))
        lost = 400 * (number % 3 == 1)
        records[f"v{number}"] = letters[:gap] + b"N" * lost + letters[gap + lost :]
    words = "compare", _write(bench.scratch / "viruses.fa", records), "--each-record", "-o", "v.out"
    ours = bench.chainer(*words, *SNP_FILES, repeats=1)
    bench.figure("5,000 viruses: MB", ours.megabytes, at_most=2_000)
    bench.figure("  CPU seconds", ours.cpu_seconds, at_most=240, detail=f"{ours.seconds:.0f} s")
    _write(bench.scratch / "viruses.fa", dict(list(records.items())[:1_000]))
    ours = bench.chainer(*words, repeats=1)
    bench.figure("1,000 with all outputs: seconds", ours.seconds, detail=f"{ours.megabytes:.0f} MB")


def run(bench: Bench) -> None:
    simulated(bench)
    bacteria(bench)
    hundred(bench)
    viruses(bench)
