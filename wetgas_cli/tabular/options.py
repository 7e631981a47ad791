"""What the user can say about a table's layout."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import NamedTuple


class TableOptions(NamedTuple):
    columns: Mapping[str, str] = {}  # input name to header
    ignore: Sequence[str] = ()
    missing: Sequence[str] = ()
    hold: Sequence[str] = ()
    separator: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    sheet: str | None = None
