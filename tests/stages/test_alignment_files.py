import gzip
from dataclasses import replace
from io import BytesIO, StringIO

import numpy as np
import pytest
from Bio import Align, AlignIO, SeqIO

from chainer_core.alignment.alignments import Alignments, Homology
from chainer_core.cli.main import main
from chainer_core.formats.alignments.aligned_fasta import write_aligned_fasta
from chainer_core.formats.alignments.maf import write_maf
from chainer_core.formats.stored import store
from chainer_core.formats.stored.summary import read_findings
from chainer_core.genome.alphabet import PADDING
from chainer_core.genome.genome import Genome
from chainer_core.genome.intervals import all_bases
from chainer_core.multiple.alignment import MultipleAlignment, arranged, of_pair
from chainer_core.multiple.blocks import projected_blocks
from chainer_core.multiple.homologues import runs_of
from chainer_core.multiple.layout import lay_out
from chainer_core.multiple.mapping import identity
from chainer_core.phylogeny.guide import Node, guide_text
from chainer_core.settings.compare import CompareSettings
from chainer_core.stages.alignment_files import joint_variants, pair_files
from chainer_core.stages.projection import multiple_alignment
from tests.multiple.checks import blocks_in
from tests.simulated_alignments import (
    aligned_relative,
    alignments_of,
    columns_of,
    exact_columns,
    expanded,
    repetitive_bases,
    with_unknowns,
)
from tests.support import (
    EXAMPLES,
    files_in,
    genome_of,
    mutated,
    random_bases,
    reverse_complement,
    rows_of,
    run_tool,
    write_fasta,
)

TEXT = "GATTACAGCTTGACCATGCA" * 5


def relative(text, cigar, start=0):
    columns = exact_columns(expanded(cigar), TEXT[start:], text)
    return text, alignments_of({"columns": columns, "starts": (start, 0)})


def run(folder, **relatives):
    """Run both stages on stored alignments, and return their findings."""
    store.save(folder / "ref", genome_of(TEXT, name="ref"))
    for name, (text, alignments) in relatives.items():
        store.save(folder / name, genome_of(text, name=name))
        store.save(folder / f"{name}.homology", Homology(alignments, alignments_of()))
    return run_stored(folder, list(relatives))


def alignment_of(folder, relatives):
    """One relative's map, or else the layouts that have each one's map with the reference."""
    if len(relatives) == 1:
        return {"selected": folder / f"{relatives[0]}.selected", "guide": None, "layouts": []}
    reference, node, nodes, paths = store.load(folder / "ref", Genome), "ref", [], []
    text, places = reference, identity(all_bases(reference))
    for name in relatives:
        genome, rows = (
            store.load(folder / name, Genome),
            store.load(folder / f"{name}.selected", Alignments),
        )
        pairs = places.inverted().then(runs_of(rows, reference, genome)[0])
        layout = lay_out(text, genome, pairs, pairs.lengths)
        text, places = genome_of(*("A" * n for n in layout.lengths)), places.then(layout.places[0])
        nodes.append(node := Node.of(node, name))
        order = 1 if node.genomes[0] == "ref" else -1
        paths.append(folder / node.key)
        store.save(paths[-1], replace(layout, places=layout.places[::order]))
    (folder / "guide").write_bytes(guide_text(nodes))
    return {"selected": None, "guide": folder / "guide", "layouts": paths}


def run_stored(folder, relatives):
    for name in relatives:
        kinds = ("homology", "selected", "differences", "paf", "chain", "vcf", "bed")
        paths = {kind: folder / f"{name}.{kind}" for kind in kinds}
        pair_files(genomes=[folder / "ref", folder / name], settings=CompareSettings(), **paths)
    genomes = [folder / name for name in ("ref", *relatives)]
    differences = [folder / f"{name}.differences" for name in relatives]
    findings = [folder / "identity.json", folder / "core.json"]
    joint_variants(
        reference=genomes[0],
        names=relatives,
        differences=differences,
        mask=None,
        samples={name: [number] for number, name in enumerate(relatives)},
        vcf=folder / "vcf",
        identity=folder / "identity",
        findings=findings[0],
    )
    multiple_alignment(
        **alignment_of(folder, relatives),
        shared=folder / "shared",
        maf=folder / "maf",
        core=folder / "core",
        findings=findings[1],
        settings=CompareSettings(),
        genomes=genomes,
        differences=differences,
    )
    return dict(zip(("headline", "warnings", "figures"), read_findings(findings), strict=True))


def test_identity_counts_a_gap_once_and_an_unknown_base_not_at_all(tmp_path):
    run(tmp_path, a=relative("CN" + TEXT[2:7] + TEXT[10:54] + "A" * 49, "7M3D44M"))
    (row,) = rows_of((tmp_path / "identity").read_text())
    assert row.pop("genome") == "a"
    expected = {"identity": 49 / 51, "ref_aligned": 0.5, "aligned": 0.5, "divergence": 1 / 50}
    assert {key: float(value) for key, value in row.items()} == pytest.approx(
        {**expected, "snps": 1, "indels": 1}
    )


def test_a_genome_that_hardly_aligns_is_named_and_kept_out_of_the_core_alone(tmp_path):
    findings = run(tmp_path, near=relative(TEXT[:90], "90M"), far=relative(TEXT[85:], "15M", 85))
    assert findings["warnings"] == ["far aligns to only 15.00% of ref, so core.fa leaves it out."]
    assert (tmp_path / "core").read_text() == f">ref\n{TEXT[:90]}\n>near\n{TEXT[:90]}\n"
    assert [len(block) for block in AlignIO.parse(tmp_path / "maf", "maf")] == [2, 3, 2]


def test_genomes_with_nothing_in_common_get_a_warning_for_their_empty_core(tmp_path):
    findings = run(tmp_path, a=relative(TEXT[:50], "50M"), b=relative(TEXT[50:], "50M", 50))
    assert "core.fa is empty" in findings["warnings"][0]
    assert findings["figures"]["core"] == {"genomes": [], "bases": 0, "ref_fraction": 0}


def test_unrelated_genomes_give_valid_empty_files_and_say_so(tmp_path):
    findings = run(tmp_path, a=("ACGT", alignments_of()))
    assert "unrelated" in findings["headline"][0]
    assert [(tmp_path / name).read_text() for name in ("core", "a.paf", "a.chain")] == [""] * 3
    assert list(AlignIO.parse(tmp_path / "maf", "maf")) == []
    for name in ("vcf", "a.vcf"):
        assert run_tool("bcftools", "view", "-H", tmp_path / name) == ""
    assert (tmp_path / "identity").read_text().splitlines()[1] == "a\t.\t0\t0\t.\t0\t0"


def compared(folder, texts, *options):
    paths = [write_fasta(folder / f"g{g}.fa", [text]) for g, text in enumerate(texts)]
    assert not main(
        ["compare", *map(str, paths), "-o", str(folder / "out"), "--no-report", *options]
    )
    return {name: text.decode() for name, text in files_in(folder / "out").items()}


def test_leaving_out_secondary_alignments_changes_the_paf_file_alone(tmp_path):
    rng = np.random.default_rng(0)
    repeat = random_bases(rng, 1500)
    text = repeat.join(random_bases(rng, 2000) for _ in range(3))
    texts = text, mutated(rng, text, 0.02)
    whole, primary = compared(tmp_path, texts), compared(tmp_path, texts, "--no-secondary")
    lines = whole["pairs/g1.paf"].splitlines()
    assert lines != primary["pairs/g1.paf"].splitlines() == [x for x in lines if "tp:A:P" in x]
    changed = {name for name in whole if whole[name] != primary[name]}
    assert changed == {"pairs/g1.paf", "parameters.yaml"}


def test_fifty_genomes_share_one_core_and_the_columns_of_an_element(tmp_path):
    rng = np.random.default_rng(1)
    left, element, right = (random_bases(rng, length) for length in (2000, 400, 2000))
    texts = [left + right]
    texts += [mutated(rng, left + element * (g % 2) + right, 0.03, 0.002) for g in range(1, 50)]
    texts[5] = reverse_complement(texts[5])
    files = compared(tmp_path, texts)
    core = AlignIO.read(StringIO(files["core.fa"]), "fasta")
    assert len(core) == 50 and core.get_alignment_length() > 3900
    block = max(AlignIO.parse(StringIO(files["alignment.maf"]), "maf"), key=lambda b: len(b[0]))
    letters = np.array([list(row.seq) for row in block])
    inserted = (letters[1::2, letters[0] == "-"] != "-").sum(axis=0)
    assert np.count_nonzero(inserted >= 23) >= 390


@pytest.mark.slow
def test_outside_readers_confirm_the_files_of_three_real_genomes(tmp_path):
    paths = [EXAMPLES / f"{name}.fa.gz" for name in ("G27", "ELS37", "Puno120")]
    out = tmp_path / "out"
    assert not main(["compare", *map(str, paths), "-o", str(out), "--no-report"])
    records = {}
    for path in paths:
        with gzip.open(path, "rt") as stream:
            records[path.name.split(".")[0]] = SeqIO.read(stream, "fasta")
    for block in Align.parse(out / "alignment.maf", "maf"):
        for row, places in zip(block.sequences, block.coordinates, strict=True):
            span = slice(places.min(), places.max())
            assert row.seq[span] == records[row.id.split(".")[0]].seq[span]
    SeqIO.write(records.pop("G27"), fasta := tmp_path / "G27.fa", "fasta")
    packed, lines = tmp_path / "v.bcf", run_tool("bcftools", "view", "-H", out / "variants.vcf")
    run_tool("bcftools", "norm", "-c", "e", "-f", fasta, "-Ob", "-o", packed, out / "variants.vcf")
    run_tool("bcftools", "index", packed)
    assert run_tool("bcftools", "view", "-H", packed) == lines
    for name, record in records.items():
        text = run_tool("bcftools", "consensus", "-s", name, "-f", fasta, packed)
        consensus, chains = (
            "".join(text.split("\n")[1:]),
            Align.parse(out / "pairs" / f"{name}.chain", "chain"),
        )
        missing = []
        for chain in chains:
            first, last = chain.coordinates[1, [0, -1]]
            part = str(record.seq[min(first, last) : max(first, last)])
            if (part if first < last else reverse_complement(part)) not in consensus:
                missing.append(chain.coordinates[:, :4])
        assert missing == []


def test_positions_past_two_billion_are_written_in_full(tmp_path):
    far = 1 << 31

    def lengthened(text, name):
        genome = genome_of(text, name=name)
        codes = np.zeros(far + len(genome.codes), np.uint8)  # Only the pages in use take memory.
        codes[far + PADDING :] = genome.codes[PADDING:]
        return replace(genome, lengths=genome.lengths + far, codes=codes)

    row = {"columns": expanded("5=1I95="), "starts": (far, far), "reverse": True}
    with store.in_memory(tmp_path):
        store.save(tmp_path / "ref", lengthened(TEXT, "ref"))
        store.save(tmp_path / "a", lengthened(reverse_complement(f"GATTAG{TEXT[5:]}"), "a"))
        store.save(tmp_path / "a.homology", Homology(alignments_of(row), alignments_of()))
        run_stored(tmp_path, ["a"])
    assert f"r0\t{far + 5}\t.\tA\tAG\t" in (tmp_path / "vcf").read_text()
    assert f"s ref.r0 {far} 100 + {far + 100} GATTA-CAG" in (tmp_path / "maf").read_text()
    assert f"s a.r0 0 101 - {far + 101} GATTAGCAG" in (tmp_path / "maf").read_text()
    assert f"+ {far} {far + 100} r0 {far + 101} - 0 101 " in (tmp_path / "a.chain").read_text()


@pytest.mark.parametrize("seed", range(8))
def test_a_pairs_alignment_has_just_the_pairs_of_its_map(tmp_path, seed):
    rng = np.random.default_rng(seed)
    records = [with_unknowns(rng, repetitive_bases(rng, n), 0.02) for n in (200, 0, 1, 150)]
    texts, rows = aligned_relative(rng, records, rate=0.15, unknowns=0.02)
    alignment = of_pair(genome_of(*records, name="ref"), genome_of(*texts, name="a"), rows)
    with (tmp_path / "maf").open("wb") as stream:
        write_maf(stream, arranged(alignment, projected_blocks(alignment, False)))
    genomes = {
        g.name: dict(zip(g.record_names, own, strict=True))
        for g, own in zip(alignment.genomes, (records, texts), strict=True)
    }
    found = []
    for block in blocks_in(tmp_path / "maf", genomes):
        places = [iter(row[2]) for row in block.values()]
        for column in zip(*(row[0] for row in block.values()), strict=True):
            found.append(
                [None if x == "-" else next(at) for x, at in zip(column, places, strict=True)]
            )
    expected = [list(column[1:]) for row in range(len(rows)) for column in columns_of(rows, row)]
    assert [own for own in found if None not in own] == [own for own in expected if None not in own]


def test_no_name_breaks_a_line_or_runs_into_another():
    names = ["a b", "a.b", "a_b", "x\n>y"]
    genomes = [Genome.from_records(name, [("#r 1.2", b"ACGT")]) for name in names]
    alignment = MultipleAlignment(genomes, np.array([4]), [identity(all_bases(g)) for g in genomes])
    write_maf(maf := BytesIO(), alignment)
    (block,) = AlignIO.parse(StringIO(maf.getvalue().decode()), "maf")
    assert {row.id.partition(".")[2] for row in block} == {"#r%201.2"}
    assert len({row.id.partition(".")[0] for row in block}) == 4
    write_aligned_fasta(core := BytesIO(), alignment, range(4), alignment.spans)
    rows = AlignIO.read(StringIO(core.getvalue().decode()), "fasta")
    assert [row.id for row in rows] == ["a_b_", "a.b", "a_b", "x__y"]
