"""Every rule's script. Collecting garbage and tearing down would be a third of a short job."""

import gc
import os
import sys
from pathlib import Path

job = globals()["snakemake"]
gc.set_threshold(1_000_000)
# The conda environment holds the dependencies alone: the package is the one around this script.
sys.path += [str(path) for path in Path(job.scriptdir).parents if (path / "chainer_core").is_dir()]

from chainer_core.study.job import run_job  # noqa: E402

status = run_job(job)
sys.stderr.flush()
os._exit(status)
