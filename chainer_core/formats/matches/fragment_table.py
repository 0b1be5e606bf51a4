"""Our tables of fragments and of chains."""

from collections.abc import Sequence
from typing import BinaryIO, TypeAlias

import numpy as np

from chainer_core.chaining.chains import Chains
from chainer_core.formats.io.names import for_table
from chainer_core.formats.io.table import MISSING, STRANDS, Column, Labels, write_table
from chainer_core.fragments.fragments import ABSENT, Fragments
from chainer_core.runtime.arrays import Array

RecordNames: TypeAlias = Sequence[Sequence[str]]  # For each genome, the names of its records.


def segment_columns(fragments: Fragments, names: RecordNames) -> dict[str, Column]:
    """seq, start, end and strand of each genome; dots where a genome lacks the fragment."""
    columns: dict[str, Column] = {}
    for g, record_names in enumerate(names):
        records = fragments.records[:, g]
        values = [fragments.starts[:, g], fragments.ends[:, g], fragments.reverse[:, g]]
        if np.any(absent := records == ABSENT):
            values = [np.where(absent, np.int64(MISSING), column) for column in values]
        columns[f"seq{g + 1}"] = Labels(records, for_table(record_names))
        columns[f"start{g + 1}"], columns[f"end{g + 1}"] = values[:2]
        columns[f"strand{g + 1}"] = Labels(values[2], STRANDS)
    return columns


def write_fragments(
    stream: BinaryIO, fragments: Fragments, names: RecordNames, threads: int = 1
) -> None:
    write_table(stream, {**segment_columns(fragments, names), "weight": fragments.weights}, threads)


def write_chains(
    stream: BinaryIO, chains: Chains, names: RecordNames, threads: int = 1, **more: Column
) -> None:
    """Write chains or blocks, numbered from 1 in their order, and any further columns."""
    numbers = np.arange(1, len(chains) + 1)
    columns = {"chain": numbers, "score": chains.weights, "fragments": chains.sizes}
    write_table(stream, {**columns, **segment_columns(chains, names), **more}, threads)


def write_members(
    stream: BinaryIO, chains: Chains, fragments: Fragments, names: RecordNames, threads: int = 1
) -> None:
    """Write each chain's fragments, with the chain's number and their own, both from 1."""
    members = fragments.take(chains.members)
    owners = np.repeat(np.arange(1, len(chains) + 1), chains.sizes)
    columns = {"chain": owners, "fragment": chains.members + 1, **segment_columns(members, names)}
    write_table(stream, {**columns, "weight": members.weights}, threads)


def inversion_lists(blocks: Fragments, owners: Array, chains: int) -> list[str]:
    """For each chain, its inverted blocks as `start1-end1:start2-end2`, parted by commas."""
    texts: list[list[str]] = [[] for _ in range(chains)]
    for owner, starts, ends in zip(owners, blocks.starts, blocks.ends, strict=True):
        texts[owner].append(f"{starts[0]}-{ends[0]}:{starts[1]}-{ends[1]}")
    return [",".join(each) or "." for each in texts]
