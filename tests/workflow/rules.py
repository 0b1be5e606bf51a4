"""Prints, as JSON, the jobs that Snakemake makes of the study in the working directory."""

import json
from pathlib import Path

from snakemake.api import SnakemakeApi
from snakemake.settings.types import DAGSettings, OutputSettings, ResourceSettings

from chainer_core import SNAKEFILE


def named(files):
    return {name: [each] if isinstance(each, str) else list(each) for name, each in files.items()}


with SnakemakeApi(OutputSettings()) as api:
    dag_api = api.workflow(ResourceSettings(cores=64), snakefile=SNAKEFILE).dag(
        DAGSettings(print_dag_as="dot")
    )
    dag_api.printdag()
    jobs = [
        {
            "rule": job.rule.name,
            "wildcards": job.wildcards_dict,
            "step": job.params.call["step"],
            "inputs": named(job.input),
            "all_inputs": list(job.input),
            "outputs": named(job.output),
            "all_outputs": list(job.output),
            "needs": [job.threads, job.resources.mem_mb, job.resources.runtime],
        }
        for job in dag_api.workflow_api._workflow.dag.jobs
        if job.rule.name not in ("all", "study_page")
    ]
Path("jobs.json").write_text(json.dumps(jobs))
