"""Our proteins beside gffread's, and our consequences beside those of bcftools csq."""

import re

from tests.support import run_tool

# The terms that both know, as bcftools spells them.
_CODING = {"synonymous", "missense", "stop_gained", "stop_lost", "stop_retained", "start_lost"}
_CODING |= {
    "frameshift",
    "inframe_insertion",
    "inframe_deletion",
    "splice_donor",
    "splice_acceptor",
}


def records_of(fasta):
    entries = (entry.partition("\n") for entry in fasta.split(">")[1:])
    return {header.split()[0]: letters.replace("\n", "") for header, _, letters in entries}


def proteins_beside_gffread(genome, gff, proteins):
    """How many are the same, and the names of the others. gffread spells no start as M but ATG."""
    ours = records_of(proteins.read_text())
    theirs = records_of(run_tool("gffread", "-g", genome, "-S", "-y", "-", gff))
    other = [n for n in ours if ours[n][1:] != theirs.get(n, "").removesuffix("*")[1:]]
    return len(ours) - len(other), other


def _as_ensembl(gff):
    """The coding transcripts, in the dialect that bcftools reads."""
    rows = [line.split("\t") for line in gff.splitlines() if line.count("\t") == 8]
    tags = [dict(re.findall(r"(\w+)=([^;]*)", row[8])) for row in rows]
    mrnas = {
        tag["ID"]: tag["Parent"] for row, tag in zip(rows, tags, strict=True) if row[2] == "mRNA"
    }
    genes = set(mrnas.values())
    for row, tag in zip(rows, tags, strict=True):
        if tag.get("ID") in genes:
            yield [*row[:2], "gene", *row[3:8], f"ID=gene:{tag['ID']};biotype=protein_coding"]
        elif tag.get("ID") in mrnas:
            links = f"ID=transcript:{tag['ID']};Parent=gene:{tag['Parent']}"
            yield [*row[:8], f"{links};biotype=protein_coding"]
        elif tag.get("Parent") in mrnas:
            yield [*row[:8], f"Parent=transcript:{tag['Parent']}"]


def consequences_beside_csq(genome, gff, vcf):
    """Of each variant in each mRNA that either finds coding: how many agree, and the rest."""
    rows = list(_as_ensembl(gff.read_text()))
    mrnas = {row[8].split(";")[0].removeprefix("ID=transcript:") for row in rows}
    (dialect := vcf.with_name("ensembl.gff3")).write_text(
        "".join("\t".join(r) + "\n" for r in rows)
    )
    text = run_tool("bcftools", "csq", "--local-csq", "-s", "-", "-f", genome, "-g", dialect, vcf)
    same, other = 0, []
    for cells in (line.split("\t") for line in text.splitlines() if line[0] != "#"):
        info, found = dict(re.findall(r"(\w+)=([^;]*)", cells[7])), ({}, {})
        for own, key, terms, name in zip(found, ("ANN", "BCSQ"), (1, 0), (6, 2), strict=True):
            for entry in (each.split("|") for each in info.get(key, "").split(",")):
                if len(entry) > name and entry[name] in mrnas:
                    words = {word.removesuffix("_variant") for word in entry[terms].split("&")}
                    own.setdefault(entry[name], set()).update(words & _CODING)
        for name in {*found[0], *found[1]}:
            ours, theirs = (own.get(name, set()) for own in found)
            same += bool(ours) and ours == theirs
            other += [(*cells[:2], *cells[3:5], name, ours, theirs)] * (ours != theirs)
    return same, other
