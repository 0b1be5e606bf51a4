"""One job of the workflow: a rule's named files and parameters, handed to its step."""

import io
import resource
import sys
import traceback
from contextlib import redirect_stderr
from pathlib import Path
from typing import Any, TextIO

from chainer_core.errors import FAULTS, message_of
from chainer_core.pipeline.call import call
from chainer_core.pipeline.steps import STEPS
from chainer_core.runtime import progress
from chainer_core.runtime.cache_folder import keep_font_list_in_cache
from chainer_core.study import locks


class _Tee(io.StringIO):
    """Notes and errors go to the job's log, and to the user who watches."""

    def __init__(self, *streams: TextIO) -> None:
        super().__init__()
        self._streams = streams

    def write(self, text: str) -> int:
        for stream in self._streams:
            stream.write(text)
        return len(text)


def _usage() -> str:
    used = resource.getrusage(resource.RUSAGE_SELF)
    megabytes = used.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)
    return f"Used {used.ru_utime + used.ru_stime:.1f} CPU seconds and at most {megabytes:.0f} MB."


def _work(snakemake: Any, log: TextIO) -> None:
    given = snakemake.params.call
    if "bundles" in given:
        from chainer_core.pipeline.pack_runner import run_pack

        run_pack(snakemake.output.flag, **given, threads=snakemake.threads)
        return
    from chainer_core.runtime.spilling import spilling_to

    named = [*snakemake.input.items(), *snakemake.output.items()]
    files = {name: [paths] if isinstance(paths, str) else list(paths) for name, paths in named}
    values = files | given["values"]
    log.writelines(f"{key}: {value}\n" for key, value in values.items())
    with spilling_to(Path(snakemake.output[0]).parent):
        call(STEPS[given["step"]], values, snakemake.threads)


def run_job(snakemake: Any) -> int:
    """Run the step or the pack that `params.call` describes, and return the job's exit status."""
    locks.hold_as_job()
    keep_font_list_in_cache()
    with (
        Path(snakemake.log[0]).open("w", encoding="utf-8", errors="replace", buffering=1) as log,
        redirect_stderr(_Tee(log, sys.stderr)),
    ):
        try:
            _work(snakemake, log)
            print(_usage(), file=log)
            return 0
        except KeyboardInterrupt:
            pass
        except FAULTS as error:
            progress.note(message_of(error))
        except Exception:
            traceback.print_exc()
        return 1
