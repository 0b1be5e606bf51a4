"""What only a study has as files: the tables of `chain` and `repeats`, and the study's page."""

from dataclasses import replace

from chainer_core import stages
from chainer_core.pipeline.model import (
    PARAMETERS,
    REPORT,
    SUMMARY,
    Artifact,
    Cost,
    Kind,
    Scope,
    Step,
    result,
)
from chainer_core.pipeline.steps import cdna, genomes
from chainer_core.settings.chain import ChainTaskSettings
from chainer_core.settings.repeats import RepeatSettings, RepeatTaskSettings

TABLES = {  # The result that a task's plain report shows.
    "align": result("presence.tsv", "Each block, and the bases that each genome has in it.", 3),
    "chain": result("chains.tsv", "The chains, best first."),
    "lift": result("genes.tsv", "What became of each gene in each genome, and where it lies.", 1),
    "repeats": result("repeats.tsv", "A row for each repeat, substring or factor."),
}
PAGE = Artifact(Scope.TASK, "results/index.html")

CHAIN_FILE = Step(
    name="chain_file",
    function=lambda: stages.chain.chain_task,
    scope=Scope.TASK,
    opens="fragments",
    reads={"genomes": genomes.GENOME},
    writes={
        "table": TABLES["chain"],
        "members": result("members.tsv", "The fragments of each chain."),
        "parameters": PARAMETERS,
        "summary": SUMMARY,
    },
    settings=ChainTaskSettings.keys(),
    cost=Cost(12, 0.3),
)
FIND_REPEATS = Step(
    name="repeats",
    function=lambda: stages.repeats.repeats,
    scope=Scope.TASK,
    reads={"genomes": genomes.GENOME, "index": genomes.INDEX},
    writes={"table": TABLES["repeats"], "parameters": PARAMETERS, "summary": SUMMARY},
    settings=RepeatSettings.keys(),
    cost=Cost(24, 2),
)
TABLE_REPORT = replace(
    cdna.CDNA_REPORT,
    name="table_report",
    function=lambda: stages.report.table_task,
    reads={"table": lambda unit: TABLES[unit.task.kind]},
    reads_beside=SUMMARY,
    writes={"page": REPORT},
)
STUDY_PAGE = Step(
    name="study_page",
    function=lambda: stages.study_page.study_page,
    scope=Scope.TASK,
    writes={"page": PAGE},
    cost=Cost(0, 0, threaded=False),
)
CHAINS = Kind(ChainTaskSettings, (genomes.ENCODE, CHAIN_FILE, TABLE_REPORT))
REPEATS = Kind(RepeatTaskSettings, (*genomes.STEPS, FIND_REPEATS, TABLE_REPORT))
