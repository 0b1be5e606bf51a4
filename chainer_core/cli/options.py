"""Command-line options made from settings, and those that several commands share."""

import argparse
import json
from collections.abc import Callable
from dataclasses import fields
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

from chainer_core.runtime import progress
from chainer_core.runtime.threads import available_threads
from chainer_core.settings.declare import Rule, Settings, key_of
from chainer_core.settings.index import IndexPlace

if TYPE_CHECKING:
    from contextlib import AbstractContextManager

    from chainer_core.pipeline.direct import Request
    from chainer_core.stages.reference import GenomeSource

Group = TypeVar("Group", bound=Settings)


def _converter(rule: Rule) -> Callable[[str], Any]:
    """Text to a value. What is no number stays text, for the setting's own check to refuse."""

    def one(text: str) -> Any:
        try:
            return rule.kind(text)
        except ValueError:
            return text

    return (lambda text: [one(part) for part in text.split(",")]) if rule.per_genome else one


def add_settings(parser: argparse.ArgumentParser, group: type[Settings]) -> None:
    for entry in fields(group):
        rule: Rule = entry.metadata["rule"]
        shown = entry.default is not None and entry.default is not False
        options: dict[str, Any] = {"help": rule.help + shown * f" (default: {entry.default})"}
        if rule.kind is bool:
            options["action"] = argparse.BooleanOptionalAction if entry.default else "store_true"
        else:
            letter = "|".join(rule.choices) or {int: "N", float: "X"}.get(rule.kind, "TEXT")
            options["metavar"] = f"{letter}[,{letter}...]" if rule.per_genome else letter
            options["type"] = _converter(rule)
        flag = "--" + key_of(entry.name).replace("_", "-")
        options["help"] = options["help"].replace("%", "%%")
        parser.add_argument(flag, dest=entry.name, default=None, **options)


def settings_from(arguments: argparse.Namespace, group: type[Group]) -> Group:
    return group(**{entry.name: getattr(arguments, entry.name) for entry in fields(group)})


def _positive(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"must be a whole number of at least 1, not '{text}'")
    return int(text)


def add_threads(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--threads",
        type=_positive,
        default=available_threads(),
        metavar="N",
        help="threads to use (default: all); the results do not depend on it",
    )


def add_genomes(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("reference", type=Path, metavar="REF", help="the reference's sequence file")
    parser.add_argument(
        "genomes", type=Path, nargs="*", metavar="GENOME", help="further files, or folders of them"
    )
    add_splitting(parser)


def add_splitting(parser: argparse.ArgumentParser) -> None:
    group = parser.add_mutually_exclusive_group()
    group.add_argument("--each-record", action="store_true", help="each record is a genome")
    group.add_argument(
        "--each-haplotype",
        action="store_true",
        help="split each file whose records are named sample#haplotype#record",
    )


def genomes(arguments: argparse.Namespace) -> "AbstractContextManager[list[GenomeSource]]":
    from chainer_core.stages.gathering import gathered

    first = [arguments.reference] if "reference" in arguments else []
    return gathered([*first, *arguments.genomes], arguments.each_record, arguments.each_haplotype)


def add_index(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--index", type=Path, metavar="DIR", help="where to store and find the reference's index"
    )
    parser.add_argument(
        "--index-memory",
        type=_positive,
        metavar="MB",
        help="keep a larger suffix array on disk, and use it in shards of this size",
    )


def index_place(arguments: argparse.Namespace) -> IndexPlace:
    return IndexPlace(arguments.index, arguments.index_memory)


def add_output(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "-o", "--output", type=Path, required=True, metavar="DIR", help="folder for the results"
    )
    for flag, purpose in (("--only", "write only these results"), ("--skip", "leave these out")):
        parser.add_argument(
            flag,
            type=lambda text: text.split(","),
            action="extend",
            default=[],
            metavar="FILE[,FILE...]",
            help=f"{purpose}: names of files or folders in DIR, which may hold a *",
        )


def request(arguments: argparse.Namespace) -> "Request":
    from chainer_core.pipeline.direct import Request

    return Request(
        folder=arguments.output,
        only=tuple(arguments.only),
        skip=tuple(arguments.skip),
        index_place=index_place(arguments),
        threads=arguments.threads,
        owns_process=True,
        compress=getattr(arguments, "compress", False),
    )


def add_compress(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--compress", action="store_true", help="write alignments and variants as bgzip, in *.gz"
    )


def add_circular(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--circular", action="store_true", help="every record is circular")


def print_summary(folder: Path) -> None:
    """Tell the user what a finished task's summary.json says."""
    summary = json.loads((folder / "summary.json").read_bytes())
    for warning in summary["warnings"]:
        progress.note(f"Warning: {warning}")
    for sentence in summary["headline"]:
        progress.note(sentence)
    progress.note(f"Results are in {folder}")
