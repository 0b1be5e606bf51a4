"""The `chainer` command.

Each command's module has `configure(parser)` and `execute(arguments)`. It imports its stages
inside `execute`, so that `--help` needs neither NumPy nor numba.
"""

import argparse
import gc
import importlib
import os
import signal
import sys
from collections.abc import Sequence
from typing import NoReturn

from chainer_core import __version__
from chainer_core.errors import FAULTS, message_of
from chainer_core.runtime import progress
from chainer_core.runtime.cache_folder import keep_font_list_in_cache
from chainer_core.runtime.heap import share_heap

COMMANDS = {
    "compare": "align genomes to a reference; find their blocks, rearrangements and variants",
    "align": "align many genomes with no reference: blocks, a graph, presence and a tree",
    "scaffold": "order and orient a draft's contigs along a reference",
    "lift": "carry the reference's genes to other genomes, and say what became of each",
    "map": "map cDNAs or ESTs to a genome, and cluster them into genes",
    "matches": "list the maximal exact matches of two or more genomes",
    "chain": "find the optimal chains of a table of fragments",
    "repeats": "list a genome's repeats, unique substrings or Ziv-Lempel factors",
    "find": "locate or count patterns in a genome",
    "estimate": "print the parameters that a comparison would use, and why",
    "init": "write a study for the given genomes",
    "run": "run the study in this folder with Snakemake",
}


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{self.prog}: error: {message}. See '{self.prog} --help'.\n")


def command_parser(command: str) -> argparse.ArgumentParser:
    parser = _Parser(prog=f"chainer {command}", description=COMMANDS[command], allow_abbrev=False)
    importlib.import_module(f"chainer_core.cli.{command}").configure(parser)
    return parser


def _execute(words: Sequence[str]) -> int:
    listing = "".join(f"\n  {command:10}{purpose}" for command, purpose in COMMANDS.items())
    parser = _Parser(
        prog="chainer",
        usage="chainer COMMAND [options]",
        description=f"Comparative genomics by exact matches and optimal chaining.\n{listing}",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("--version", action="version", version=f"chainer {__version__}")
    parser.add_argument("command", choices=COMMANDS, metavar="COMMAND", help="one of the above")
    command = parser.parse_args(words[:1] or ["--help"]).command
    if command == "run" and words[1:] not in (["-h"], ["--help"]):
        arguments = argparse.Namespace(words=words[1:])  # They are Snakemake's to parse.
    else:
        arguments = command_parser(command).parse_intermixed_args(words[1:])
    status = importlib.import_module(f"chainer_core.cli.{command}").execute(arguments)
    sys.stdout.flush()
    return status or 0


def main(words: Sequence[str]) -> int:
    """Run a command, and return its exit status."""
    try:
        return _execute(words)
    except BrokenPipeError:
        return 128 + signal.SIGPIPE
    except KeyboardInterrupt:
        return 128 + signal.SIGINT
    except FAULTS as error:
        progress.note(message_of(error))
        return 1


def run() -> NoReturn:
    """The entry point. Garbage collection and tear-down would be a third of a short run."""
    gc.set_threshold(1_000_000)
    # Nothing here multiplies matrices, and the library's idle threads would spin on our cores.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    share_heap()
    keep_font_list_in_cache()
    status = main(sys.argv[1:])
    sys.stderr.flush()
    os._exit(status)
