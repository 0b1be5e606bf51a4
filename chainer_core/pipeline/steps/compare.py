"""A comparison: each pair's files, then those of all genomes together."""

from dataclasses import replace
from typing import TYPE_CHECKING

from chainer_core import stages
from chainer_core.pipeline.model import (
    PARAMETERS,
    REPORT,
    SUMMARY,
    Artifact,
    Choice,
    Cost,
    Kind,
    Scope,
    Step,
    result,
    stored,
)
from chainer_core.pipeline.steps import figures, genomes, indexes, multiple, pairs
from chainer_core.pipeline.steps.annotation import READ_ANNOTATION, features_if_any
from chainer_core.pipeline.steps.genomes import GENOME, OUTLINE, REFERENCE
from chainer_core.pipeline.steps.pairs import CHAINS, HOMOLOGY, MEASURED
from chainer_core.settings.compare import CompareSettings

if TYPE_CHECKING:
    from chainer_core.pipeline.task import Task, Unit

SELECTED = stored(Scope.PAIR, "selected")
DIFFERENCES = stored(Scope.PAIR, "differences")
SYNTENY = stored(Scope.PAIR, "synteny")
JOINT_FRAGMENTS = stored(Scope.TASK, "fragments")
JOINT_CHAIN_PARTS = stored(Scope.TASK, "chains.{part}")
JOINT_CHAINS = stored(Scope.TASK, "chains")
MASK = stored(Scope.TASK, "mask")
SHARED = stored(Scope.TASK, "shared")
FINDINGS = {
    name: stored(Scope.TASK, f"{name}.json")
    for name in ("identity", "snps", "core", "blocks", "regions")
}

IDENTITY = result(
    "identity.tsv", "Each genome's identity to the reference, and how much of both is aligned.", 1
)
REARRANGEMENTS = result(
    "rearrangements.tsv", "What was inverted, moved, duplicated, inserted or deleted, and where.", 2
)
REGIONS = result(
    "regions.bed",
    "The regions that each genome has in common with the others, and those of its own.",
    10,
)
BLOCKS = result(
    "blocks.tsv", "Long stretches that keep their order, and their place in each genome.", 30
)
JOINT_TABLE = result(
    "chains.tsv", "The chains of exact matches that all genomes share, best first.", 31
)
PAIR_TABLE = result("pairs/{genome}.chains.tsv", "The chains of one genome with the reference.", 32)


def _aligns(task: "Task") -> bool:
    return task.settings.align


def _of_many(name: str, about: str, rank: int) -> Artifact:
    """A result that a mere pair gets only if it is asked for."""
    return replace(result(name, about, rank), is_usual=lambda task: len(task.sources) > 2)


def _samples(unit: "Unit") -> dict[str, dict[str, list[int]]]:
    """The VCFs' columns, each with its numbers among the further genomes."""
    samples: dict[str, list[int]] = {}
    for number, source in enumerate(unit.sources[1:]):
        samples.setdefault(str(source.haplotype_of or source.name), []).append(number)
    return {"samples": samples}


DISTANCES = _of_many("distances.tsv", "The SNPs between each two genomes.", 1)
COMPARED = _of_many("compared.tsv", "The sites at which each two were compared.", 7)
TREE = _of_many("tree.nwk", "The tree of all genomes, from their SNPs.", 1)
KINSHIP = (TREE, DISTANCES, COMPARED)
_JOINT = {"reference": REFERENCE, "differences": DIFFERENCES}
_ANNOTATED: dict[str, Choice] = {"features": features_if_any}
_MASKED: dict[str, Choice] = {
    **_JOINT,
    "mask": lambda unit: MASK if "mask" in unit.task.files else (),
}

CHAIN = replace(
    pairs.CHAIN,
    name="chain",
    writes={"chains": CHAINS, "table": PAIR_TABLE},
    settings=pairs.CHAINING | {"align", "full_lists"},
)
PAIR_SYNTENY = Step(
    name="pair_synteny",
    function=lambda: stages.synteny.pair_synteny,
    scope=Scope.PAIR,
    reads={"genomes": GENOME, "homology": HOMOLOGY},
    writes={"synteny": SYNTENY},
    settings={"resolution", "min_inversion", "fusions"},
    cost=Cost(8, 0.3, threaded=False, large=1),
)
PAIR_FILES = Step(
    name="pair_files",
    function=lambda: stages.alignment_files.pair_files,
    scope=Scope.PAIR,
    when=_aligns,
    reads={"genomes": GENOME, "homology": HOMOLOGY, **_ANNOTATED},
    writes={
        "selected": SELECTED,
        "differences": DIFFERENCES,
        "paf": result(
            "pairs/{genome}.paf{gz}", "One genome's alignments to the reference, base by base.", 20
        ),
        "vcf": result("pairs/{genome}.vcf{gz}", "One genome's SNPs, indels and replacements.", 20),
        "bed": result(
            "pairs/{genome}.callable.bed", "The reference's bases about which its VCF speaks.", 20
        ),
        "chain": result(
            "pairs/{genome}.chain{gz}",
            "One genome's homology map, for lifting annotation over.",
            20,
        ),
    },
    settings={"mode", "secondary", "full_lists"},
    cost=Cost(12, 1, large=1),
)
BAM = result("pairs/{genome}.bam", "One genome's alignments, for a genome browser.", 21)
PAIR_BAM = Step(
    name="pair_bam",
    function=lambda: stages.browser_files.pair_bam,
    scope=Scope.PAIR,
    when=lambda task: _aligns(task) and task.settings.bam,
    reads={"genomes": GENOME, "homology": HOMOLOGY},
    writes={"bam": BAM, "index": indexes.index_of(BAM, ".bai")},
    settings={"bam", "mode", "secondary", "full_lists"},
    cost=Cost(12, 0.3, threaded=False),
)
JOINT_RARE_FILTER = replace(
    pairs.RARE_FILTER,
    name="joint_rare_filter",
    scope=Scope.TASK,
    reads={
        **pairs.RARE_FILTER.reads,
        "matches": lambda unit: pairs.MATCHES if unit.task.settings.shares_pair_matches else (),
    },
    writes={"fragments": JOINT_FRAGMENTS},
    cost=Cost(8, 1),
)
JOINT_CHAIN_PART = replace(
    pairs.CHAIN_PART,
    name="joint_chain_part",
    scope=Scope.TASK,
    reads={**MEASURED, "fragments": JOINT_FRAGMENTS},
    writes={"chains": JOINT_CHAIN_PARTS},
)
JOINT_CHAIN = replace(
    CHAIN,
    name="joint_chain",
    scope=Scope.TASK,
    when=lambda task: len(task.sources) > 2,
    reads={
        **JOINT_CHAIN_PART.reads,
        "parts": lambda unit: JOINT_CHAIN_PARTS if unit.parts > 1 else (),
    },
    writes={"chains": JOINT_CHAINS, "table": JOINT_TABLE},
)
SOLE_PAIR_CHAINS = Step(
    name="sole_pair_chains",
    function=lambda: stages.genome_chains.copy_chains,
    scope=Scope.TASK,
    when=lambda task: len(task.sources) == 2,
    reads={"pair_chains": CHAINS, "pair_table": PAIR_TABLE},
    writes=JOINT_CHAIN.writes,
    cost=Cost(1, 0.1, threaded=False),
)
JOINT_SYNTENY = Step(
    name="joint_synteny",
    function=lambda: stages.synteny.all_synteny,
    scope=Scope.TASK,
    when=_aligns,
    reads={"outlines": OUTLINE, "syntenies": SYNTENY},
    writes={
        "blocks": BLOCKS,
        "rearrangements": REARRANGEMENTS,
        "permutations": result(
            "permutations.txt", "Each genome's order of blocks, as a signed permutation.", 11
        ),
        "breakpoints": result(
            "breakpoints.tsv", "The number of breakpoints between each two genomes.", 11
        ),
        "findings": FINDINGS["blocks"],
    },
    settings={"resolution", "block_max_gap"},
    cost=Cost(5, 0.1, threaded=False, large=1),
)
RECHAIN = Step(
    name="rechain",
    function=lambda: stages.genome_chains.rechain,
    scope=Scope.TASK,
    when=lambda task: not _aligns(task),
    reads={**MEASURED, "chains": JOINT_CHAINS},
    writes={"table": BLOCKS, "findings": FINDINGS["blocks"]},
    settings=pairs.RECHAINING | {"align"},
    cost=Cost(4, 0.1),
)
READ_MASK = Step(
    name="read_mask",
    function=lambda: stages.differences.read_mask,
    scope=Scope.TASK,
    when=lambda task: "mask" in task.files,
    opens="mask",
    reads={"reference": replace(OUTLINE, scope=Scope.REFERENCE)},
    writes={"bases": MASK},
    cost=Cost(0, 0, threaded=False),
)
JOINT_VARIANTS = Step(
    name="joint_variants",
    function=lambda: stages.alignment_files.joint_variants,
    scope=Scope.TASK,
    when=_aligns,
    reads=_MASKED | _ANNOTATED,
    writes={
        "vcf": result(
            "variants.vcf{gz}",
            "SNPs and indels against the reference, with a column for each genome.",
            3,
        ),
        "identity": IDENTITY,
        "findings": FINDINGS["identity"],
    },
    values=lambda unit: {"names": [str(each.name) for each in unit.sources[1:]], **_samples(unit)},
    cost=Cost(2, 0.3, large=1),
)
JOINT_SNPS = Step(
    name="joint_snps",
    function=lambda: stages.snps.joint_snps,
    scope=Scope.TASK,
    when=_aligns,
    reads={**_MASKED, "outlines": OUTLINE},
    writes={
        "full": _of_many("full.fa{gz}", "Each genome's base at every site of the reference.", 6),
        "snps": _of_many("snps.fa{gz}", "The sites of full.fa that vary, for a tree builder.", 6),
        "distances": DISTANCES,
        "compared": COMPARED,
        "tree": TREE,
        "findings": FINDINGS["snps"],
    },
    cost=Cost(2, 0.3),
)
STRUCTURAL_VARIANTS = Step(
    name="structural_variants",
    function=lambda: stages.structural.structural_variants,
    scope=Scope.TASK,
    when=_aligns,
    reads={
        **_JOINT,
        "outlines": OUTLINE,
        "homologies": HOMOLOGY,
        "selected": SELECTED,
        "syntenies": SYNTENY,
        **_ANNOTATED,
    },
    writes={
        "vcf": result(
            "structural.vcf{gz}",
            "Variants of 50 bases or more, with like ones of all genomes merged.",
            4,
        ),
        "arrays": result(
            "arrays.tsv", "Tandem arrays whose length varies, and each genome's copies.", 5
        ),
    },
    values=_samples,
    cost=Cost(8, 0.2, threaded=False, large=1),
)
MULTIPLE_ALIGNMENT = Step(
    name="multiple_alignment",
    function=lambda: stages.projection.multiple_alignment,
    scope=Scope.TASK,
    when=_aligns,
    reads={
        "genomes": GENOME,
        "guide": lambda unit: () if len(unit.members) == 2 else multiple.GUIDE,
        "layouts": multiple.LAYOUT,
        "selected": lambda unit: SELECTED if len(unit.members) == 2 else (),
        "differences": DIFFERENCES,
    },
    writes={
        "maf": result(
            "alignment.maf{gz}", "The multiple alignment of all genomes, along the reference.", 6
        ),
        "core": multiple.CORE,
        "shared": SHARED,
        "findings": FINDINGS["core"],
    },
    settings={"mode", "keep_case"},
    cost=Cost(10, 1, large=3),
)
FIND_REGIONS = Step(
    name="regions",
    function=lambda: stages.synteny.all_regions,
    scope=Scope.TASK,
    when=_aligns,
    reads={"genomes": GENOME, "syntenies": SYNTENY, "shared": SHARED},
    writes={"regions": REGIONS, "findings": FINDINGS["regions"]},
    cost=Cost(5, 0.1, threaded=False, large=2),
)
SUMMARIZE = Step(
    name="summarize",
    function=lambda: stages.comparison_summary.summarize,
    scope=Scope.TASK,
    reads={"outlines": OUTLINE, "distances": pairs.DISTANCE, "pair_chains": CHAINS},
    reads_if_made={"chains": JOINT_CHAINS, "findings": tuple(FINDINGS.values())},
    writes={"parameters": PARAMETERS, "summary": SUMMARY},
    settings=CompareSettings.keys(),
    cost=Cost(2, 0.1, threaded=False, large=1),
)
COMPARISON_REPORT = Step(
    name="comparison_report",
    function=lambda: stages.report.comparison,
    scope=Scope.TASK,
    when=lambda task: task.settings.report,
    reads={
        "outlines": OUTLINE,
        "pairs": lambda unit: HOMOLOGY if _aligns(unit.task) else CHAINS,
        "fragments": lambda unit: pairs.FRAGMENTS if unit.task.settings.draws_fragments else (),
        "kinship": lambda unit: KINSHIP if _aligns(unit.task) and len(unit.members) > 2 else (),
        "structural": lambda unit: STRUCTURAL_VARIANTS.writes["vcf"] if _aligns(unit.task) else (),
        "annotated": lambda unit: (
            JOINT_VARIANTS.writes["vcf"] if _aligns(unit.task) and features_if_any(unit) else ()
        ),
        "arrays": lambda unit: STRUCTURAL_VARIANTS.writes["arrays"] if _aligns(unit.task) else (),
    },
    reads_beside=lambda unit: (SUMMARY, BLOCKS, *(IDENTITY, REARRANGEMENTS) * _aligns(unit.task)),
    writes={
        "dotplots": pairs.DOTPLOTS,
        "ribbons": figures.RIBBONS,
        "identity": figures.IDENTITY,
        "heat_map": figures.HEAT_MAP,
        "sizes": figures.SIZES,
        "page": REPORT,
    },
    settings={"align"},
    values=lambda unit: {
        "files": unit.task.described(),
        **(_samples(unit) if unit.task.kind == "compare" else {}),
    },
    cost=Cost(6, 0.3, threaded=False),
    draws=True,
)
KIND = Kind(
    CompareSettings,
    (
        *(genomes.ENCODE, READ_MASK, READ_ANNOTATION, *multiple.STEPS, genomes.BUILD_INDEX),
        *(*pairs.BEFORE_CHAIN, CHAIN, *pairs.AFTER_CHAIN, PAIR_SYNTENY, PAIR_FILES),
        *(PAIR_BAM, indexes.indexing("index_pair_vcf", PAIR_FILES)),
        *(JOINT_RARE_FILTER, JOINT_CHAIN_PART, JOINT_CHAIN, SOLE_PAIR_CHAINS, JOINT_SYNTENY),
        *(RECHAIN, JOINT_VARIANTS, JOINT_SNPS, STRUCTURAL_VARIANTS, MULTIPLE_ALIGNMENT),
        indexes.indexing("index_variants", JOINT_VARIANTS),
        indexes.indexing("index_structural", STRUCTURAL_VARIANTS),
        *(FIND_REGIONS, SUMMARIZE, COMPARISON_REPORT),
    ),
)
