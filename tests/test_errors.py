import errno

import pytest

from chainer_core.errors import InputError, message_of


@pytest.mark.parametrize(
    ("fault", "expected"),
    [
        (InputError("a.fa is empty."), "a.fa is empty."),
        (OSError(errno.ENOSPC, "No space left", "out/a.paf"), "No space left: out/a.paf"),
        (OSError("The disk is gone"), "The disk is gone"),
        (MemoryError(), "Out of memory. Use a larger machine, or a higher --min-length."),
    ],
)
def test_a_fault_is_told_in_one_line(fault, expected):
    assert message_of(fault) == f"chainer: error: {expected}"
