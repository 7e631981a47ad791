"""wetgas totals"""

from __future__ import annotations

from collections.abc import Sequence
from datetime import timedelta
from typing import TYPE_CHECKING, Any

from wetgas_cli.commands import options
from wetgas_cli.commands.framework import Option, choice_option, command
from wetgas_cli.errors import InputError, quoted
from wetgas_cli.inputs.declared import READING_GROUPS, Bounds, Input, in_groups
from wetgas_cli.inputs.settings import Settings
from wetgas_cli.report.fields import INTEGRALS

if TYPE_CHECKING:
    from wetgas_cli.commands.tables import TableRun
    from wetgas_cli.tabular.spool import TimedRows

ROW_INPUTS = in_groups(*READING_GROUPS, without=("u",))
MAX_GAP = Input("max_gap", "", "", "15 min", ("time",), Bounds(0, 1e10, open_low=True))


@command(
    choice_option(
        "--every",
        section="Time",
        choices=("hour", "day", "month"),
        default="day",
        text="The period (day).",
    ),
    Option(
        "--day-start",
        section="Time",
        default="00:00",
        metavar="HH:MM",
        help="When a day, and a month, starts (00:00).",
    ),
    Option(
        "--tz",
        "--timezone",
        "tz",
        section="Time",
        metavar="ZONE",
        help="Of the times and the periods: Europe/Oslo, +01:00 (clock time as written).",
    ),
    Option(
        "--max-gap",
        section="Time",
        metavar="TIME",
        help="A longer gap is missing time (3 usual intervals). E.g. 15min",
    ),
    choice_option(
        "--date-order",
        section="Time",
        choices=("dmy", "mdy", "ymd"),
        text="For dates like 01/02/2026 (as the file shows).",
    ),
    *options.TABLE,
    options.format_option("csv", "jsonl", "json", "table"),
    options.get_option(("start", *INTEGRALS, "coverage")),
    options.OUTPUT,
    options.ALLOW_ERRORS,
    options.STRICT,
    options.QUIET,
    inputs=ROW_INPUTS,
    examples="""
        wetgas totals readings.csv --config well7.toml --every day \\
            --day-start 06:00 --tz Europe/Oslo
    """,
)
def totals(
    settings: Settings,
    *,
    every: str,
    day_start: str,
    tz: str | None,
    max_gap: str | None,
    date_order: str | None,
    style: str,
    get: Sequence[str],
    output: str | None,
    allow_errors: bool,
    strict: bool,
    **table: Any,
) -> int:
    """Gas, condensate and water per hour, day or month.

    FILE is any table that 'batch' reads, with a time column. Each reading holds until the next. A
    long gap or a failed row counts as missing and lowers the coverage; nothing is filled in.
    """
    from wetgas_cli.commands.tables import FLUID_NEEDS, GEOMETRY_NEEDS, TableRun
    from wetgas_cli.inputs.quantities import parse_quantity
    from wetgas_cli.report import totals as report
    from wetgas_cli.report.text import inert
    from wetgas_cli.studies import totals as study
    from wetgas_cli.tabular.headers import TIME_INPUTS
    from wetgas_cli.tabular.output import open_output
    from wetgas_cli.tabular.spool import TimedRows
    from wetgas_cli.tabular.times import parse_zone

    shift, zone = _day_start(day_start), parse_zone(tz) if tz else None
    gap = float(parse_quantity(MAX_GAP, max_gap, "--max-gap")[0].number[0]) if max_gap else None
    needs = (("dp",), ("time", "date"), *FLUID_NEEDS, *GEOMETRY_NEEDS)
    run = TableRun(settings, [*ROW_INPUTS, *TIME_INPUTS], table, needs=needs)
    with (
        open_output(output, inert) as write,
        TimedRows(
            run.feed.table.columns, date_order, zone, run.tell, skip_disorder=allow_errors
        ) as rows,
    ):
        _collect(run, rows)
        first, last = rows.settle(run.tally.fail_late)
        if gap is None:
            usual = study.usual_interval(rows)
            gap = study.GAP_FACTOR * usual
            run.tell(
                f"The usual interval is {usual:g} s, so a gap over {gap:g} s counts as missing."
            )
        found = study.integrate(
            rows, study.period_starts(first, last, every, shift, rows.zone), gap, len(INTEGRALS)
        )
        records = report.as_records(found, run.units, with_offset=rows.shows_offset)
        write(report.as_text(records, "get" if get else style, get, run.feed))
    run.tell("Each reading holds until the next, so the last one adds nothing.")
    if found.gaps:
        run.tell(f"{found.gaps} gap(s) are left out of the totals, and lower the coverage.")
    return run.exit_code(allow_errors, strict)


def _day_start(text: str) -> timedelta:
    import re

    if not (
        found := re.fullmatch(r"([01]?[0-9]|2[0-3])(?::([0-5][0-9])(?::00)?|h)?", text.strip())
    ):
        raise InputError(f"--day-start {quoted(text)} is not a time of day. For example: 06:00")
    return timedelta(hours=int(found[1]), minutes=int(found[2] or 0))


def _collect(run: TableRun, rows: TimedRows) -> None:
    import numpy as np

    from wetgas_cli.report.rows import Solved
    from wetgas_cli.studies.flow import calculate

    for block, results in run.solve(calculate):
        solved = Solved(block, results)
        rates = np.array(
            [solved.numbers(total, run.units, rate) for total, rate in INTEGRALS.items()]
        )
        rows.add(block.block, rates, *solved.verdicts())
