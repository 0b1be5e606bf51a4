"""What a job's script needs beside its files, and all else that its outputs depend on."""

from typing import Any

from chainer_core import __version__
from chainer_core.pipeline.task import Job
from chainer_core.study.checksums import checksum


def call_of(job: Job) -> dict[str, Any]:
    """Snakemake reruns the job when this changes. It would not notice the order of the inputs."""
    step, unit = job.step, job.unit
    depends_on = {
        "version": __version__,
        "genomes": [str(source.name) for source in unit.sources],
        "settings": unit.settings(unit.task.settings_behind.get(step, ())),
    }
    if job.opened and not job.opened.generation:  # Snakemake knows when it remakes a result.
        depends_on["checksum"] = checksum(job.opened.path) or ""
    return {"step": step.name, "values": job.values, "depends_on": depends_on}
