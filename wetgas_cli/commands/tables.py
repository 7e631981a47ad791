"""What the commands on a table share: opening it, and solving it block by block."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any, TypeVar

import click

from wetgas_cli.errors import EXIT_FAILED, EXIT_FLAGGED, InputError, quoted
from wetgas_cli.inputs.declared import Input
from wetgas_cli.inputs.settings import Settings, split_pairs
from wetgas_cli.metering.arrays import Index
from wetgas_cli.metering.ledger import Ledger
from wetgas_cli.report.display_units import DisplayUnits
from wetgas_cli.report.tally import Tally
from wetgas_cli.report.text import Notes
from wetgas_cli.studies.case import Case
from wetgas_cli.studies.preparation import GEOMETRY
from wetgas_cli.tabular.feed import Batch, Feed, Needs
from wetgas_cli.tabular.options import TableOptions
from wetgas_cli.tabular.stream import ByteSource

Answer = TypeVar("Answer")
GEOMETRY_NEEDS = (("pipe_diameter",), GEOMETRY)
FLUID_NEEDS = (("pressure",), ("gas", "gas_sg", "rho_gas"))
MARKS = {
    "comma": ",",
    "semicolon": ";",
    "tab": "\t",
    "\\t": "\t",
    "space": " ",
    "point": ".",
    "dot": ".",
}
PROGRESS_FROM_BYTES = 2 << 20


def _mark(typed: str | None, option: str, allowed: str, words: str) -> str | None:
    mark = MARKS.get(typed.lower(), typed) if typed is not None else None
    if mark is not None and (len(mark) != 1 or mark not in allowed):
        raise InputError(f"{option} {quoted(typed)} is not known. Give {words}.")
    return mark


class TableRun:
    def __init__(
        self,
        settings: Settings,
        inputs: Sequence[Input],
        table: Mapping[str, Any],
        *,
        needs: Needs,
        extra: Sequence[tuple[Input, str]] = (),
        asides: Sequence[str] = (),
    ) -> None:
        """`table` holds the values of the options in options.TABLE, and quiet."""
        self.quiet = table["quiet"]
        self.tell = Notes(self.quiet)
        self.tally = Tally()
        self.show_progress = not self.quiet and sys.stderr.isatty()
        options = TableOptions(
            split_pairs(table["col"], "--col", "dp=PDT-101"),
            table["ignore"],
            table["missing"],
            table["hold"],
            _mark(
                table["separator"], "--separator", ",;\t |~^", "comma, semicolon, tab, space or |"
            ),
            _mark(table["decimal"], "--decimal", ".,", "point or comma"),
            table["encoding"],
            table["sheet"],
        )
        source = ByteSource(table["file"])
        click.get_current_context().call_on_close(source.file.close)
        self.feed = Feed(
            source,
            settings,
            inputs,
            options,
            self.tell,
            needs=needs,
            extra=extra,
            asides=asides,
        )
        if not self.feed.columns and "time" not in {name for names in needs for name in names}:
            raise InputError(
                f"no column of {self.feed.source.name} feeds an input. Map one with --col."
            )
        fixed = [n for n in ("dp", "pressure", "temperature") if n in self.feed.case.values]
        if fixed:
            self.tell(f"The same on every row, from a flag or the meter file: {', '.join(fixed)}.")
        self.units = DisplayUnits(self.feed.case, self.feed.chosen)

    def solve(
        self,
        solver: Callable[[Case, Ledger], Answer],
        inspect: Callable[[Batch, Index, Answer], None] | None = None,
    ) -> Iterator[tuple[Batch, list[tuple[Index, Answer]]]]:
        """Each block with the answer for each of its groups, counted and noted."""
        for batch in self._with_progress():
            answers = []
            for group in batch.groups:
                try:
                    answers.append((group.rows, solver(group.case, group.ledger)))
                except InputError as error:
                    if not self.feed.has_text_columns:  # then every row would fail alike
                        raise
                    batch.fail(group, error)
                    continue
                if inspect:
                    inspect(batch, *answers[-1])
                self.tally.add_findings(batch, group.rows, group.ledger)
            self.tally.add_faults(batch)
            yield batch, answers
            for group in batch.groups:
                for note in group.ledger.notes:
                    self.tell(note)

    def _with_progress(self) -> Iterator[Batch]:
        source = self.feed.source
        if not self.show_progress or (source.size or 0) < PROGRESS_FROM_BYTES:
            yield from self.feed
            return
        from rich.console import Console
        from rich.progress import Progress

        with Progress(
            console=Console(stderr=True, markup=False), transient=True, redirect_stdout=False
        ) as progress:
            task = progress.add_task("Reading", total=source.size)
            for batch in self.feed:
                yield batch
                progress.update(task, completed=source.position)

    def exit_code(self, allow_errors: bool, strict: bool) -> int:
        self.tally.report(self.quiet)
        if self.tally.failed and not allow_errors:
            return EXIT_FAILED
        return EXIT_FLAGGED if strict and self.tally.flagged else 0
