"""Every command on small, awkward genomes: what must hold of its results, whatever they are."""

import json
import re
from collections import Counter
from urllib.parse import unquote

import numpy as np
import pytest
import yaml
from Bio import AlignIO, SeqIO
from Bio.Seq import reverse_complement

from chainer_core import Results
from tests import awkward_genomes as awkward
from tests.awkward_genomes import pick, some_options
from tests.support import files_in, rows_of, write_fasta

QUICK = 8
SEEDS = [*range(QUICK), *(pytest.param(n, marks=pytest.mark.slow) for n in range(QUICK, 400))]
pytestmark = pytest.mark.parametrize("seed", SEEDS)

EVERY_TASK = {"parameters.yaml", "summary.json"}
ALIGNED = {"rearrangements.tsv", "identity.tsv", "regions.bed", "alignment.maf", "core.fa"}
ALIGNED |= {"variants.vcf", "permutations.txt", "breakpoints.tsv", "structural.vcf", "arrays.tsv"}
OF_MANY = {"full.fa", "snps.fa", "distances.tsv", "compared.tsv", "tree.nwk"}


def write_genomes(rng, folder, count):
    """The genomes in upper case, by their names, and their files."""
    names = rng.permutation(awkward.ODD_GENOME_NAMES).tolist()
    genomes = dict(zip(names, awkward.awkward_genomes(rng, count), strict=False))
    paths = [write_fasta(folder / f"{name}.fa", records) for name, records in genomes.items()]
    upper = {name: {r: text.upper() for r, text in each.items()} for name, each in genomes.items()}
    return upper, paths


def few_matches(options, paths):
    """With no limit, the satellites of three genomes share millions of short matches."""
    unlimited = {"thesis", "--max-occurrences", "--max-matches"} & set(options)
    return ["--max-occurrences", 4] if unlimited and len(paths) > 2 else []


def run_task(run, folder, seed, *words):
    """The text of each result file, which neither threads nor shards may change."""
    run(*words, "--no-report", "-o", folder / "one", "--threads", 1)
    report = ["--no-report"] * (seed % 16 != 15)
    run(*words, *report, "-o", folder / "two", "--threads", 3, "--index-memory", 1)
    files, again = files_in(folder / "one"), files_in(folder / "two")
    assert all(again[name] == files[name] for name in files.keys() - {"parameters.yaml"})
    json.loads(files["summary.json"], parse_constant=pytest.fail)
    results = Results(folder / "one")
    assert results.parameters and all(results[name].columns for name in results.tables)
    return {name: content.decode() for name, content in files.items()}


def unguarded(cell):
    return cell.removeprefix("'")


def spelled(records, name, start, end, strand="+"):
    assert 0 <= int(start) <= int(end) <= len(records[name])
    text = records[name][int(start) : int(end)]
    return reverse_complement(text) if strand == "-" else text


def sides_of(row, genomes):
    return [
        spelled(
            records,
            unguarded(row[f"seq{n}"]),
            *(row[f"{c}{n}"] for c in ("start", "end", "strand")),
        )
        for n, records in enumerate(genomes, 1)
        if row[f"start{n}"] != "."
    ]


def check_chains(text, genomes):
    sides = [f"{c}{n + 1}" for n in range(len(genomes)) for c in ("seq", "start", "end", "strand")]
    assert text.split()[: 3 + len(sides)] == ["chain", "score", "fragments", *sides]
    rows = rows_of(text)
    scores = [float(row["score"]) for row in rows]
    assert scores == sorted(scores, reverse=True) and np.isfinite(scores).all()
    for row in rows:
        assert row["strand1"] == "+" and all(sides_of(row, genomes))


def check_paf(text, reference, query):
    for row in (line.split("\t") for line in text.splitlines()):
        first = spelled(reference, unquote(row[5]), row[7], row[8])
        second = spelled(query, unquote(row[0]), row[2], row[3], row[4])
        [cigar] = (tag[5:] for tag in row[12:] if tag.startswith("cg:Z:"))
        columns = "".join(op * int(n) for n, op in re.findall(r"([1-9]\d*)([=XID])", cigar))
        pairs = zip(
            (a for a, op in zip(first, columns.replace("I", ""), strict=True) if op != "D"),
            (b for b, op in zip(second, columns.replace("D", ""), strict=True) if op != "I"),
            strict=True,
        )
        assert "".join("X="[a == b and a in "ACGT"] for a, b in pairs) == re.sub(
            "[ID]", "", columns
        )
        assert (int(row[9]), int(row[10])) == (columns.count("="), len(columns))
        assert first and second and not re.search(r"([=XID])\d+\1", cigar)


def check_ucsc_chain(text, reference, query):
    for chain in text.split("\n\n")[:-1]:
        head, *lines = (line.split() for line in chain.splitlines())
        steps = np.array([[*line, 0, 0][:3] for line in lines], int)
        assert steps[:, 0].all()
        assert steps[:, [0, 1]].sum() == len(spelled(reference, unquote(head[2]), *head[5:7]))
        assert steps[:, [0, 2]].sum() == len(spelled(query, unquote(head[7]), *head[10:12]))


def check_maf(path, genomes):
    genomes, used = {name.replace(" ", "_"): each for name, each in genomes.items()}, Counter()
    for block in AlignIO.parse(path, "maf"):
        assert unquote(block[0].id).partition(".")[0] == next(iter(genomes))
        assert all(set(column) != {"-"} for column in zip(*block, strict=True))
        for row in block:
            genome, _, record = unquote(row.id).partition(".")
            start, size, strand = (row.annotations[key] for key in ("start", "size", "strand"))
            start = start if strand == 1 else row.annotations["srcSize"] - start - size
            text = spelled(genomes[genome], record, start, start + size, " +-"[strand])
            assert text and str(row.seq).replace("-", "") == text
            used.update((row.id, at) for at in range(start, start + size))
    assert set(used.values()) <= {1}


def check_vcf(text, reference):
    rows = [line.split("\t") for line in text.splitlines() if not line.startswith("#")]
    for record, position, _, ref, alts, *_ in rows:
        start = int(position) - 1
        bases = spelled(reference, unquote(record), start, start + len(ref))
        assert ref == re.sub("[^ACGT]", "N", bases) and ref not in alts.split(",")
        assert re.fullmatch("[ACGTN]+(,[ACGTN]+)*", alts)
    places = [(list(reference).index(unquote(row[0])), int(row[1])) for row in rows]
    assert places == sorted(places)


def check_regions(text, genomes):
    reached = Counter()
    for record, start, end, _, _, _, genome, *_ in (line.split("\t") for line in text.splitlines()):
        key = unguarded(genome), unquote(record)
        assert reached[key] == int(start) < int(end)
        reached[key] = int(end)
    assert reached == {(g, r): len(t) for g in genomes for r, t in genomes[g].items() if t}


def check_rearrangements(text, genomes, circular):
    assert text.startswith("genome\tkind\tref_seq\tref_start\tref_end\tseq\tstart\tend")
    for row in rows_of(text):
        for prefix, genome in ("ref_", next(iter(genomes))), ("", unguarded(row["genome"])):
            length = len(genomes[genome][unguarded(row[f"{prefix}seq"])])
            start, end = int(row[f"{prefix}start"]), int(row[f"{prefix}end"])
            assert 0 <= start <= end <= length + start * circular


def test_compare(run, tmp_path, seed):
    rng = np.random.default_rng([0, seed])
    genomes, paths = write_genomes(rng, tmp_path, pick(rng, [2, 2, 3, 4]))
    (_, reference), *others = genomes.items()
    options = some_options(rng, awkward.COMPARE_OPTIONS)
    options += [
        flag for flag in ("--circular", "--no-align", "--mode=global") if rng.random() < 0.3
    ]
    options += few_matches(options, paths)
    files = run_task(run, tmp_path, seed, "compare", *paths, *options)
    aligned = "--no-align" not in options
    kinds = ["chains.tsv", *["paf", "vcf", "chain", "callable.bed"] * aligned]
    expected = {f"pairs/{name}.{kind}" for name, _ in others for kind in kinds}
    expected |= EVERY_TASK | {"chains.tsv", "blocks.tsv"} | (ALIGNED if aligned else set())
    expected |= OF_MANY if aligned and len(others) > 1 else set()
    assert set(map(unquote, files)) == expected
    files = {unquote(name): text for name, text in files.items()}
    check_chains(files["chains.tsv"], genomes.values())
    check_chains(files["blocks.tsv"], genomes.values())
    for name, query in others:
        check_chains(files[f"pairs/{name}.chains.tsv"], [reference, query])
        if aligned:
            check_paf(files[f"pairs/{name}.paf"], reference, query)
            check_ucsc_chain(files[f"pairs/{name}.chain"], reference, query)
            check_vcf(files[f"pairs/{name}.vcf"], reference)
    if aligned:
        check_maf(tmp_path / "one/alignment.maf", genomes)
        check_vcf(files["variants.vcf"], reference)
        check_regions(files["regions.bed"], genomes)
        check_rearrangements(files["rearrangements.tsv"], genomes, "--circular" in options)
        assert len({len(row) for row in SeqIO.parse(tmp_path / "one/core.fa", "fasta")}) <= 1
        for row in rows_of(files["identity.tsv"]):
            fractions = (row[key] for key in ("identity", "ref_aligned", "aligned", "divergence"))
            assert all(cell == "." or 0 <= float(cell) <= 1 for cell in fractions)


def test_scaffold(run, tmp_path, seed):
    rng = np.random.default_rng([1, seed])
    genomes, paths = write_genomes(rng, tmp_path, 2)
    _, draft = genomes.values()
    options = some_options(rng, awkward.SCAFFOLD_OPTIONS) + ["--circular"] * (seed % 2)
    files = run_task(run, tmp_path, seed, "scaffold", *paths, *options)
    own = {"scaffolds.agp", "scaffolds.fa", "placements.tsv", "regions.bed"}
    assert files.keys() == EVERY_TASK | own
    check_regions(files["regions.bed"], genomes)
    objects, used = {}, []
    for row in (line.split("\t") for line in files["scaffolds.agp"].splitlines() if line[0] != "#"):
        part = "N" * (int(row[2]) - int(row[1]) + 1)
        if row[4] == "W":
            used.append(unquote(row[5]) if row[5] not in draft else row[5])
            part = spelled(draft, used[-1], int(row[6]) - 1, row[7], row[8])
            assert len(part) == len(draft[used[-1]])
        objects[row[0]] = objects.get(row[0], "") + part
        assert part and len(objects[row[0]]) == int(row[2]) == int(row[1]) + len(part) - 1
    assert sorted(used) == sorted(name for name in draft if draft[name])
    written = SeqIO.parse(tmp_path / "one/scaffolds.fa", "fasta")
    assert {record.id: str(record.seq).upper() for record in written} == objects
    assert [unguarded(row["contig"]) for row in rows_of(files["placements.tsv"])] == list(draft)


def test_map(run, tmp_path, seed):
    rng = np.random.default_rng([2, seed])
    genomes, paths = write_genomes(rng, tmp_path, 1)
    [genome] = genomes.values()
    cdnas = awkward.awkward_cdnas(rng, genome)
    paths.append(write_fasta(tmp_path / "cdnas.fa", cdnas))
    files = run_task(run, tmp_path, seed, "map", *paths, *some_options(rng, awkward.MAP_OPTIONS))
    for name in "mappings.bed", "isoforms.bed":
        for row in (line.split("\t") for line in files[name].splitlines()):
            span = len(spelled(genome, unquote(row[0]), row[1], row[2]))
            sizes, starts = (np.array(cell.strip(",").split(","), int) for cell in row[10:])
            edges = np.stack([starts, starts + sizes], axis=1).ravel()
            assert (edges[0], edges[-1]) == (0, span) and (np.diff(edges) > 0).all()
    for row in (line.split("\t") for line in files["mappings.gff3"].splitlines() if line[0] != "#"):
        name, start, end, *_ = re.search("Target=([^;]+)", row[8])[1].split(" ")
        assert spelled(genome, unquote(row[0]), int(row[3]) - 1, row[4])
        assert spelled(cdnas, unquote(name), int(start) - 1, end)
    rows = rows_of(files["clusters.tsv"]) + rows_of(files["unmapped.tsv"])
    assert sorted(unguarded(row["cdna"]) for row in rows) == sorted(cdnas)


def test_matches_and_their_chains(run, tmp_path, seed):
    rng = np.random.default_rng([3, seed])
    genomes, paths = write_genomes(rng, tmp_path, pick(rng, [2, 2, 3]))
    options = some_options(rng, awkward.MATCH_OPTIONS) + ["--max-occurrences=4"] * (len(paths) > 2)
    table = run("matches", *paths, *options, "--threads", 1)
    assert table == run("matches", *paths, *options, "--threads", 3, "--index-memory", 1)
    for row in rows_of(table):
        [text] = set(sides_of(row, genomes.values()))
        assert len(text) == int(row["weight"]) and set(text) <= set("ACGT")
    (tmp_path / "matches.tsv").write_text(table)
    options = some_options(rng, awkward.CHAIN_OPTIONS)
    check_chains(run("chain", tmp_path / "matches.tsv", *options), genomes.values())
    assert yaml.safe_load(run("estimate", *paths, *some_options(rng, awkward.ESTIMATE_OPTIONS)))


def test_repeats_and_find(run, tmp_path, seed):
    rng = np.random.default_rng([4, seed])
    genomes, [path] = write_genomes(rng, tmp_path, 1)
    [genome] = genomes.values()
    length = some_options(
        rng, {"--min-length": [6, 33, 1 << 48]} | {"--threads": [1], "--max-rows": [1 << 48]}
    )
    for row in rows_of(run("repeats", path, "--strand", "both", *length)):
        assert len(set(sides_of(row, [genome, genome]))) == 1
    for kind in "supermaximal", "tandem", "tandem --runs", "unique", "unique --strand both", "lz":
        for row in rows_of(run("repeats", path, "--kind", *kind.split(), *length)):
            text = spelled(genome, unguarded(row["seq"]), row["start"], row["end"])
            assert re.fullmatch("[ACGT]+", text)
    patterns = awkward.awkward_cdnas(rng, genome)
    found = run("find", path, write_fasta(tmp_path / "patterns.fa", patterns))
    for record, start, end, name, _, strand in (line.split("\t") for line in found.splitlines()):
        assert spelled(genome, unquote(record), start, end, strand) == patterns[unguarded(name)]
