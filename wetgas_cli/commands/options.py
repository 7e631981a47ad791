"""Options that several commands share."""

from __future__ import annotations

from collections.abc import Sequence

import click

from wetgas_cli.commands.framework import Option, choice_option, file_option, flag
from wetgas_cli.inputs.declared import in_groups
from wetgas_cli.metering.corrections import MODELS
from wetgas_cli.report.fields import FLOW

QUIET = flag(
    "-q", "--quiet", section="Output", text="Keep notes off stderr; flags and errors still show."
)
STRICT = flag("--strict", section="Output", text="Exit with 3 if a result is flagged.")


def format_option(*formats: str) -> Option:
    text = f"How to print the results ({formats[0]})."
    return choice_option(
        "--format", "style", section="Output", choices=formats, default=formats[0], text=text
    )


def get_option(words: Sequence[str] = tuple(FLOW)) -> Option:
    text = "Print only this result, bare. Repeat for more on the line."
    return Option("--get", section="Output", words=words, multiple=True, metavar="NAME", help=text)


def models_option(text: str) -> Option:
    text += " Repeat it, or list names with commas; 'all' is every correlation."
    return Option(
        "-m",
        "--model",
        "models",
        section="Method",
        words=tuple(MODELS),
        multiple=True,
        metavar="NAME",
        help=text,
    )


RECORD = (format_option("table", "json", "csv", "env"), get_option(), STRICT, QUIET)
READING = (
    *RECORD,
    flag("--explain", section="Output", text="Show each intermediate value, with its equation."),
    file_option(
        "--profile",
        section="Output",
        text="Film model: write the flow along the meter, as .csv, .png or .svg.",
    ),
)
PLOT = file_option(
    "--plot", section="Output", text="Save the plot as .png or .svg (needs matplotlib)."
)
OUTPUT = file_option(
    "-o", "--output", section="Output", text="Write here; it is replaced only when complete."
)
ALLOW_ERRORS = flag("--allow-errors", section="Output", text="Exit with 0 although rows failed.")


def _table_option(name: str, metavar: str, text: str, multiple: bool = False) -> Option:
    return Option(name, section="Table", metavar=metavar, multiple=multiple, help=text)


TABLE = (
    click.Argument(["file"], required=False, default="-"),
    _table_option(
        "--col",
        "INPUT=HEADER",
        "Map a column: dp=PDT-101, 'dp=PDT-101 [mbar]', gas.C1=AI-7, time=#1.",
        True,
    ),
    _table_option("--ignore", "HEADER", "Do not take this column as an input.", True),
    _table_option(
        "--missing", "TEXT", "A whole cell that marks a missing value, such as -999.25.", True
    ),
    _table_option("--hold", "INPUT", "Carry its last value forward over empty cells.", True),
    Option(
        "--separator",
        section="Table",
        words=("comma", "semicolon", "tab", "space"),
        metavar="CHARACTER",
        help="Between cells, or comma, semicolon, tab, space (detected).",
    ),
    Option(
        "--decimal",
        section="Table",
        words=("point", "comma"),
        metavar="point|comma",
        help="The decimal mark, for numbers like 1,500 (detected).",
    ),
    _table_option("--encoding", "NAME", "A code page, such as cp1251 (UTF-8, UTF-16 or cp1252)."),
    _table_option("--sheet", "NAME", "The sheet of a workbook (the one with readings)."),
)
REFERENCE_INPUTS = in_groups(
    *("Reference", "Dimensionless", "Meter", "Reading", "Gas", "Liquid", "Loading", "Base"),
    without=("holdup",),
)
