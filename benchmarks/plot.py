"""Draw the manual's pictures: `python -m benchmarks.plot [growth] [many]`."""

import gzip
import json
import re
import shutil
import sys
import tempfile
from collections import defaultdict
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from chainer_core.cli.main import main as chainer
from tests.simulated_outbreak import codes_of, outbreak

HERE = Path(__file__).parent
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7")


def _series(pattern: str) -> dict[tuple[str, ...], dict[float, float]]:
    """For each series that the pattern's groups name, the seconds at each `size`."""
    series: dict[tuple[str, ...], dict[float, float]] = defaultdict(dict)
    for path in sorted((HERE / "out").glob("*.json"), key=lambda path: path.stat().st_mtime):
        for row in json.loads(path.read_text()):
            if (found := re.fullmatch(pattern, row["figure"])) and "stopped" not in row["detail"]:
                names = found.groupdict()
                size = float(names.pop("size").replace(",", ""))
                series[tuple(names.values())][size] = row["value"]
    return series


def growth() -> None:
    """From the figures that the topics `scale` and `chaining` left in out/."""
    figure = Figure(figsize=(10, 4), layout="constrained")
    compare, chain = figure.subplots(1, 2)
    pairs = _series(r"(?P<size>[\d,]+) Mbp at (?P<divergence>\d+%): seconds")
    for colour, ((divergence,), times) in zip(COLOURS, sorted(pairs.items()), strict=False):
        compare.loglog(*zip(*sorted(times.items()), strict=True), "o-", c=colour, label=divergence)
    compare.set(title="compare, mammal-like genomes", xlabel="Mbp", ylabel="seconds")
    compare.legend(title="divergence")
    layouts = _series(r"(?P<layout>.+), 2 genomes, (?P<cost>.+), (?P<size>[\d,]+): seconds")
    colours = dict(zip(dict.fromkeys(layout for layout, _ in layouts), COLOURS, strict=False))
    for (layout, cost), times in layouts.items():
        style, label = ("o-", layout) if cost == "L1" else ("s--", None)
        points = zip(*sorted(times.items()), strict=True)
        chain.loglog(*points, style, c=colours[layout], label=label, markersize=4)
    chain.set(title="chain, two genomes (dashed: sum of pairs)", xlabel="fragments")
    chain.legend()
    figure.savefig(HERE.parent / "docs/images/growth.png", dpi=90)


def many() -> None:
    """The figure that `compare` draws of the example's H. pylori and 14 simulated descendants."""
    ancestor = HERE.parent / "examples/G27.fa.gz"
    letters = b"".join(gzip.decompress(ancestor.read_bytes()).splitlines()[1:])
    found = outbreak(np.random.default_rng(3), codes_of(letters), 14, 12)
    with tempfile.TemporaryDirectory() as name:
        paths = [Path(name, f"isolate{number + 1}.fa") for number in range(14)]
        for path, isolate in zip(paths, np.random.default_rng(0).permutation(14), strict=True):
            path.write_bytes(b">chromosome\n%s\n" % found.letters(isolate))
        words = ["compare", ancestor, *paths, "-o", f"{name}/out", "--only", "figures"]
        chainer(list(map(str, words)))
        shutil.copy(f"{name}/out/figures/distances.png", HERE.parent / "docs/images/many.png")


if __name__ == "__main__":
    for picture in sys.argv[1:] or ("growth", "many"):
        {"growth": growth, "many": many}[picture]()
