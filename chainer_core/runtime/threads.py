"""Running kernels on threads, in short slices and with results in a fixed order."""

import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence, Sized
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from itertools import islice
from typing import Any, TypeVar

from chainer_core.runtime import progress

Item = TypeVar("Item")
Result = TypeVar("Result")

_AHEAD = 4  # Slices in flight for each thread: keeps them busy, and bounds memory.


def available_threads() -> int:
    """The processors that this process may use, which on a cluster are fewer than the node's."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def slices(size: int, extent: int) -> list[tuple[int, int]]:
    """Half-open ranges of at most `extent` items that tile 0..size."""
    return [(start, min(start + extent, size)) for start in range(0, size, extent)]


def thread_map(
    function: Callable[[Item], Result], items: Iterable[Item], threads: int, label: str = ""
) -> Iterator[Result]:
    """Yield function(item) for each item in order, lazily, computed on threads.

    A kernel ignores Ctrl-C, so each call should be short. `label` names a progress bar.
    """
    total = len(items) if isinstance(items, Sized) else None
    alone = threads == 1 or total == 1
    return progress.track(
        map(function, items) if alone else _in_pool(function, items, threads), label, total
    )


def together(steps: Sequence[Callable[[], Any]], threads: int) -> list[Any]:
    """Run independent steps side by side, and return their results."""
    return list(thread_map(lambda step: step(), steps, threads))


def in_dependency_order(
    function: Callable[[int, int], None], awaited: Sequence[Sequence[int]], threads: int
) -> Iterator[int]:
    """Call function(i, n) once the calls awaited[i] have ended, and yield each i that has.

    Lower numbers go first, and n is how many calls run at that time.
    """
    left, ended = list(range(len(awaited))), set[int]()
    running: dict[Future[None], int] = {}
    with ThreadPoolExecutor(threads) as pool:
        while left or running:
            ready = list(
                islice((i for i in left if ended.issuperset(awaited[i])), threads - len(running))
            )
            beside = len(running) + len(ready)
            for i in ready:
                left.remove(i)
                running[pool.submit(function, i, beside)] = i
            for future in wait(running, return_when=FIRST_COMPLETED).done:
                future.result()
                ended.add(number := running.pop(future))
                yield number


def _in_pool(
    function: Callable[[Item], Result], items: Iterable[Item], threads: int
) -> Iterator[Result]:
    pool = ThreadPoolExecutor(threads)
    pending: deque[Future[Result]] = deque()
    try:
        for item in items:
            pending.append(pool.submit(function, item))
            if len(pending) >= _AHEAD * threads:
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()
    finally:
        pool.shutdown(cancel_futures=True)
