"""A simulated outbreak, with drafts, an outgroup and a recombinant, through `compare`."""

import gzip
import json
from types import SimpleNamespace

import numpy as np
import pytest
from Bio import Phylo, SeqIO

from chainer_core.cli.main import main
from tests.simulated_outbreak import as_draft, codes_of, outbreak
from tests.support import (
    files_in,
    mutated,
    random_bases,
    reverse_complement,
    rows_of,
    run_tool,
    write_fasta,
)

ISOLATES, IMPORT, MASK = 12, slice(50_000, 53_000), (20_000, 24_000)
SNP_FILES = "variants.vcf,full.fa,snps.fa,distances.tsv,compared.tsv,tree.nwk"


def compare(*words):
    assert main(["compare", *map(str, words)]) == 0


def matrix(path):
    return {
        row.pop("genome"): {n: int(v) for n, v in row.items()} for row in rows_of(path.read_text())
    }


def fasta(path):
    return {record.id: str(record.seq) for record in SeqIO.parse(path, "fasta")}


def summary_of(folder):
    return json.loads((folder / "summary.json").read_bytes())


@pytest.fixture(scope="module")
def made(tmp_path_factory):
    folder, rng = tmp_path_factory.mktemp("outbreak"), np.random.default_rng(5)
    ancestor = random_bases(rng, 120_000)
    truth = outbreak(rng, codes_of(ancestor.encode()), ISOLATES, 1.5)
    (genomes := folder / "genomes").mkdir()
    changed = np.concatenate(truth.snps + truth.deletions)
    cuts = truth.free[np.abs(truth.free[:, None] - changed).min(axis=1) > 200]
    for isolate in range(ISOLATES):
        letters = truth.letters(isolate)
        records = as_draft(rng, letters, rng.choice(cuts, 6), 20) if isolate % 2 else {"c": letters}
        write_fasta(genomes / f"i{isolate}.fa", {n: text.decode() for n, text in records.items()})
    write_fasta(genomes / "outgroup.fa", [mutated(rng, ancestor, 0.02, 0.001)])
    imported = mutated(rng, ancestor[IMPORT], 0.02)
    write_fasta(
        genomes / "recombinant.fa", [ancestor[: IMPORT.start] + imported + ancestor[IMPORT.stop :]]
    )
    write_fasta(genomes / "half.fa", [truth.letters(0).decode()[:60_000]])
    reference = write_fasta(folder / "ref.fa", {"chr": ancestor})
    compare(reference, genomes, "-o", folder / "out", "--only", f"{SNP_FILES},blocks.tsv")
    (folder / "mask.bed").write_text("chr\t{}\t{}\n".format(*MASK))
    masked = "--mask", folder / "mask.bed", "--only", SNP_FILES
    compare(reference, genomes, "-o", folder / "masked", *masked)
    return SimpleNamespace(folder=folder, out=folder / "out", truth=truth, ancestor=ancestor)


def test_clonal_distances_are_exact_beside_an_outgroup_and_half_a_genome(made):
    found, names = matrix(made.out / "distances.tsv"), [f"i{n}" for n in range(ISOLATES)]
    assert [[found[a][b] for b in names] for a in names] == made.truth.distances().tolist()
    assert found["recombinant"]["ref"] == found["half"]["i0"] == 0


def test_the_tree_has_every_branch_that_has_a_snp(made):
    tree = Phylo.read(made.out / "tree.nwk", "newick")
    tree.root_with_outgroup("outgroup")
    isolates = {f"i{number}": number for number in range(ISOLATES)}
    below = ([leaf.name for leaf in clade.get_terminals()] for clade in tree.find_clades())
    assert set(made.truth.clades) <= {
        frozenset(isolates[n] for n in own if n in isolates) for own in below
    }


def test_the_summary_names_the_import_the_outlier_and_what_shrinks_the_core(made):
    summary = summary_of(made.out)
    marked = {name: own for name, own in summary["marked_snps"].items() if own["all"]}
    snps = summary["identity"]["recombinant"]["snps"]
    assert marked == {"recombinant": {"all": snps, "repeat": 0, "dense": snps, "mask": 0}}
    assert summary["outliers"] == ["outgroup"]
    assert "Far from the rest: outgroup" in " ".join(summary["headline"])
    assert [warning.split()[:3] for warning in summary["warnings"]] == [["half", "lacks", "50%"]]
    distances = matrix(made.out / "distances.tsv")
    for name, nearest in summary["nearest"].items():
        assert nearest["snps"] == distances[name][nearest["genome"]]
    assert summary["nearest"]["half"]["snps"] == 0


@pytest.mark.parametrize("name", ["out", "masked"])
def test_the_matrices_the_rows_and_the_unmarked_genotypes_agree(made, name):
    folder = made.folder / name
    rows = {n: np.array(list(text)) for n, text in fasta(folder / "full.fa").items()}
    known = {n: np.isin(row, list("ACGT")) for n, row in rows.items()}
    for file, differ in (("distances.tsv", True), ("compared.tsv", False)):
        assert matrix(folder / file) == {
            a: {
                b: (known[a] & known[b] & ((rows[a] != rows[b]) | (not differ))).sum() for b in rows
            }
            for a in rows
        }
    form = r"%POS %REF,%ALT[ %SAMPLE:%GT:%FT]\n"
    changes = set()
    for line in run_tool("bcftools", "query", "-f", form, folder / "variants.vcf").splitlines():
        position, alleles, *cells = line.split()
        site, alleles = int(position) - 1, alleles.split(",")
        for sample, genotype, mark in (cell.split(":") for cell in cells if len(alleles[0]) == 1):
            if genotype == "." or mark not in (".", "PASS"):
                assert not known[sample][site]
            elif len(base := alleles[int(genotype)]) == 1:
                assert rows[sample][site] == base
                changes |= {(sample, site)} if genotype != "0" else set()
    differ = {n: np.flatnonzero(known[n] & (row != rows["ref"])) for n, row in rows.items()}
    assert changes == {(sample, site) for sample, sites in differ.items() for site in sites}
    assert all(own[slice(*MASK)].any() != (name == "masked") for own in known.values())
    lost = made.truth.deletions
    assert [(rows[f"i{n}"] == "-").sum() for n in range(ISOLATES)] == [3 * len(own) for own in lost]


@pytest.mark.parametrize("name", ["out", "masked"])
def test_snp_sites_finds_the_same_variable_and_constant_sites(made, name, tmp_path):
    folder = made.folder / name
    run_tool("snp-sites", "-o", tmp_path / "theirs.fa", folder / "full.fa")
    assert fasta(tmp_path / "theirs.fa") == fasta(folder / "snps.fa")
    constant = run_tool("snp-sites", "-C", folder / "full.fa").strip()
    assert constant == ",".join(map(str, summary_of(folder)["constant_sites"].values()))


def test_the_order_of_the_genomes_and_the_threads_change_no_tree(made, tmp_path):
    genomes = sorted((made.folder / "genomes").iterdir(), reverse=True)
    compare(made.folder / "ref.fa", *genomes, "-o", tmp_path, "--only", "tree.nwk", "--threads", 1)
    trees = (Phylo.read(folder / "tree.nwk", "newick") for folder in (tmp_path, made.out))
    ours, theirs = (
        {
            frozenset(leaf.name for leaf in c.get_terminals()): c.branch_length
            for c in t.find_clades()
        }
        for t in trees
    )
    assert ours == theirs


def test_the_drafts_breaks_cut_no_block_and_each_row_is_a_true_piece(made):
    blocks = rows_of((made.out / "blocks.tsv").read_text())
    assert len(blocks) <= 3  # Half a genome ends at one place, perhaps beside a draft's break.
    for number, name in enumerate(matrix(made.out / "distances.tsv"), 1):
        records = fasta(made.folder / f"genomes/{name}.fa") if name[0] == "i" else None
        for block in blocks if records else ():
            seq, start, end = (block[f"{key}{number}"] for key in ("seq", "start", "end"))
            piece = records[seq][int(start) : int(end)]
            piece = reverse_complement(piece) if block[f"strand{number}"] == "-" else piece
            whole = made.ancestor[int(block["start1"]) : int(block["end1"])]
            words = [piece[at : at + 20] in whole for at in range(0, len(piece) - 20, 20)]
            assert np.mean(words) > 0.95


def test_a_pair_gets_distances_only_on_request_and_compressed_files_hold_the_same(made, tmp_path):
    pair = made.folder / "ref.fa", made.folder / "genomes/outgroup.fa"
    compare(*pair, "-o", tmp_path / "plain", "--no-report")
    compare(*pair, "-o", tmp_path / "packed", "--no-report", "--compress")
    plain, packed = files_in(tmp_path / "plain"), files_in(tmp_path / "packed")
    assert not plain.keys() & set(SNP_FILES.split(",")[1:])
    opened = {
        n.removesuffix(".gz"): gzip.decompress(b) if ".gz" in n else b for n, b in packed.items()
    }
    assert opened == plain
    run_tool("tabix", "-p", "vcf", tmp_path / "packed/variants.vcf.gz")
    compare(*pair, "-o", tmp_path / "asked", "--only", "tree.nwk,snps.fa", "--compress")
    assert {"tree.nwk", "snps.fa.gz"} < files_in(tmp_path / "asked").keys()


def test_a_collapsed_repeat_and_another_copys_allele_are_marked_but_a_new_snp_is_not(tmp_path):
    rng = np.random.default_rng(2)
    element, flanks = random_bases(rng, 2_000), [random_bases(rng, 20_000) for _ in range(3)]

    def changed(at):
        return element[:at] + "ACGT".replace(element[at], "")[0] + element[at + 1 :]

    def genome(name, first, second):
        return write_fasta(tmp_path / name, [flanks[0] + first + flanks[1] + second + flanks[2]])

    genomes = [
        genome("ref.fa", element, changed(500)),
        genome("converted.fa", changed(500), changed(500)),
        genome("mutant.fa", changed(1_500), changed(500)),
        write_fasta(tmp_path / "draft.fa", [*flanks, changed(1_000)]),
    ]
    compare(*genomes, "-o", tmp_path / "out", "--only", "distances.tsv")
    marked = {n: own["repeat"] for n, own in summary_of(tmp_path / "out")["marked_snps"].items()}
    assert marked == {"converted": 1, "mutant": 0, "draft": 1}
    distances = matrix(tmp_path / "out/distances.tsv")["ref"]
    assert distances == {"ref": 0, "converted": 0, "mutant": 1, "draft": 0}
