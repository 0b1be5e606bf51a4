"""Run benchmarks. A topic is a module of this package, or one of its parts as TOPIC.PART."""

import argparse
import compileall
import importlib
import json
import tempfile
from pathlib import Path

from benchmarks.harness import Bench

HERE = Path(__file__).parent
TOPICS = sorted(path.stem for path in HERE.glob("[a-z]*.py") if "\ndef run(" in path.read_text())


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("topics", nargs="*", metavar="TOPIC", help=f"of {', '.join(TOPICS)}")
    parser.add_argument("--data", type=Path, required=True, help="see docs/performance.md")
    parser.add_argument("--scratch", type=Path, help="keep simulated genomes and outputs here")
    parser.add_argument("--repeats", type=int, default=3, help="runs of which the fastest counts")
    arguments = parser.parse_args()
    data = arguments.data.resolve()
    compileall.compile_dir(HERE.parent / "chainer_core", quiet=1)  # As installing a wheel does.
    (HERE / "out").mkdir(exist_ok=True)
    with tempfile.TemporaryDirectory() as temporary:
        scratch = (arguments.scratch or Path(temporary)).resolve()
        scratch.mkdir(parents=True, exist_ok=True)
        for topic in arguments.topics or TOPICS:
            print(f"\n# {topic}")
            bench = Bench(data, scratch, arguments.repeats)
            name, _, part = topic.partition(".")
            getattr(importlib.import_module(f"benchmarks.{name}"), part or "run")(bench)
            text = json.dumps(bench.rows, indent=1, default=float)
            (HERE / "out" / f"{topic}.json").write_text(text)


main()
