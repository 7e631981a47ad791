"""Find a table in a file: its separator, its header among title lines, and its unit row."""

from __future__ import annotations

import io
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, islice
from typing import NamedTuple

from wetgas_cli.errors import InputError, nearest, quoted
from wetgas_cli.inputs import workbook
from wetgas_cli.inputs.decoding import WORKBOOK_START
from wetgas_cli.inputs.numbers import plain
from wetgas_cli.inputs.units import BARE, EXAMPLES, is_unit, parse_unit
from wetgas_cli.tabular.headers import Column, Matcher, split_unit
from wetgas_cli.tabular.options import TableOptions
from wetgas_cli.tabular.records import (
    ALIGNED,
    SEPARATORS,
    Block,
    TextRecords,
    from_rows,
    is_blank,
    split_line,
)
from wetgas_cli.tabular.stream import ByteSource, Lines

MOST_TITLE_LINES = 200
WORKBOOK_BLOCK_ROWS = 5000
TOA5_MARKERS = ("7999", "-7999")
_STARTS_AS_NUMBER = re.compile(r"[-+]?[.,]?\d")

Tell = Callable[[str], None]
Complete = Callable[[Sequence[Column]], bool]


class Header(NamedTuple):
    above: int  # lines before it
    separator: str
    cells: list[str]
    columns: list[Column]
    absent: list[str]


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


def open_table(
    source: ByteSource, matcher: Matcher, complete: Complete, options: TableOptions, tell: Tell
) -> Table:
    """`complete` says whether a line's columns supply all that the command still lacks."""
    if source.start.startswith(WORKBOOK_START):
        table = _open_workbook(source, matcher, complete, options, tell)
    else:
        table = _open_text(source, matcher, complete, options, tell)
    _read_unit_rows(table, tell)
    return table


def _is_numeric(cell: str) -> bool:
    return bool(_STARTS_AS_NUMBER.match(plain(cell)))


def _find_header(
    lines: Iterable[list[tuple[str, list[str]]]], matcher: Matcher, complete: Complete
) -> tuple[Header | None, bool]:
    """The first line that is complete, and True; else the most likely one, to say what it lacks."""
    best, best_rank, data_lines = None, (0, 0), 0
    for index, splits in enumerate(islice(lines, MOST_TITLE_LINES)):
        found = [
            Header(index, separator, cells, *matcher.match(cells)) for separator, cells in splits
        ]
        header = max(
            found,
            key=lambda each: (len(each.columns), len(each.cells) * (each.separator != ALIGNED)),
        )
        used = {column.place for column in header.columns}
        numbers = sum(
            _is_numeric(cell) for place, cell in enumerate(header.cells) if place not in used
        )
        by_place = all(column.mapped and not column.header.strip() for column in header.columns)
        # 'Pressure, 60 bar' above a table is a remark about it, not its header.
        is_remark = numbers >= max(len(used), len(header.cells) / 2)
        if (
            header.columns
            and not is_remark
            and not by_place
            and not header.absent
            and complete(header.columns)
        ):
            return header, True
        rank = (len(header.columns) * (not is_remark), len(header.cells) - 2 * numbers)
        if rank > best_rank and not is_blank(header.cells):
            best, best_rank = header, rank
        data_lines = data_lines + 1 if numbers > 1 and 2 * numbers >= len(header.cells) else 0
        if data_lines > 4 and best:
            break
    return best, False


def _checked(header: Header | None, source: str) -> Header:
    if header is None:
        raise InputError(
            f"{source} has no header line. The first row must name the columns, such as dp [mbar]."
        )
    names = [cell.strip() for cell in header.cells]
    listed = ", ".join(quoted(name, 30) for name in names[:12]) + (
        ", ..." if len(names) > 12 else ""
    )
    for wanted in header.absent:
        hint = nearest(split_unit(wanted)[0], names)
        raise InputError(f"{source} has no column {quoted(wanted)}.{hint} Its columns: {listed}.")
    if not header.columns:
        raise InputError(
            f"no column of {source} is named as an input. Its columns: {listed}. "
            "Map them, as in --col 'dp=PDT-101 [mbar]'."
        )
    return header


def _unwrapped(line: str, lines: Lines) -> str:
    """A header cell in quotes may hold line breaks, as when Excel wraps it."""
    while line.count('"') % 2 and re.search(r'(^|[,;\t])"[^"]*$', line) and len(line) < 100_000:
        following: list[str] = []
        while len(following) < 3 and not any('"' in each for each in following):
            if not (more := lines.take()):
                break
            following += more
        closing = next((i for i, each in enumerate(following[:3]) if '"' in each), -1)
        lines.put_back(following[closing + 1 :])
        if closing < 0:
            break
        line = " ".join([line, *following[: closing + 1]])
    return line


def _open_text(
    source: ByteSource, matcher: Matcher, complete: Complete, options: TableOptions, tell: Tell
) -> Table:
    def tell_encoding(text: str) -> None:
        tell(f"{text} For another code page, give --encoding.")

    lines, seen = Lines(source, options.encoding, tell_encoding), list[str]()
    separators = [options.separator] if options.separator else SEPARATORS

    def splits() -> Iterator[list[tuple[str, list[str]]]]:
        while taken := lines.take():
            lines.put_back(taken[1:])
            line = _unwrapped(taken[0], lines)
            seen.append(line)
            yield [(each, split_line(line, each)) for each in separators]

    found, is_complete = _find_header(splits(), matcher, complete)
    if not "".join(seen).strip():
        raise InputError(f"{source.name} is empty.")
    header = _checked(found, source.name)
    lines.put_back([] if is_complete else seen[header.above + 1 :])
    if titles := sum(bool(line.strip()) for line in seen[: header.above]):
        tell(
            f"The header is on line {header.above + 1}; {titles} line(s) of "
            "text above it are left out."
        )
    separator = header.separator
    if len(header.cells) == 1 and not options.separator:
        separator = ","
    records = TextRecords(lines, separator, len(header.cells), seen[header.above])
    is_toa5 = seen[0].lstrip('"').startswith("TOA5")
    if is_toa5:
        tell("This is a TOA5 logger file, so 7999 and -7999 mark missing values.")
    return Table(
        header.cells, header.columns, separator, iter(records), TOA5_MARKERS if is_toa5 else ()
    )


def _open_workbook(
    source: ByteSource, matcher: Matcher, complete: Complete, options: TableOptions, tell: Tell
) -> Table:
    if source.size is None:
        sheets = workbook.sheets(io.BytesIO(source.start + source.file.readall()), source.name)
    else:
        source.file.seek(0)
        sheets = workbook.sheets(io.BufferedReader(source.file), source.name)
    source.size = None  # the position in an archive says nothing of progress
    listed = ", ".join(map(quoted, sheets))
    if options.sheet is not None:
        sheets = {
            name: rows for name, rows in sheets.items() if name.lower() == options.sheet.lower()
        }
    if not sheets:
        raise InputError(
            f"{source.name} has no sheet {quoted(options.sheet)}. Its sheets: {listed}."
        )
    found = {
        name: _find_header(([(",", row)] for row in rows()), matcher, complete)
        for name, rows in sheets.items()
    }
    tables = [name for name, (_, is_complete) in found.items() if is_complete]
    if len(tables) > 1:
        raise InputError(
            f"{source.name} has readings on several sheets: {', '.join(map(quoted, tables))}. "
            "Choose one with --sheet."
        )
    name = (
        tables[0]
        if tables
        else max(found, key=lambda n: len(h.columns) if (h := found[n][0]) else -1)
    )
    header = _checked(found[name][0], source.name)
    tell(f"Reading sheet {quoted(name)}, with its header in row {header.above + 1}.")
    rows = enumerate(islice(sheets[name](), header.above + 1, None), header.above + 2)
    first = list(islice(rows, WORKBOOK_BLOCK_ROWS))
    width = max([len(header.cells), *(len(row) for _, row in first)])

    def blocks() -> Iterator[Block]:
        batch = first
        while batch:
            block = from_rows(
                [row for _, row in batch], [number for number, _ in batch], width, ","
            )
            block.short = {}  # cells of a sheet cannot slip sideways
            yield block
            batch = list(islice(rows, WORKBOOK_BLOCK_ROWS))

    cells = header.cells + [""] * (width - len(header.cells))
    return Table(cells, header.columns, ",", blocks(), is_workbook=True)


def _drop_first_row(block: Block) -> Block:
    return Block(
        [column[1:] for column in block.columns],
        block.line_numbers[1:],
        block.text and block.text[1:],
        {row - 1: why for row, why in block.broken.items() if row},
        {row - 1: length for row, length in block.short.items() if row},
        block.blank,
    )


def _read_unit_rows(table: Table, tell: Tell) -> None:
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


def _apply_units(table: Table, units: Sequence[str], line: int, tell: Tell) -> None:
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
