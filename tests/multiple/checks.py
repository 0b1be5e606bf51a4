"""What must hold of `align`'s files, as readers that we did not write see them."""

import json
from collections import Counter
from itertools import product
from urllib.parse import unquote

import gfapy
from Bio import AlignIO, Phylo
from Bio.Seq import reverse_complement

from chainer_core import Results
from chainer_core.cli.main import main
from tests.support import write_fasta


def aligned(folder, genomes, *options):
    """Run the command on each name's records, check its files, and return the MAF's blocks."""
    genomes = {
        name: own if isinstance(own, dict) else {f"r{n}": text for n, text in enumerate(own)}
        for name, own in genomes.items()
    }
    paths = [str(write_fasta(folder / f"{name}.fa", own)) for name, own in genomes.items()]
    assert not main(["align", *paths, "-o", str(folder / "out"), "--no-report", *map(str, options)])
    return check_files(folder / "out", genomes)


def blocks_in(path, genomes):
    """Each block as {genome: (letters, record, coordinates)}, once each row is seen to be true."""
    blocks, used, names = [], Counter(), {name.replace(" ", "_"): name for name in genomes}
    for block in AlignIO.parse(path, "maf"):
        rows = {}
        for row in block:
            label, _, record = unquote(row.id).partition(".")
            text = genomes[names[label]][record].upper()
            places, notes = range(len(text)), row.annotations
            if notes["strand"] < 0:
                text, places = reverse_complement(text), places[::-1]
            inside = slice(notes["start"], notes["start"] + notes["size"])
            assert str(row.seq).upper().replace("-", "") == text[inside] != ""
            assert notes["srcSize"] == len(text)
            rows[names[label]] = str(row.seq), record, places[inside]
            used.update((row.id, at) for at in places[inside])
        assert len(rows) == len(block) > 1 and block[0].annotations["strand"] == 1
        depths = {sum(letter != "-" for letter in column) for column in columns_of(rows)}
        assert min(depths) > 0 and max(depths) > 1
        blocks.append(rows)
    assert set(used.values()) <= {1}
    return blocks


def columns_of(block):
    return zip(*(row[0].upper() for row in block.values()), strict=True)


def check_graph(path, genomes):
    graph = gfapy.Gfa.from_file(str(path), vlevel=2)
    graph.validate()
    assert not any(link.virtual for link in graph.dovetails)

    def letters(step):
        return step.line.sequence if step.orient == "+" else reverse_complement(step.line.sequence)

    spelled = {unquote(p.name): "".join(map(letters, p.segment_names)) for p in graph.paths}
    assert spelled == {
        f"{name}#{record}": text.upper()
        for name, records in genomes.items()
        for record, text in records.items()
        if text
    }
    assert {step.name for p in graph.paths for step in p.segment_names} == set(graph.segment_names)


def check_files(folder, genomes):
    blocks, names = blocks_in(folder / "alignment.maf", genomes), sorted(genomes)
    results, snps, sites, core = Results(folder), Counter(), Counter(), []
    for block in blocks:
        for column, count in Counter(columns_of(block)).items():
            known = [(n, x) for n, x in zip(block, column, strict=True) if x in "ACGT"]
            for (one, ours), (other, theirs) in product(known, repeat=2):
                sites[one, other] += count
                snps[one, other] += count * (ours != theirs)
        core += [c for c in columns_of(block) if len(c) == len(names) and "-" not in c]
    for name, records in genomes.items():
        sites[name, name] = sum(map("".join(records.values()).upper().count, "ACGT"))
    for file, counts in (("distances.tsv", snps), ("compared.tsv", sites)):
        labels, *cells = (column.tolist() for column in results[file].columns.values())
        assert labels == names and cells == [[counts[a, b] for a in names] for b in names]
    rows = (folder / "core.fa").read_text().splitlines()[1::2]
    assert list(zip(*rows, strict=True)) == core

    _, lengths, *sizes = (column.tolist() for column in results["presence.tsv"].columns.values())
    assert [sum(own) for own in sizes] == [sum(map(len, genomes[n].values())) for n in names]
    assert [row for row in zip(lengths, *sizes, strict=True) if sum(map(bool, row[1:])) > 1] == [
        (len(list(columns_of(block))), *(len(block[n][2]) if n in block else 0 for n in names))
        for block in blocks
    ]
    summary = json.loads((folder / "summary.json").read_text())
    assert (summary["pangenome"], summary["core"]) == (sum(lengths), len(core))
    tree = Phylo.read(folder / "tree.nwk", "newick")
    assert sorted(leaf.name for leaf in tree.get_terminals()) == names
    assert all(leaf.branch_length >= 0 for leaf in tree.get_terminals())
    check_graph(folder / "graph.gfa", genomes)
    return blocks
