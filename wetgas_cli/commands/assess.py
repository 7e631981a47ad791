"""wetgas assess"""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from wetgas_cli.commands import options
from wetgas_cli.commands.framework import Option, command, flag
from wetgas_cli.inputs.declared import INPUTS
from wetgas_cli.inputs.settings import Settings


@command(
    options.models_option("The models to score (all)."),
    Option(
        "--by",
        section="Method",
        metavar="HEADER",
        help="Split the figures by a column, or by beta.",
    ),
    flag("--in-range", section="Method", text="Score each model only inside its own limits."),
    *options.TABLE,
    options.format_option("table", "json", "csv"),
    options.get_option(("model", "n", "rmse", "bias", "max_error")),
    options.PLOT,
    options.QUIET,
    inputs=[*options.REFERENCE_INPUTS, INPUTS["param"]],
    examples="wetgas assess calibration.csv --config loop.toml --by beta",
)
def assess(
    settings: Settings,
    *,
    models: Sequence[str],
    by: str | None,
    in_range: bool,
    style: str,
    get: Sequence[str],
    plot: str | None,
    **table: Any,
) -> int:
    """Rank the corrections against your reference data.

    FILE is any table that 'batch' reads, with reference_gas_rate and a reference liquid; or with
    xlm, density_ratio, froude, beta, wlr and over_reading. With a plr or dp_loss column, the
    pressure-loss method is scored too.
    """
    from wetgas_cli.commands.reference import read_reference
    from wetgas_cli.commands.single import chosen_models
    from wetgas_cli.report import assessment, plots, records
    from wetgas_cli.studies.assessment import assess as run
    from wetgas_cli.studies.assessment import quantity

    if plot:
        plots.check_image_path(Path(plot))
    settings, names = chosen_models(settings, models)
    reference = read_reference(settings, table, by=by, for_film="film" in names)
    errors = run(reference.parts, names, reference.run.tell, in_range=in_range)
    scored = assessment.as_records(errors, reference.labels)
    chart = assessment.as_chart(errors, quantity(reference.parts, "xlm"), 5 if plot else 3)
    if plot:
        plots.save([chart], Path(plot))
        reference.run.tell(f"The plot is saved as {plot}.")
    if get:
        records.print_values(scored, get)
    elif style == "table":
        assessment.as_page(scored, by, None if plot else chart).show()
    else:
        (records.print_json if style == "json" else records.print_csv)(scored)
    return 0
