"""wetgas compare"""

from __future__ import annotations

from collections.abc import Sequence

from wetgas_cli.commands import options
from wetgas_cli.commands.framework import command
from wetgas_cli.errors import EXIT_FLAGGED
from wetgas_cli.inputs.declared import READING_GROUPS, in_groups
from wetgas_cli.inputs.settings import Settings


@command(
    options.format_option("table", "json", "csv"),
    options.get_option(),
    options.STRICT,
    options.QUIET,
    options.models_option("Compare the default with these (all)."),
    inputs=in_groups(*READING_GROUPS, without=("model",)),
    examples="""
        wetgas compare --config well7.toml -p 59barg -t 25C --dp 500mbar
        wetgas compare --config well7.toml -p 59barg -t 25C --dp 500mbar -m all,film
    """,
)
def compare(
    settings: Settings,
    models: Sequence[str],
    style: str,
    get: Sequence[str],
    strict: bool,
    quiet: bool,
) -> int:
    """Every correction on one reading, and how far they disagree.

    Models made for this meter and in range come first. The film model runs only when named.
    """
    from wetgas_cli.commands.single import Single, chosen_models
    from wetgas_cli.metering.corrections import CORRELATIONS
    from wetgas_cli.report import comparison, records
    from wetgas_cli.report.text import say_notes
    from wetgas_cli.studies.comparison import compare as run
    from wetgas_cli.studies.preparation import correction_of

    settings, names = chosen_models(settings, models)
    single = Single(settings)
    entries = run(single.case, names or CORRELATIONS, single.ledger)
    default = next(entry for entry in entries if entry.model == correction_of(single.case).name)
    if get:
        records.print_values(comparison.as_records(entries, default, single.units), get)
        say_notes(single.ledger.notes, quiet)
    elif style == "table":
        comparison.as_page(entries, default, single.units, single.ledger.notes).show()
    else:
        printer = records.print_json if style == "json" else records.print_csv
        printer(comparison.as_records(entries, default, single.units))
    return (
        EXIT_FLAGGED
        if strict and (default.result is None or default.result.ledger.flagged[0])
        else 0
    )
