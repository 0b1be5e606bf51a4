"""Every kind of task, and its steps. workflow/rules/ has a rule of the same name for each step."""

from chainer_core.pipeline.steps import align, cdna, compare, genomes, lift, listings, scaffold

KINDS = {
    "genome": genomes.KIND,
    "compare": compare.KIND,
    "align": align.KIND,
    "scaffold": scaffold.KIND,
    "lift": lift.KIND,
    "map": cdna.KIND,
    "chain": listings.CHAINS,
    "repeats": listings.REPEATS,
}
STEPS = {s.name: s for kind in KINDS.values() for s in (*kind.steps, listings.STUDY_PAGE)}
