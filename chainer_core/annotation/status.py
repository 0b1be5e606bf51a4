"""What became of a gene in another genome."""

from enum import IntEnum

# With less than this share of its length a gene is partial, and not merely changed.
WHOLE = 0.8
FOUND = 0.5  # With less of its exons aligned, it is looked for elsewhere too.
LONG_INSERTION = 100  # One that breaks a gene interrupts it, whatever it does to the frame.


class Status(IntEnum):
    """A gene has the last of these that any of its transcripts has."""

    identical = 0
    changed = 1
    lost_stop = 2
    lost_start = 3
    early_stop = 4
    frameshift = 5
    partial = 6
    interrupted = 7
    deleted = 8
    not_found = 9
