"""Colours, numbers and names as every figure and page shows them."""

import re
from collections.abc import Sequence

import numpy as np

# From Okabe and Ito's palette, whose colours people with any common colour blindness tell apart.
FORWARD = "#0072b2"
REVERSE = "#d55e00"
INK = "#222222"
BORDER = "#cccccc"
BAR = "#4d4d4d"
TRACK = "#56b4e9"
SHADE = "#f0f0f0"
MARK = "#f0e44255"
LIGHT = {
    "forward": FORWARD,
    "reverse": REVERSE,
    "track": TRACK,
    "green": "#009e73",
    "yellow": "#f0e442",
    "orange": "#e69f00",
    "purple": "#cc79a7",
    "wine": "#882255",
    "mark": MARK,
    "ink": INK,
    "paper": "#ffffff",
    "quiet": "#59636e",
    "border": BORDER,
    "bar": BAR,
    "shade": SHADE,
}
DARK = LIGHT | {
    "forward": "#3d9be0",
    "reverse": "#f0803c",
    "track": "#9fd5f5",
    "wine": "#b0407a",
    "mark": "#f0e44240",
    "ink": "#e4e7ea",
    "paper": "#16191d",
    "quiet": "#9ba6b2",
    "border": "#4a5159",
    "bar": "#c3c9cf",
    "shade": "#272c32",
}
# Viridis, for amounts: from alike to different.
RAMP = ("#440154", "#414487", "#2a788e", "#22a884", "#7ad151", "#fde725")

_LONGEST_LABEL = 16


def unit_for(bases: float) -> tuple[int, str]:
    """The unit in which a length reads best."""
    units = ((10**9, "Gb"), (10**6, "Mb"), (10**3, "kb"))
    return next(((size, name) for size, name in units if bases >= size), (1, "bp"))


def length(bases: float) -> str:
    size, name = unit_for(float(f"{bases:.3g}"))
    return f"{bases / size:.3g} {name}"


def rate(share: float) -> str:
    return f"{np.format_float_positional(100 * share, 3, fractional=False, trim='-')}%"


def shortened(name: str, most: int) -> str:
    """A name that fits a label: printable, and without its middle if it is too long."""
    name = "".join(letter if letter.isprintable() else "?" for letter in name)
    return name if len(name) <= most else f"{name[: most // 2]}…{name[-((most - 1) // 2) :]}"


def labels_for(names: Sequence[str]) -> Sequence[str]:
    """Long record names cut to what tells them apart: an accession, or their first few words."""
    whole = "(.*)"
    accession, *beginnings = r"([^|]+)\|?$", *(rf"^((?:[^_]+_){{{n}}}[^_]+)" for n in (1, 2, 3))
    for pattern in map(re.compile, [whole, accession, *(beginnings if len(names) > 1 else ())]):
        labels = [found[1] if (found := pattern.search(name[:200])) else name for name in names]
        if len(set(labels)) == len(names) and max(map(len, labels), default=0) <= _LONGEST_LABEL:
            return [shortened(label, _LONGEST_LABEL) for label in labels]
    return [shortened(name, _LONGEST_LABEL if len(names) > 1 else 36) for name in names]
