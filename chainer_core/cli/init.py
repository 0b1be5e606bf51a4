"""chainer init"""

import argparse
from pathlib import Path

from chainer_core.cli import options
from chainer_core.runtime import progress


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "genomes",
        type=Path,
        nargs="+",
        metavar="GENOME",
        help="files or folders, the reference first",
    )
    options.add_splitting(parser)
    options.add_circular(parser)
    parser.add_argument(
        "--all-pairs", action="store_true", help="compare every pair, not all with the first"
    )


def execute(arguments: argparse.Namespace) -> None:
    from chainer_core.study.template import write_study

    splitting = [key for key in ("each_record", "each_haplotype") if getattr(arguments, key)]
    path = write_study(arguments.genomes, arguments.circular, arguments.all_pairs, splitting)
    progress.note(f"Wrote {path}. Look it over, then start it with: chainer run")
