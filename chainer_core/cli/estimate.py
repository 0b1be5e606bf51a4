"""chainer estimate"""

import argparse
import sys

from chainer_core.cli import options
from chainer_core.settings.compare import EstimateSettings


def configure(parser: argparse.ArgumentParser) -> None:
    options.add_genomes(parser)
    options.add_index(parser)
    options.add_threads(parser)
    options.add_settings(parser, EstimateSettings)


def execute(arguments: argparse.Namespace) -> None:
    settings = options.settings_from(arguments, EstimateSettings)
    from chainer_core.stages.estimate import estimate_text

    with options.genomes(arguments) as genomes:
        text = estimate_text(
            sequences=genomes,
            index_place=options.index_place(arguments),
            settings=settings,
            threads=arguments.threads,
        )
    sys.stdout.buffer.write(text)
