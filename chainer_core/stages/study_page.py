"""The page that links every task of a study."""

from collections.abc import Sequence
from pathlib import Path

from chainer_core.report.study import report_study


def study_page(*, tasks: Sequence[str], targets: Sequence[Path], page: Path) -> None:
    """`tasks` are the tasks' folders below the page's, and `targets` the file to link in each."""
    report_study(dict(zip(tasks, targets, strict=True)), page)
