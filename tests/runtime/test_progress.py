import io
import sys

import pytest

from chainer_core.runtime import progress


@pytest.mark.parametrize(
    ("is_terminal", "quiet_seconds", "is_shown"),
    [(True, -1, True), (True, 99, False), (False, -1, False)],
)
def test_a_bar_is_for_long_work_in_a_terminal(monkeypatch, is_terminal, quiet_seconds, is_shown):
    screen = io.StringIO()
    screen.isatty = lambda: is_terminal
    monkeypatch.setattr(sys, "stderr", screen)
    monkeypatch.setattr(progress, "_QUIET_SECONDS", quiet_seconds)
    monkeypatch.setenv("TERM", "xterm")
    assert list(progress.track("abc", "Aligning", 3)) == ["a", "b", "c"]
    assert ("Aligning" in screen.getvalue()) == is_shown
