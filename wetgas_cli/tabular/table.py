"""An opened table, and the further header lines at the top of its data."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain

from wetgas_cli.errors import InputError, quoted
from wetgas_cli.inputs.numbers import plain
from wetgas_cli.inputs.units import BARE, EXAMPLES, is_unit, parse_unit
from wetgas_cli.tabular.headers import Column, split_unit
from wetgas_cli.tabular.records import (
    ALIGNED,
    Block,
)

TOA5_MARKERS = ("7999", "-7999")


@dataclass
class Table:
    headers: list[str]
    columns: list[Column]
    separator: str
    blocks: Iterator[Block]
    markers: Sequence[str] = ()  # that this kind of file uses for a missing value
    is_workbook: bool = False

    @property
    def output_separator(self) -> str:
        return "\t" if self.separator == ALIGNED else self.separator


def _is_numeric(cell: str) -> bool:
    return bool(re.match(r"[-+]?[.,]?\d", plain(cell)))


def _drop_first_row(block: Block) -> Block:
    return Block(
        [column[1:] for column in block.columns],
        block.line_numbers[1:],
        block.text and block.text[1:],
        {row - 1: why for row, why in block.broken.items() if row},
        {row - 1: length for row, length in block.short.items() if row},
        block.blank,
    )


def read_unit_rows(table: Table, tell: Callable[[str], None]) -> None:
    """Take a unit row, and a logger's further header line, off the top of the data."""
    skip, has_units = 0, False
    for block in table.blocks:
        while len(block):
            row = [_bare_unit(cell) for cell in block.row(0)]
            numeric = [column for column in table.columns if column.declared.kinds]
            if skip and not any(map(_is_numeric, row)):
                skip -= 1
            elif not has_units and _is_unit_row(row, numeric):
                _apply_units(table, row, block.line_numbers[0], tell)
                skip, has_units = int(table.markers == TOA5_MARKERS), True
            else:
                table.blocks = chain([block], table.blocks)
                return
            block = _drop_first_row(block)


def _bare_unit(cell: str) -> str:
    name, inside = split_unit(plain(cell))
    return inside if inside and not name else plain(cell)


def _is_unit_row(row: Sequence[str], numeric: Sequence[Column]) -> bool:
    cells = [row[column.place] for column in numeric]
    if any(_is_numeric(cell) and not is_unit(cell, tuple(EXAMPLES)) for cell in cells):
        return False
    named = [
        cell for cell in cells if cell not in ("", "-", "1") and is_unit(cell, tuple(EXAMPLES))
    ]
    only_dashes = all(cell in ("", "-") for cell in row) and all(
        c.unit or c.declared.kinds[0] in BARE for c in numeric
    )
    return (bool(named) and "1" not in cells) or only_dashes or len(named) > 1


def _apply_units(
    table: Table, units: Sequence[str], line: int, tell: Callable[[str], None]
) -> None:
    tell(f"Line {line} gives the units, which are joined to the headers.")
    for index, column in enumerate(table.columns):
        unit, kinds = units[column.place], column.declared.kinds
        if not kinds or not unit:
            continue
        if not column.unit:
            table.columns[index] = column._replace(unit=unit)
        elif (
            is_unit(unit, kinds)
            and is_unit(column.unit, kinds)
            and parse_unit(unit, kinds) != parse_unit(column.unit, kinds)
        ):
            if not column.mapped:
                raise InputError(
                    f"column {quoted(column.header)} is in {unit} according to line {line}. "
                    f"Say which is right, as in --col '{column.name}=#{column.place + 1} [{unit}]'."
                )
            tell(
                f"Column {quoted(column.header)} is read in {column.unit}, "
                f"although line {line} says {unit}."
            )
    for place, unit in enumerate(units):
        if unit not in ("", "-", "TS", "RN") and not split_unit(table.headers[place])[1]:
            table.headers[place] = f"{table.headers[place].strip()} [{unit}]"
