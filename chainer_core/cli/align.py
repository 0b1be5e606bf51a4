"""chainer align"""

import argparse
from pathlib import Path

from chainer_core.cli import options
from chainer_core.settings.align import AlignSettings


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "genomes", type=Path, nargs="+", metavar="GENOME", help="sequence files, or folders of them"
    )
    options.add_splitting(parser)
    options.add_output(parser)
    parser.add_argument(
        "--tree",
        type=Path,
        metavar="FILE",
        help="a guide tree in Newick format (default: estimated)",
    )
    options.add_compress(parser)
    options.add_circular(parser)
    options.add_threads(parser)
    options.add_settings(parser, AlignSettings)
    parser.set_defaults(index=None, index_memory=None)


def execute(arguments: argparse.Namespace) -> None:
    settings = options.settings_from(arguments, AlignSettings)
    with options.genomes(arguments) as genomes:
        options.request(arguments).align(genomes, arguments.tree, settings, arguments.circular)
    options.print_summary(arguments.output)
