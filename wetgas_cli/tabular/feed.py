"""A table as a stream of cases: columns joined with flags and the meter file."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import chain
from typing import NamedTuple

import numpy as np

from wetgas_cli.errors import InputError, quoted
from wetgas_cli.inputs.cases import COLUMN_LEVELS, build_case, with_input
from wetgas_cli.inputs.composition import Amount, mixture
from wetgas_cli.inputs.declared import INPUTS, Input
from wetgas_cli.inputs.numbers import plain
from wetgas_cli.inputs.settings import MODEL_CHOICES, MODEL_CONSTANTS, Given, Level, Settings
from wetgas_cli.inputs.units import Unit
from wetgas_cli.metering.arrays import Index
from wetgas_cli.metering.ledger import Ledger
from wetgas_cli.studies.case import Case, Value
from wetgas_cli.tabular.cells import (
    Fault,
    Parsed,
)
from wetgas_cli.tabular.headers import COMPONENT, Column, Matcher, refuse_repeats
from wetgas_cli.tabular.layout import open_table
from wetgas_cli.tabular.options import TableOptions
from wetgas_cli.tabular.records import Block
from wetgas_cli.tabular.stream import ByteSource
from wetgas_cli.tabular.table import Table
from wetgas_cli.tabular.values import ValueReader

# Each entry lists inputs of which one must come from somewhere.
Needs = Sequence[Sequence[str]]


class Group(NamedTuple):
    """Rows of a block that share their text inputs and kinds of unit."""

    rows: Index
    case: Case
    ledger: Ledger


@dataclass
class Batch:
    block: Block
    groups: list[Group]
    faults: dict[int, Fault]  # rows that are in no group
    asides: dict[str, Parsed]  # columns that are read, but are not inputs of the case

    def fail(self, group: Group, error: InputError) -> None:
        self.faults |= dict.fromkeys(
            group.rows.tolist(), Fault(str(error).split(". ")[0], str(error))
        )


class Feed:
    def __init__(
        self,
        source: ByteSource,
        settings: Settings,
        inputs: Sequence[Input],
        options: TableOptions,
        tell: Callable[[str], None],
        *,
        needs: Needs,
        extra: Sequence[tuple[Input, str]] = (),
        asides: Sequence[str] = (),
    ) -> None:
        """Columns that are `asides`, or no input at all, are left for the command to use."""
        self._tell = tell
        self._matcher = Matcher([each for each in inputs if each.column], options, extra)
        self.source = source

        def lacking(columns: Sequence[Column]) -> list[Sequence[str]]:
            have = settings.names() | {column.source for column in columns}
            return [names for names in needs if have.isdisjoint(names)]

        self.table: Table = open_table(
            self.source, self._matcher, lambda c: not lacking(c), options, tell
        )
        for names in lacking(self.table.columns):
            self._refuse_missing(names[0])
        self._choose(settings, asides)
        self._text_columns = [column for column in self.columns if not column.declared.kinds]
        used = [*self.columns, *self.asides.values()]
        self._reader = ValueReader(self.table, used, options, self._fallback, tell)
        self._with_texts = lru_cache(maxsize=256)(self._apply_texts)

        first = next(self.table.blocks, None)
        self._blocks = chain([first] if first else [], self.table.blocks)
        self.decimal = self._reader.settle_decimal(first)
        self._reader.announce(first, self.decimal)

    @property
    def has_text_columns(self) -> bool:
        return bool(self._text_columns)

    def _refuse_missing(self, name: str) -> None:
        headers = ", ".join(quoted(header, 30) for header in self.table.headers[:12])
        flag = f", or give {INPUTS[name].flag}" if name in INPUTS else ""
        unit = " [UNIT]" if name in INPUTS and INPUTS[name].kinds not in ((), ("ratio",)) else ""
        raise InputError(
            f"{name} is missing: no column of {self.source.name} has that name. "
            f"Map one with --col '{name}=HEADER{unit}'{flag}. Its columns: {headers}."
        )

    def _choose(self, settings: Settings, asides: Sequence[str]) -> None:
        found = self.table.columns
        self.asides = {c.name: c for c in found if c.source not in INPUTS or c.name in asides}
        candidates = [column for column in found if column.name not in self.asides]
        layer = {
            c.source: Given(
                Level.MAPPED if c.mapped else Level.COLUMN, f"column {quoted(c.header)}"
            )
            for c in sorted(candidates, key=lambda column: column.mapped)
        }
        # A reference rate outranks the other loadings that a test report lists beside it.
        if "reference_liquid_rate" in layer:
            layer["reference_liquid_rate"] = layer["reference_liquid_rate"]._replace(
                level=Level.MAPPED
            )
        self._settings = settings = settings.adding(layer)
        self.chosen = settings.resolve()
        fed = {name for name, given in self.chosen.items() if given.level in COLUMN_LEVELS}
        self.columns = [column for column in candidates if column.source in fed]
        if any(column.name.startswith(COMPONENT) for column in self.columns):
            self.columns = [column for column in self.columns if column.name != "gas"]
        refuse_repeats(
            [*self.columns, *(c for c in found if c.name in self.asides and c.declared.kinds)]
        )
        for column in candidates:
            if column not in self.columns:
                self._tell(
                    f"Column {quoted(column.header)} is not used: a flag or "
                    "another column outranks it."
                )
        self._fallback = {
            n: g for layer in settings.layers for n, g in layer.items() if g.level == Level.FILE
        }
        ledger = Ledger(1)
        self.case = replace(build_case(self.chosen, ledger), varying=frozenset(fed))
        for note in (*settings.notes, *ledger.notes):
            self._tell(note)

    def __iter__(self) -> Iterator[Batch]:
        for block in self._blocks:
            yield self._batch(block)

    def _batch(self, block: Block) -> Batch:
        parsed = self._reader.numbers(block)
        asides = {name: parsed.pop(name) for name in self.asides if name in parsed}
        texts = [self._reader.cells(block, column) for column in self._text_columns]
        faults: dict[int, Fault] = {}
        for column in reversed(parsed.values()):
            faults |= column.faults
        faults |= {
            row: Fault("the row cannot be split into cells", why)
            for row, why in block.broken.items()
        }
        self._refuse_new_header(block, faults)
        batch = Batch(block, [], faults, asides)
        good = np.ones(len(block), dtype=bool)
        good[list(faults)] = False
        for rows in _grouped(np.flatnonzero(good), parsed, texts):
            group = Group(rows, self.case, Ledger(len(rows)))
            try:
                batch.groups.append(group._replace(case=self._case(group, parsed, texts)))
            except InputError as error:
                if not self._text_columns:
                    raise
                batch.fail(group, error)
                continue
            self._reader.flag_odd_rows(block, rows, group.ledger)
        return batch

    def _refuse_new_header(self, block: Block, faults: Mapping[int, Fault]) -> None:
        """A second export pasted below the first may have other columns or units."""
        known = {(column.name, column.place, column.unit) for column in self.table.columns}
        for cells, row in {tuple(block.row(row)): row for row in faults}.items():
            if any(cell.strip()[:1].isdigit() for cell in cells):
                continue
            found = [column for column in self._matcher.match(cells)[0] if column.declared.kinds]
            same = {(c.name, c.place, c.unit or unit) for c in found for *_, unit in known} & known
            if len(same) < len(found) and any(
                column.name in self._reader.by_name for column in found
            ):
                raise InputError(
                    f"line {block.line_numbers[row]} is a new header, with other columns or units. "
                    "Split the file there, and run each part."
                )

    def _apply_texts(self, cells: tuple[str, ...]) -> tuple[Case, list[str]]:
        case, ledger = self.case, Ledger(1)
        model_cells: dict[str, Given] = {}
        for column, cell in zip(self._text_columns, cells, strict=True):
            if not (text := plain(cell)):
                raise InputError(f"{column.name} is empty")
            if _is_tag(column, text):
                ledger.note(
                    f"Column {quoted(column.header)} holds tags, so it does "
                    f"not set the {column.name}."
                )
                if (given := self._fallback.get(column.name)) is None:
                    continue
            else:
                given = Given(Level.COLUMN, f"column {quoted(column.header)}", text)
                if column.name in MODEL_CHOICES:
                    model_cells[column.name] = self.chosen[column.name]._replace(text=text)
            case = with_input(case, column.declared, given, ledger)
        if model_cells:
            case = self._with_constants_for(model_cells, case, ledger)
        return case, ledger.notes

    def _with_constants_for(self, cells: Mapping[str, Given], case: Case, ledger: Ledger) -> Case:
        """The meter file's constants hold only on the rows that run its model."""
        settings = self._settings.adding(cells)
        chosen = settings.resolve()
        own = build_case({n: chosen[n] for n in (*MODEL_CONSTANTS, "meter") if n in chosen}, ledger)
        for note in settings.notes:
            ledger.note(note)
        return replace(case, constants=own.constants, fitted=own.fitted)

    def _case(self, group: Group, parsed: Mapping[str, Parsed], texts: Sequence[list[str]]) -> Case:
        first = int(group.rows[0])
        case, notes = self._with_texts(tuple(column[first] for column in texts))
        values, amounts = {}, []
        for name, column in parsed.items():
            unit = column.other_units.get(first, column.unit) or Unit("ratio")
            number = column.si[group.rows]
            if name.startswith(COMPONENT):
                has_unit = first in column.other_units or bool(
                    self._reader.by_name[name].column.unit
                )
                amounts.append(Amount(name[len(COMPONENT) :], number, has_unit))
            else:
                values[name] = Value(number, unit.kind, unit.reference, unit.gauge, unit.stock_tank)
            notes = [*notes, unit.note] if unit.note else notes
        for note in notes:
            group.ledger.note(note)
        gas = mixture(amounts, group.ledger, fixed=False) if amounts else case.gas
        return replace(case.having(**values), size=len(group.rows), gas=gas)


def _is_tag(column: Column, text: str) -> bool:
    """A column headed 'meter' often holds FT-101, not a kind of meter."""
    kinds = [kind[:4] for kind in column.declared.choices]
    has_digit = any(character.isdigit() for character in text)
    return (
        column.name == "meter"
        and not column.mapped
        and has_digit
        and not any(k in text.lower() for k in kinds)
    )


def _grouped(rows: Index, parsed: Mapping[str, Parsed], texts: Sequence[list[str]]) -> list[Index]:
    mixed = [column for column in parsed.values() if column.other_units]
    if not texts and not mixed:
        return [rows] if rows.size else []
    groups: dict[tuple[object, ...], list[int]] = {}
    for row in rows.tolist():
        key = (
            *(column[row] for column in texts),
            *(column.other_units.get(row) for column in mixed),
        )
        groups.setdefault(key, []).append(row)
    return [np.array(group) for group in groups.values()]
