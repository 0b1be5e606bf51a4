"""chainer lift"""

import argparse
from pathlib import Path

from chainer_core.cli import options
from chainer_core.settings.lift import LiftSettings


def add_annotation(parser: argparse.ArgumentParser, whose: str) -> None:
    parser.add_argument(
        "--annotation",
        type=Path,
        metavar="FILE",
        help=f"the features of {whose}, as GFF3, GTF, BED, GenBank or EMBL (default: its own, if it"
        " is GenBank, EMBL, or GFF3 with sequences)",
    )


def configure(parser: argparse.ArgumentParser) -> None:
    options.add_genomes(parser)
    options.add_output(parser)
    add_annotation(parser, "REF")
    options.add_circular(parser)
    options.add_index(parser)
    options.add_threads(parser)
    options.add_settings(parser, LiftSettings)


def execute(arguments: argparse.Namespace) -> None:
    settings = options.settings_from(arguments, LiftSettings)
    request = options.request(arguments)
    with options.genomes(arguments) as genomes:
        request.run("lift", genomes, settings, arguments.circular, annotation=arguments.annotation)
    options.print_summary(arguments.output)
