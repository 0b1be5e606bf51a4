"""Optimal local and global chains of fragments."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from chainer_core.chaining.chains import Chains
from chainer_core.chaining.clusters import cluster_borders
from chainer_core.chaining.gaps import GapRule, gap_cost, gap_rule
from chainer_core.chaining.inversions import chain_with_inversions
from chainer_core.chaining.ordering import in_sweep_order
from chainer_core.chaining.recurrence import Problem, thread_scratch
from chainer_core.chaining.search import solve
from chainer_core.chaining.selection import check_fragments, significant
from chainer_core.chaining.traceback import Paths, global_paths, local_paths
from chainer_core.errors import InputError
from chainer_core.fragments.fragments import ABSENT, Fragments
from chainer_core.runtime.arrays import Array, offsets_of, take_groups
from chainer_core.runtime.jit import kernel
from chainer_core.settings.chain import ChainSettings


def chain(
    fragments: Fragments,
    settings: ChainSettings,
    *,
    lengths: Sequence[Array] | None = None,
    threads: int = 1,
    part: tuple[int, int] = (0, 1),
) -> Chains:
    """The chains that the settings ask for, best first.

    Fragments of different records or strands never share a chain, and on a reverse strand a chain
    runs down that genome. `lengths` holds each genome's record lengths, where global chains end.
    Without it, a record ends with its last fragment.

    Chains of equal score come in the order of their records, strands and starts.
    `part` (i, n) takes the i-th of n shares of the records and strands; see `merged`.
    """
    check_fragments(fragments)
    if settings.inversion_penalty is not None:
        whole = fragments.take(np.arange(0 if part[0] else len(fragments)))
        whole = replace(whole, weights=whole.weights * settings.weight_factor)
        penalty, margin = settings.inversion_penalty, settings.inversion_margin
        return significant(chain_with_inversions(whole, penalty, margin), settings)
    rule = gap_rule(settings, fragments.genome_count)
    ordered, groups = in_sweep_order(fragments, settings.weight_factor, threads, part)
    rows, starts, ends, weights = ordered
    size, is_local = len(rows), settings.mode == "local"
    problem = Problem(
        starts,
        ends,
        weights,
        entries=np.zeros(size),
        rule=rule,
        overlap=settings.overlap,
        slack=-float(weights.min(initial=0)) if settings.overlap else 0.0,
        scores=np.empty(size),
        priorities=np.empty(size),
        steps=np.empty(size, np.int32),
        gaps=thread_scratch(fragments.genome_count),
    )
    exits = np.zeros(size)
    if not (is_local or settings.free_ends or settings.gap_cost == "none"):
        origins, termini = _corners(fragments, rows[groups[:-1]], lengths)
        _end_gaps(rule, starts, origins, groups, problem.gaps, problem.entries)
        _end_gaps(rule, ends, termini, groups, problem.gaps, exits)
    pays_ends = not is_local and (settings.gap_cost == "none" or not settings.free_ends)
    solve(
        problem, cluster_borders(problem, groups, is_local), threads, exits if pays_ends else None
    )
    if is_local:
        paths = local_paths(problem, settings.branches, max(settings.min_score or 0.0, 0.0))
    else:
        paths = global_paths(problem.steps, problem.scores + exits, groups)
    return significant(_as_chains(fragments, rows, paths), settings)


def merged(parts: Sequence[Chains], settings: ChainSettings) -> Chains:
    """What `chain` gives for all fragments, from what it gave for each part in turn."""
    spans = Fragments.joined(parts)
    offsets = offsets_of(np.concatenate([part.sizes for part in parts]))
    members = np.concatenate([part.members for part in parts])
    chains = Chains(**vars(spans), offsets=offsets, members=members)
    return significant(chains.take(np.argsort(-chains.weights, kind="stable")), settings)


def _corners(
    fragments: Fragments, examples: Array, lengths: Sequence[Array] | None
) -> tuple[Array, Array]:
    """The origin and terminus, in the sweep's coordinates, of the groups of these rows."""
    sizes = np.empty((len(examples), fragments.genome_count), np.int64)
    for g, (records, ends) in enumerate(zip(fragments.records.T, fragments.ends.T, strict=True)):
        known = np.zeros(records.max(initial=0) + 2, np.int64)
        np.maximum.at(known, records, ends)
        if lengths is not None:
            given = lengths[g][: len(known) - 1]
            if len(given) < records.max(initial=ABSENT) + 1 or np.any(known[: len(given)] > given):
                raise InputError(f"A fragment lies beyond the end of its record in genome {g + 1}.")
            known[: len(given)] = given
        known[ABSENT] = 0
        sizes[:, g] = known[records[examples]]
    origins = np.where(fragments.reverse[examples], -sizes, 0)
    return origins, origins + sizes


@kernel
def _end_gaps(
    rule: GapRule, points: Array, corners: Array, groups: Array, gaps: Array, out: Array
) -> None:
    """Write minus the cost of the gap between each point and its group's corner."""
    for group in range(len(corners)):
        for row in range(groups[group], groups[group + 1]):
            for g in range(len(gaps)):
                gaps[g] = abs(points[row, g] - corners[group, g])
            out[row] -= gap_cost(rule, gaps)


def _as_chains(fragments: Fragments, rows: Array, paths: Paths) -> Chains:
    order = np.lexsort((paths.members[paths.offsets[:-1]], -paths.scores))
    offsets, members = take_groups(paths.offsets, paths.members, order)
    members = rows[members]
    first, last = members[offsets[:-1]], members[offsets[1:] - 1]

    def spanned(extreme: np.ufunc, points: Array) -> Array:
        return extreme(points.take(first, axis=0), points.take(last, axis=0))

    return Chains(
        fragments.records.take(first, axis=0),
        spanned(np.minimum, fragments.starts),
        spanned(np.maximum, fragments.ends),
        fragments.reverse.take(first, axis=0),
        paths.scores[order],
        offsets,
        members,
    )
