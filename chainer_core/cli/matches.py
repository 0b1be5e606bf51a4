"""chainer matches"""

import argparse
import sys

from chainer_core.cli import options
from chainer_core.runtime import progress
from chainer_core.settings.matches import MatchSettings


def configure(parser: argparse.ArgumentParser) -> None:
    options.add_genomes(parser)
    options.add_settings(parser, MatchSettings)
    options.add_index(parser)
    options.add_threads(parser)


def execute(arguments: argparse.Namespace) -> None:
    from chainer_core.stages.matches import list_matches

    settings = options.settings_from(arguments, MatchSettings)
    with options.genomes(arguments) as genomes:
        summary = list_matches(
            sequences=genomes,
            index_place=options.index_place(arguments),
            settings=settings,
            table=sys.stdout.buffer,
            threads=arguments.threads,
        )
    progress.note(summary)
