import ast
import subprocess
import sys

from tests.support import ROOT

# Each part imports only the parts before it.
LAYERS = """errors runtime settings genome index fragments chaining estimation aligner alignment
synteny variants phylogeny multiple draft cdna annotation formats report stages pipeline study
api cli __main__ __init__""".split()  # noqa: SIM905
ALGORITHMS = LAYERS[LAYERS.index("genome") : LAYERS.index("formats")]


def imports():
    """Each file, its part, and a module that it imports."""
    for path in (ROOT / "chainer_core").rglob("*.py"):
        part = path.relative_to(ROOT).with_suffix("").parts[1]
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, ast.ImportFrom):
                assert node.level == 0, f"{path}: the kernel cache follows absolute imports only"
                yield from ((path, part, f"{node.module}.{name.name}") for name in node.names)
            elif isinstance(node, ast.Import):
                yield from ((path, part, name.name) for name in node.names)


def test_imports_go_one_way():
    ours = [(path, part, module.split(".")) for path, part, module in imports()]
    upward = [
        (path, module)
        for path, part, module in ours
        if module[0] == "chainer_core"
        and module[1] != "__version__"
        and LAYERS.index(module[1]) > LAYERS.index(part)
    ]
    assert len(ours) > 500
    assert upward == []


def test_algorithms_know_nothing_of_files_or_snakemake():
    foreign = ("pathlib", "yaml", "snakemake", "argparse")
    found = [(p, m) for p, part, m in imports() if part in ALGORITHMS and m.startswith(foreign)]
    assert found == []


def test_help_needs_no_heavy_library():
    script = """import sys
from chainer_core.cli.main import COMMANDS, command_parser
for command in COMMANDS:
    command_parser(command).format_help()
print(*{"numpy", "numba", "snakemake", "matplotlib"} & set(sys.modules))"""
    assert subprocess.check_output([sys.executable, "-c", script], text=True).split() == []
