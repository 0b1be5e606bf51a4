"""chainer map"""

import argparse
from pathlib import Path

from chainer_core.cli import options
from chainer_core.settings.cdna import MapSettings


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("genome", type=Path, metavar="GENOME", help="the genome's sequence file")
    parser.add_argument("cdnas", type=Path, metavar="CDNA", help="cDNAs or ESTs, in FASTA or FASTQ")
    options.add_output(parser)
    options.add_index(parser)
    options.add_threads(parser)
    options.add_settings(parser, MapSettings)


def execute(arguments: argparse.Namespace) -> None:
    settings = options.settings_from(arguments, MapSettings)
    options.request(arguments).map(arguments.genome, arguments.cdnas, settings)
    options.print_summary(arguments.output)
