"""A guide tree and a job for each of its nodes, for alignments and comparisons."""

from dataclasses import replace

from chainer_core import stages
from chainer_core.pipeline.model import (
    Cost,
    Scope,
    Step,
    result,
    stored,
)
from chainer_core.pipeline.steps.genomes import GENOME

GUIDE = stored(Scope.TASK, "guide.json")
PROFILE = stored(Scope.NODE, "profile")
LAYOUT = stored(Scope.NODE, "layout")
CORE = result(
    "core.fa{gz}", "The aligned columns that the genomes share, ready for a tree builder.", 6
)

GUIDE_TREE = Step(
    name="guide_tree",
    function=lambda: stages.subtrees.guide_tree,
    scope=Scope.TASK,
    when=lambda task: task.kind == "align" or (task.settings.align and len(task.sources) > 2),
    opens="tree",
    reads={"genomes": GENOME},
    writes={"guide": GUIDE},
    cost=Cost(2, 0.1),
)
JOIN_SUBTREES = Step(
    name="join_subtrees",
    function=lambda: stages.subtrees.join_subtrees,
    scope=Scope.NODE,
    when=GUIDE_TREE.when,
    reads={"genomes": GENOME, "branches": replace(PROFILE, scope=Scope.BRANCH)},
    writes={"profile": PROFILE, "layout": LAYOUT},
    settings={"mask_lower_case", "strand", "mode", "resolution"},
    values=lambda unit: {"megabytes": unit.task.index_place.megabytes},
    cost=Cost(60, 30),
)
STEPS = (GUIDE_TREE, JOIN_SUBTREES)
