"""A page of rich tables: 80 columns wide, and plain when piped or with NO_COLOR."""

from __future__ import annotations

import os
import shutil
import sys
from collections.abc import Iterable, Sequence

from rich.console import Console, Group, RenderableType
from rich.padding import Padding
from rich.table import Table
from rich.text import Text

from wetgas_cli.report.text import inert, one_line

WIDTH = 80
Row = Sequence[str]


def in_colour() -> bool:
    return (
        sys.stdout.isatty() and not os.environ.get("NO_COLOR") and os.environ.get("TERM") != "dumb"
    )


def page_width() -> int:
    return max(40, min(shutil.get_terminal_size().columns, WIDTH)) if sys.stdout.isatty() else WIDTH


class Page:
    """Every string is shown as it is: never as markup, and never as a terminal command."""

    def __init__(self) -> None:
        self._parts: list[RenderableType] = []

    def heading(self, text: str, style: str = "bold") -> None:
        if self._parts:
            self._parts.append(Text())
        self._parts.append(Text(one_line(text), style))

    def paragraph(self, text: str, style: str = "") -> None:
        self._parts.append(Padding(Text(inert(text), style), (0, 0, 0, 2)))

    def verbatim(self, lines: Iterable[str]) -> None:
        self._parts += [Text(one_line(line), overflow="fold") for line in lines]

    def table(
        self, rows: Iterable[Row], align: str, header: Row | None = None, style: str = ""
    ) -> None:
        """`align` has a letter a column: l and r never wrap, w is left-aligned and may."""
        table = Table(box=None, show_header=bool(header), pad_edge=False, header_style="dim")
        for place, side in enumerate(align):
            title = Text(one_line(header[place]) if header else "")
            table.add_column(
                title,
                justify="right" if side == "r" else "left",
                no_wrap=side != "w",
                overflow="fold",
            )
        for row in rows:
            table.add_row(*(Text(one_line(cell), style) for cell in row))
        if table.row_count:
            self._parts.append(Padding(table, (0, 0, 0, 2)))

    def bullets(self, title: str, items: Sequence[str], mark: str = "-", style: str = "") -> None:
        if items:
            self.heading(title, f"bold {style}")
            grid = Table.grid(padding=(0, 1))
            grid.add_column(no_wrap=True)
            grid.add_column(overflow="fold")
            for item in items:
                grid.add_row(Text(mark, style), Text(one_line(item), style))
            self._parts.append(Padding(grid, (0, 0, 0, 2)))

    def flags(self, messages: Sequence[str]) -> None:
        self.bullets(
            "!! FLAGGED: outside a limit, so use these numbers with care", messages, "!!", "red"
        )

    def plain(self) -> str:
        console = Console(width=page_width(), color_system=None, force_terminal=False)
        with console.capture() as captured:
            console.print(Group(*self._parts))
        return "".join(line.rstrip() + "\n" for line in captured.get().splitlines())

    def show(self) -> None:
        if in_colour():
            Console(width=page_width()).print(Group(*self._parts))
        else:
            print(self.plain(), end="")
