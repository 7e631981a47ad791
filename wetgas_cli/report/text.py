"""Text for people: messages on standard error, and figures at a sensible precision."""

from __future__ import annotations

import re
import sys
from collections.abc import Iterable
from math import floor, isfinite, log10

# Control characters, those that reorder text, and bytes that were not text at all.
_UNSAFE = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff]")


def inert(text: str) -> str:
    """Text that cannot command a terminal; lines and tabs are kept."""
    return _UNSAFE.sub(lambda found: ascii(found[0])[1:-1], text)


def one_line(text: str) -> str:
    return inert(text).replace("\n", "\\n").replace("\t", " ")


def say(text: str, kind: str = "") -> None:
    print(f"wetgas: {kind}{': ' * bool(kind)}{one_line(text)}", file=sys.stderr, flush=True)


class Notes:
    """Says each note once."""

    def __init__(self, quiet: bool) -> None:
        self._quiet, self._said = quiet, set[str]()

    def __call__(self, text: str) -> None:
        if not self._quiet and text not in self._said and len(self._said) < 200:
            self._said.add(text)
            say(text)


def say_notes(notes: Iterable[str], quiet: bool) -> None:
    for note in () if quiet else notes:
        say(note)


def figure(value: float, digits: int = 5, *, trim: bool = False) -> str:
    """Without thousands marks, which read differently from country to country."""
    if not isfinite(value):
        return "-"
    if value == 0:
        return "0"
    rounded = float(f"{value:.{digits}g}")
    magnitude = floor(log10(abs(rounded))) if isfinite(rounded) else 308
    if not -5 < magnitude < 8:
        mantissa, exponent = f"{value:.{digits - 1}e}".split("e")
        return f"{mantissa.rstrip('0').rstrip('.') if trim else mantissa}e{int(exponent)}"
    text = f"{rounded:.{max(digits - 1 - magnitude, 0)}f}"
    return text.rstrip("0").rstrip(".") if trim and "." in text else text


def fixed(value: float, decimals: int = 2, sign: str = "") -> str:
    if not isfinite(value):
        return "-"
    return (
        f"{round(value, decimals) + 0.0:{sign}.{decimals}f}"
        if abs(value) < 1e6
        else figure(value, 3)
    )
