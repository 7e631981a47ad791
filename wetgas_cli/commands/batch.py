"""wetgas batch"""

from __future__ import annotations

import sys
from collections.abc import Callable, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any

import click

from wetgas_cli.commands import options
from wetgas_cli.commands.framework import Option, command, flag
from wetgas_cli.errors import InputError
from wetgas_cli.inputs.declared import READING_GROUPS, Bounds, Input, in_groups
from wetgas_cli.inputs.settings import Settings
from wetgas_cli.report.fields import FIELDS, FLOW, TOTALS

if TYPE_CHECKING:
    from wetgas_cli.commands.tables import TableRun
    from wetgas_cli.metering.arrays import Index
    from wetgas_cli.metering.ledger import Ledger
    from wetgas_cli.studies.case import Case
    from wetgas_cli.studies.flow import Result
    from wetgas_cli.tabular.feed import Batch

ROW_INPUTS = in_groups(*READING_GROUPS, "Tracer", "Target", without=("min_gas_rate",))
USUAL_FIELDS = (
    *("gas_mass_rate", "gas_std_rate", "liquid_mass_rate", "condensate_volume_rate"),
    *("water_volume_rate", "over_reading", "xlm", "uncertainty"),
)
WATCHED = Input("plr_measured", "", "", "0.25", ("ratio", "pressure difference"), Bounds())


@command(
    *options.TABLE,
    Option(
        "--watch-plr",
        section="Table",
        metavar="HEADER",
        help="A measured pressure loss or ratio, to hold against the loading.",
    ),
    Option(
        "--plr-tolerance",
        section="Table",
        type=click.FloatRange(0, 1),
        default=0.02,
        metavar="RATIO",
        help="Flag a PLR further than this from the expected (0.02).",
    ),
    options.format_option("csv", "jsonl"),
    Option(
        "--fields",
        section="Output",
        words=tuple(FLOW),
        multiple=True,
        metavar="NAMES",
        help="The results to append, with commas; or 'all'.",
    ),
    options.get_option(),
    options.OUTPUT,
    flag(
        "--raw",
        section="Output",
        text="Leave text that looks like a formula without an apostrophe.",
    ),
    options.ALLOW_ERRORS,
    options.STRICT,
    options.QUIET,
    inputs=ROW_INPUTS,
    examples="""
        wetgas batch readings.csv --config well7.toml -o rates.csv
        cat scada.csv | wetgas batch --config well7.toml -p 59barg -t 25C \\
            --col dp="PDT-101 [mbar]"
    """,
)
def batch(
    settings: Settings,
    *,
    watch_plr: str | None,
    plr_tolerance: float,
    style: str,
    fields: Sequence[str],
    get: Sequence[str],
    output: str | None,
    raw: bool,
    allow_errors: bool,
    strict: bool,
    **table: Any,
) -> int:
    """Gas and liquid rates for each row of a table.

    FILE is CSV, TSV, aligned text or .xlsx; with none, or -, it is standard input. Any input can be
    a column, headed like 'dp [mbar]'. Each row gives one row out, with its status. With a gas_rate
    and no dp, it finds the dP; with both and no beta, it finds the beta.
    """
    from wetgas_cli.commands.tables import FLUID_NEEDS, TableRun
    from wetgas_cli.report.records import known_names
    from wetgas_cli.report.rows import TEXT_FIELDS, RowWriter, Solved
    from wetgas_cli.report.text import inert
    from wetgas_cli.tabular.headers import TIME_INPUTS
    from wetgas_cli.tabular.output import open_output

    known = [*(name for name in FIELDS if name not in TOTALS), *TEXT_FIELDS]
    if list(fields) == ["all"] or (style == "jsonl" and not fields):
        fields = [*FLOW, "model", "flags", *["plr_measured"] * bool(watch_plr)]
    chosen = known_names(get, known, "--get") or known_names(fields, known, "--fields")
    run = TableRun(
        settings,
        [*ROW_INPUTS, *TIME_INPUTS],
        table,
        needs=(("dp", "gas_rate"), *FLUID_NEEDS, ("pipe_diameter",)),
        extra=[(WATCHED, watch_plr)] if watch_plr else [],
    )
    run.show_progress &= bool(output) or not sys.stdout.isatty()
    solver, answers = _solver(run)
    names = chosen or [*answers, *USUAL_FIELDS, *["plr", "plr_measured"] * bool(watch_plr)]
    if not get:
        names = [
            *dict.fromkeys(n for n in names if n not in ("status", "message")),
            "status",
            "message",
        ]
    writer = RowWriter(run.feed, names, run.units, "get" if get else style, raw=raw)
    watch = partial(_watch, tolerance=plr_tolerance) if watch_plr else None
    with open_output(output, inert) as write:
        header = writer.header()  # held back until a first block shows that the usage is right
        for block, results in run.solve(solver, watch):
            write(header + writer.lines(Solved(block, results)))
            header = ""
        write(header)
    return run.exit_code(allow_errors, strict)


def _solver(run: TableRun) -> tuple[Callable[[Case, Ledger], Result], Sequence[str]]:
    """The calculation that the inputs call for, and the results that answer it."""
    from wetgas_cli.studies.flow import calculate
    from wetgas_cli.studies.preparation import GEOMETRY
    from wetgas_cli.studies.sizing import find_beta, find_dp

    given = run.feed.chosen
    if "dp" not in given:
        run.tell("There is a gas_rate and no dp, so the dP is found for each row.")
        return find_dp, ("dp", "dp_loss")
    if "gas_rate" in given and given.keys().isdisjoint(GEOMETRY):
        run.tell("There is a gas_rate and no beta, so the beta is found for each row.")
        return find_beta, ("beta", "throat_diameter", "cone_diameter")
    if "gas_rate" in given:
        run.tell("The gas rate is found from dp, so gas_rate is not used.")
    return calculate, ()


def _watch(block: Batch, rows: Index, result: Result, tolerance: float) -> None:
    from wetgas_cli.metering.loading import Loading
    from wetgas_cli.metering.pressure_loss import LOSS_METHODS
    from wetgas_cli.studies.flow import watch_plr

    setup = result.prepared.setup
    if setup.loading == Loading.PLR:
        raise InputError(
            "--watch-plr checks a known loading, but here it comes from the loss "
            "itself. Give one, such as --lgr."
        )
    if setup.meter.name not in LOSS_METHODS:
        raise InputError(
            f"--watch-plr: no published method gives the pressure loss of a wet {setup.meter.name}."
        )
    column = block.asides[WATCHED.name]
    watch_plr(result, column.si[rows], column.has_kind("pressure difference")[rows], tolerance)
