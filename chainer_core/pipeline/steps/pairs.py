"""From a genome and the reference to their alignments, for comparisons and scaffolds."""

from dataclasses import replace

from chainer_core import stages
from chainer_core.pipeline.model import Cost, Scope, Step, result, stored
from chainer_core.pipeline.steps.genomes import GENOME, INDEX

COPIES = stored(Scope.REFERENCE, "{masking}.copies")
DISTANCE = stored(Scope.PAIR, "distance")
MATCHES = stored(Scope.PAIR, "matches.{part}")
FRAGMENTS = stored(Scope.PAIR, "fragments")
CHAIN_PARTS = stored(Scope.PAIR, "chains.{part}")
CHAINS = stored(Scope.PAIR, "chains")
PIECES = stored(Scope.PAIR, "pieces.{part}")
HOMOLOGY = stored(Scope.PAIR, "homology")
DOTPLOTS = (
    result("dotplot.png", "The dot plot as a picture.", 80),
    result("figures/dotplot.svg", "The dot plot as a vector figure, for a paper.", 80),
)

# Each step derives the parameters that it needs from these files and its own settings.
MEASURED = {"genomes": GENOME, "distances": DISTANCE}
MATCHING = {"mask_lower_case", "strand", "model", "min_length", "max_occurrences"}
CHAINING = MATCHING | {"mode", "overlap", "weight_factor", "max_gap", "min_score", "min_fragments"}
RECHAINING = CHAINING | {"rounds", "block_weight_factor", "block_max_gap", "block_min_score"}

COUNT_COPIES = Step(
    name="count_copies",
    function=lambda: stages.align.count_copies,
    scope=Scope.REFERENCE,
    reads={"genome": GENOME, "index": INDEX},
    writes={"copies": COPIES},
    settings={"mask_lower_case"},
    cost=Cost(7, 0.1, large=6),
)
ESTIMATE = Step(
    name="estimate",
    function=lambda: stages.estimate.measure,
    scope=Scope.PAIR,
    reads={"genomes": GENOME, "index": INDEX},
    writes={"distance": DISTANCE},
    settings={"mask_lower_case"},
    cost=Cost(6, 0.1, large=3),
)
FIND_FRAGMENTS = Step(
    name="fragments",
    function=lambda: stages.matches.fragments,
    scope=Scope.PAIR,
    reads={**MEASURED, "index": INDEX},
    writes={"matches": MATCHES},
    settings=MATCHING,
    cost=Cost(8, 1, large=5),
)
RARE_FILTER = Step(
    name="rare_filter",
    function=lambda: stages.matches.rare_filter,
    scope=Scope.PAIR,
    reads={**MEASURED, "index": INDEX, "matches": MATCHES},
    writes={"fragments": FRAGMENTS},
    settings=MATCHING | {"max_matches"},
    cost=Cost(8, 0.2, threaded=False, large=2),
)
CHAIN_PART = Step(
    name="chain_part",
    function=lambda: stages.genome_chains.chain_part,
    scope=Scope.PAIR,
    reads={**MEASURED, "fragments": FRAGMENTS},
    writes={"chains": CHAIN_PARTS},
    settings=CHAINING,
    cost=Cost(7, 0.2, large=2),
)
CHAIN = replace(
    CHAIN_PART,
    name="draft_chain",
    function=lambda: stages.genome_chains.chain,
    reads={**CHAIN_PART.reads, "parts": lambda unit: CHAIN_PARTS if unit.parts > 1 else ()},
    writes={"chains": CHAINS},
)
ALIGN = Step(
    name="align",
    function=lambda: stages.align.align_part,
    scope=Scope.PAIR,
    reads={**MEASURED, "index": INDEX, "fragments": FRAGMENTS, "chains": CHAINS},
    writes={"pieces": PIECES},
    settings=CHAINING,
    cost=Cost(9, 3, large=5),
)
MAP = Step(
    name="homology_map",
    function=lambda: stages.align.map_pair,
    scope=Scope.PAIR,
    reads={**MEASURED, "copies": COPIES, "pieces": PIECES},
    writes={"homology": HOMOLOGY},
    settings=RECHAINING | {"resolution"},
    cost=Cost(14, 1, large=3),
)
BEFORE_CHAIN = (COUNT_COPIES, ESTIMATE, FIND_FRAGMENTS, RARE_FILTER, CHAIN_PART)
AFTER_CHAIN = (ALIGN, MAP)
