"""chainer scaffold"""

import argparse
from pathlib import Path

from chainer_core.cli import options
from chainer_core.cli.lift import add_annotation
from chainer_core.settings.scaffold import ScaffoldSettings


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("reference", type=Path, metavar="REF", help="the reference's sequence file")
    parser.add_argument("draft", type=Path, metavar="DRAFT", help="the contigs to order")
    options.add_output(parser)
    add_annotation(parser, "DRAFT")
    options.add_circular(parser)
    options.add_index(parser)
    options.add_threads(parser)
    options.add_settings(parser, ScaffoldSettings)


def execute(arguments: argparse.Namespace) -> None:
    settings = options.settings_from(arguments, ScaffoldSettings)
    genomes = [arguments.reference, arguments.draft]
    options.request(arguments).run(
        "scaffold", genomes, settings, arguments.circular, annotation=arguments.annotation
    )
    options.print_summary(arguments.output)
