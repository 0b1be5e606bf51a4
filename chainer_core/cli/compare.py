"""chainer compare"""

import argparse

from chainer_core.cli import options
from chainer_core.settings.compare import CompareSettings


def configure(parser: argparse.ArgumentParser) -> None:
    options.add_genomes(parser)
    options.add_output(parser)
    options.add_circular(parser)
    options.add_index(parser)
    options.add_threads(parser)
    options.add_settings(parser, CompareSettings)


def execute(arguments: argparse.Namespace) -> None:
    settings = options.settings_from(arguments, CompareSettings)
    genomes = [arguments.reference, *arguments.genomes]
    options.request(arguments).run("compare", genomes, settings, arguments.circular)
    options.print_summary(arguments.output)
