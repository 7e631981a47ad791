"""wetgas tracer"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from wetgas_cli.commands import options
from wetgas_cli.commands.framework import command
from wetgas_cli.errors import InputError
from wetgas_cli.inputs.declared import INPUTS, READING_GROUPS, in_groups
from wetgas_cli.inputs.settings import Settings
from wetgas_cli.report.fields import TRACER

if TYPE_CHECKING:
    from wetgas_cli.commands.single import Single
    from wetgas_cli.report.page import Page
    from wetgas_cli.studies.case import Value
    from wetgas_cli.studies.flow import Numbers

OTHER_LOADINGS = (
    "lgr",
    "xlm",
    "gvf",
    "gmf",
    "mass_ratio",
    "liquid_rate",
    "dp_loss",
    "plr",
    "holdup",
)
RATES = tuple(
    f"{phase}_{by}_rate" for phase in ("water", "condensate", "liquid") for by in ("volume", "mass")
)


@command(
    *options.READING,
    inputs=in_groups("Tracer", *READING_GROUPS, without=(*OTHER_LOADINGS, "wlr")),
    examples="""
        wetgas tracer --water-injection 0.5L/h --water-dilution 2000
        wetgas tracer --config well7.toml -p 59barg -t 25C --dp 500mbar \\
            --water-injection 0.5L/h --water-dilution 2000 \\
            --condensate-injection 1L/h --condensate-injected 2000ppm \\
            --condensate-sampled 450ppb
    """,
)
def tracer(settings: Settings, **output: Any) -> int:
    """Liquid rates from a tracer test; with a reading, the gas rate, CGR and WGR.

    A phase that is not traced keeps its --cgr, --wgr or rate, and is otherwise taken as zero.
    """
    from wetgas_cli.commands.single import Single
    from wetgas_cli.report.text import figure
    from wetgas_cli.studies.tracer_survey import traced_rates, with_reading

    untraced = _untraced_ratio(settings)
    single = Single(settings.without("cgr", "wgr"))
    rates = traced_rates(single.case, single.ledger)
    single.ledger.raise_first_error()
    if "dp" not in single.case.values:
        return _print_rates(single, rates, **output)
    result = with_reading(single.case, untraced, single.ledger)
    result.ledger.raise_first_error()
    ratios = {name: single.units.of(result, name)[0] for name in ("cgr", "wgr")}
    lines = [
        f'{name} = "{figure(value, 7, trim=True)} {single.units.text(name)}"'
        for name, value in ratios.items()
    ]
    if not all(value >= 0 for value in ratios.values()) or not result["gas_mass_rate"][0]:
        lines = []
        result.ledger.note("CGR and WGR need flowing gas, and the gas, gas_sg or rho_gas_std.")
    lead = ("water_volume_rate", "condensate_volume_rate", "wgr", "cgr")
    return single.print_result(result, lead=lead, more=tuple(TRACER), lines=lines, **output)


def _untraced_ratio(settings: Settings) -> tuple[str, Value] | None:
    from wetgas_cli.inputs.quantities import parse_quantity

    found = None
    for phase, name in (("water", "wgr"), ("condensate", "cgr")):
        given = next((layer[name] for layer in settings.layers if name in layer), None)
        if settings.names() & {f"{phase}_injection", f"{phase}_rate"}:
            if name in settings.layers[0]:
                raise InputError(
                    f"--{name} and the {phase}'s tracer or rate are alternatives. Give only one."
                )
        elif given:
            found = phase, parse_quantity(INPUTS[name], given.text, given.where)[0]
    return found


def _print_rates(
    single: Single, rates: Numbers, explain: bool, profile: str | None, **output: Any
) -> int:
    from wetgas_cli.report.records import record_of

    if explain or profile:
        raise InputError("--explain and --profile need a meter reading. Give --dp and the rest.")
    rates.ledger.note("With a meter reading (--dp and the rest), the gas rate, CGR and WGR follow.")

    def page() -> Page:
        from wetgas_cli.report.page import Page
        from wetgas_cli.report.reading_page import value_rows

        built = Page()
        built.heading("Tracer test: liquid rate = injection rate x dilution")
        built.table(value_rows(rates, (*RATES, *TRACER), single.units), "lrl", style="bold")
        single.chosen = {
            name: g for name, g in single.chosen.items() if INPUTS[name].group == "Tracer"
        }
        single.finish_page(built, rates)
        return built

    return single.print_record(
        record_of(rates, (*RATES, *TRACER), single.units, **single.name), page, **output
    )
