"""Each genome is encoded once, and each reference indexed once, for all of a study's tasks."""

from dataclasses import replace

from chainer_core import stages
from chainer_core.pipeline.model import Cost, Kind, Scope, Step, stored
from chainer_core.settings.matches import MatchSettings

GENOME = stored(Scope.GENOME, "genome")
REFERENCE = replace(GENOME, scope=Scope.REFERENCE)
OUTLINE = stored(Scope.GENOME, "outline")
INDEX = stored(Scope.REFERENCE, "{masking}.index")

ENCODE = Step(
    name="encode",
    function=lambda: stages.reference.encode,
    scope=Scope.GENOME,
    opens="sequences",
    writes={"genome": GENOME, "outline": OUTLINE},
    values=lambda unit: {"name": str(unit.sources[0].name), "circular": unit.sources[0].circular},
    cost=Cost(5, 0.2, threaded=False, large=2),
)
BUILD_INDEX = Step(
    name="index",
    function=lambda: stages.reference.index,
    scope=Scope.REFERENCE,
    reads={"genome": GENOME},
    writes={"index": INDEX},
    settings={"mask_lower_case"},
    values=lambda unit: vars(unit.task.index_place),
    cost=Cost(11, 1, large=7),
)
STEPS = (ENCODE, BUILD_INDEX)
KIND = Kind(MatchSettings, STEPS)
