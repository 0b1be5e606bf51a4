"""`chainer scaffold` beside RagTag and Ragout, on one reference and on three.

`held_out` has the species on which no rule of placement was tried. Keep it so: work on `tuning`.
"""

import gzip
import shlex
import sys
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np

from benchmarks import planted
from benchmarks.assembly import assembled
from benchmarks.harness import THREADS, Bench, Run

# For each species, REFERENCE:STRAIN. A strain with a * has a real draft. Any other is cut into one.
TUNING = {
    "ecoli": "DH1:K12* 536:K12* K12:536 536:DH1 DH1:536",
    "saureus": "N315:USA300* COL:USA300* JKD6008:USA300* RF122:USA300* USA300:JKD6008 N315:RF122"
    " RF122:JKD6008 COL:RF122 JKD6008:N315 RF122:N315 USA300:N315 N315:COL RF122:COL N315:JKD6008"
    " COL:JKD6008 USA300:RF122 JKD6008:RF122 JKD6008:COL COL:N315",
    "yeast": "S288C:SK1 paradoxus:SK1 SK1:S288C S288C:paradoxus",
    "mhc": "PGF:COX PGF:APD COX:PGF APD:COX",
    "encode": "human:baboon baboon:human marmoset:human human:marmoset",
}
HELD_OUT = {
    "hpylori": "G27:SJM180* ELS37:SJM180* Puno120:SJM180* G27:ELS37 SJM180:Puno120 Puno120:ELS37"
    " ELS37:G27 Puno120:G27 SJM180:G27 SJM180:ELS37 G27:Puno120 ELS37:Puno120",
    "vcholerae": "O1_biovar:H1* O1_Inaba:H1* O395:H1* O1_biovar:O395 H1:O1_biovar O395:O1_Inaba",
}
# The two further references are those that follow the first in this ring, the draft's own aside.
STRAINS = {
    "saureus": "COL N315 JKD6008 RF122 USA300",
    "yeast": "S288C SK1 paradoxus eubayanus",
    "hpylori": "G27 ELS37 Puno120 SJM180",
    "vcholerae": "O1_biovar O1_Inaba O395 H1",
}
RAGOUT_EXAMPLES = Path("/usr/share/doc/ragout/examples")  # Debian's ragout-examples.
GAP_SPACING = 50_000
CONTIGS = 50_000


class Case(NamedTuple):
    name: str
    references: list[Path]  # One, or three.
    draft: Path
    finished: Path


def _genome(bench: Bench, species: str, name: str) -> Path:
    if species != "vcholerae":
        return bench.genome(f"{species}/{name}")
    packed = "h1_contigs" if name == "H1_contigs" else f"references/{name}"
    plain = bench.scratch / f"{name}.fa"
    plain.write_bytes(
        gzip.decompress((RAGOUT_EXAMPLES / f"V.Cholerae/{packed}.fasta.gz").read_bytes())
    )
    return plain


def _cut(bench: Bench, finished: Path) -> Path:
    if not (draft := bench.scratch / f"{finished.stem}_cut.fa").exists():
        entries = finished.read_bytes().upper().split(b"\n>")
        records = [entry.partition(b"\n")[2].replace(b"\n", b"") for entry in entries]
        planted.write_fasta(draft, assembled(np.random.default_rng(1), records, GAP_SPACING))
    return draft


def cases(bench: Bench, listed: dict[str, str]) -> Iterator[Case]:
    for species, pairs in listed.items():
        for pair in pairs.split():
            first, strain = pair.rstrip("*").split(":")
            ring = [name for name in STRAINS.get(species, first).split() if name != strain]
            names = (ring[ring.index(first) :] + ring[: ring.index(first)])[:3]
            *references, finished = (_genome(bench, species, name) for name in (*names, strain))
            is_real = pair.endswith("*")
            draft = (
                _genome(bench, species, f"{strain}_contigs") if is_real else _cut(bench, finished)
            )
            yield Case(f"{draft.stem} on {first}", references, draft, finished)


def _ours(bench: Bench, references: list[Path], draft: Path, **options) -> Run:
    also = ["--also", ",".join(map(str, references[1:]))] * (len(references) > 1)
    words = references[0], draft, "-o", "scaffold", "--no-report", *also
    return bench.chainer("scaffold", *words, **options)


def _ragtag(bench: Bench, reference: Path, draft: Path, **options) -> Run:
    # RagTag finds its own scripts on the path.
    scripts = shlex.quote(str(Path(sys.executable).parent))
    files = shlex.join([str(reference), str(draft)])
    command = f'PATH={scripts}:"$PATH" ragtag.py scaffold -w -t {THREADS} -o ragtag {files}'
    return bench.shell(command, **options)


def _joins(bench: Bench, case: Case, agp: str = "scaffold/scaffolds.agp") -> Counter:
    return Counter(bench.judge("agp.py", case.finished, case.draft, agp))


def _told(joins: Counter) -> str:
    return f"{joins['right']} right, {joins['wrong']} wrong"


def _accuracy(bench: Bench, listed: dict[str, str]) -> None:
    totals, leads = {key: Counter() for key in ("ours", "RagTag", "one", "three")}, []
    for case in cases(bench, listed):
        _ours(bench, case.references[:1], case.draft, repeats=1)
        _ragtag(bench, case.references[0], case.draft, repeats=1)
        one, peer = _joins(bench, case), _joins(bench, case, "ragtag/ragtag.scaffold.agp")
        leads.append(one["right"] >= peer["right"] and one["wrong"] <= peer["wrong"])
        found, detail = {"ours": one, "RagTag": peer}, f"{_told(one)}; RagTag {_told(peer)}"
        if len(case.references) > 1:
            _ours(bench, case.references, case.draft, repeats=1)
            found |= {"one": one, "three": _joins(bench, case)}
            detail += f"; on three references {_told(found['three'])}"
        bench.figure(f"{case.name}: no worse than RagTag", leads[-1], detail=detail)
        for key, joins in found.items():
            totals[key].update(joins)
    ours, peer, one, three = totals.values()
    bench.figure("Share of drafts no worse than RagTag", np.mean(leads), at_least=0.9)
    bench.figure("  right joins in all", ours["right"], at_least=peer["right"])
    bench.figure("  wrong joins in all", ours["wrong"], at_most=peer["wrong"])
    share, peer_share = (each["placed"] / len(leads) for each in (ours, peer))
    bench.figure("  mean share placed", share, detail=f"RagTag {peer_share:.4f}")
    bench.figure("Three references: right joins", three["right"], at_least=one["right"])
    bench.figure("  wrong joins", three["wrong"], at_most=one["wrong"] / 2)


def tuning(bench: Bench) -> None:
    _accuracy(bench, TUNING)


def held_out(bench: Bench) -> None:
    _accuracy(bench, HELD_OUT)


def beside_ragout(bench: Bench, case: Case) -> None:
    """Ragout keeps contigs whole, as we do and as the judge needs."""
    genomes = {f"g{number}": path for number, path in enumerate([case.draft, *case.references])}
    lines = [".target = g0", f".references = {','.join(list(genomes)[1:])}"]
    lines += (f"{name}.fasta = {path}" for name, path in genomes.items())
    (bench.scratch / "recipe").write_text("\n".join(lines) + "\n")
    words = "recipe", "-o", "ragout", "--overwrite", "--solid-scaffolds", "-t", THREADS
    peer = bench.peer("ragout", *words, repeats=1)
    ours = _ours(bench, case.references, case.draft)
    found, theirs = _joins(bench, case), _joins(bench, case, "ragout/g0_scaffolds.agp")
    bench.ratio(f"{case.name} and two more: time over Ragout's", ours, peer)
    for kind in ("right", "wrong", "placed"):
        bench.figure(f"  {kind}", found[kind], detail=f"Ragout {theirs[kind]}")


def ragout(bench: Bench) -> None:
    real = {"saureus": "N315:USA300*", "hpylori": "G27:SJM180*", "vcholerae": "O1_biovar:H1*"}
    for case in cases(bench, real):
        beside_ragout(bench, case)


def speed(bench: Bench) -> None:
    """Fly chr2R with its real repeats, and that with the other eukaryotes' sequence."""
    parts = "fly/chr2R", "yeast/S288C", "yeast/eubayanus", "mhc/PGF", "encode/human"
    for count, divergence in ((1, 0.001), (1, 0.01), (1, 0.03), (len(parts), 0.01)):
        rng, reference = np.random.default_rng(1), bench.scratch / "large.fa"
        reference.write_bytes(b"".join(bench.genome(name).read_bytes() for name in parts[:count]))
        entries = (e.partition(b"\n")[2] for e in reference.read_bytes().upper().split(b"\n>"))
        letters = (np.frombuffer(entry.replace(b"\n", b""), np.uint8) for entry in entries)
        records = [planted.diverged(rng, each, divergence)[0].tobytes() for each in letters]
        contigs = assembled(rng, records, GAP_SPACING)
        draft = planted.write_fasta(bench.scratch / "large_cut.fa", contigs)
        name = f"{sum(map(len, records)) / 1e6:.0f} Mbp at {divergence:.1%}: time over RagTag's"
        ours, peer = _ours(bench, [reference], draft), _ragtag(bench, reference, draft)
        bench.ratio(name, ours, peer, at_most=0.5)


def many_contigs(bench: Bench) -> None:
    rng, reference = np.random.default_rng(1), bench.genome("fly/chr2R")
    letters = planted.diverged(rng, planted.read_letters(reference), 0.01)[0]
    whole = planted.write_fasta(bench.scratch / "one_piece.fa", {"whole": letters})
    cut = planted.write_fasta(
        bench.scratch / "contigs.fa", planted.contigs_of(rng, letters, CONTIGS)
    )
    for command in ("compare", "scaffold"):
        one, many = (
            bench.chainer(command, reference, draft, "-o", f"many_{command}", "--no-report")
            for draft in (whole, cut)
        )
        bench.ratio(f"{command}, {CONTIGS:,} contigs: time over one piece's", many, one, at_most=3)
    lines = map(str.split, (bench.scratch / "many_scaffold/scaffolds.agp").read_text().splitlines())
    order = [
        int(line[5].removeprefix("contig"))
        for line in lines
        if line[0].endswith("_scaffold") and line[4] == "W"
    ]
    bench.figure("  share of the contigs placed", len(order) / CONTIGS)
    bench.figure("  joins out of order", int(np.sum(np.diff(order) < 0)))


def run(bench: Bench) -> None:
    for part in (tuning, held_out, speed, many_contigs, ragout):
        part(bench)
