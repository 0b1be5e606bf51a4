"""chainer compare"""

import argparse
from pathlib import Path

from chainer_core.cli import options
from chainer_core.cli.lift import add_annotation
from chainer_core.settings.compare import CompareSettings


def configure(parser: argparse.ArgumentParser) -> None:
    options.add_genomes(parser)
    options.add_output(parser)
    parser.add_argument(
        "--mask", type=Path, metavar="BED", help="regions of the reference whose SNPs do not count"
    )
    add_annotation(parser, "REF")
    options.add_compress(parser)
    options.add_circular(parser)
    options.add_index(parser)
    options.add_threads(parser)
    options.add_settings(parser, CompareSettings)


def execute(arguments: argparse.Namespace) -> None:
    settings = options.settings_from(arguments, CompareSettings)
    request = options.request(arguments)
    files = {"mask": arguments.mask, "annotation": arguments.annotation}
    with options.genomes(arguments) as genomes:
        request.run("compare", genomes, settings, arguments.circular, **files)
    options.print_summary(arguments.output)
