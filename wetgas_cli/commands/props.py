"""wetgas props"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from wetgas_cli.commands import options
from wetgas_cli.commands.framework import command
from wetgas_cli.inputs.declared import FLUID_GROUPS, in_groups
from wetgas_cli.inputs.settings import Settings
from wetgas_cli.report.fields import GAS_PROPERTIES, LIQUID_PROPERTIES

if TYPE_CHECKING:
    from wetgas_cli.report.page import Page

STATE = ("pressure", "temperature")


@command(
    *options.RECORD,
    inputs=in_groups(
        "Reading", *FLUID_GROUPS, "Base", "Units", without=("dp", "cutoff", "h", "shrinkage")
    ),
    examples="wetgas props -p 59barg -t 25C --gas C1=90,C2=6,C3=2,CO2=2 --liquid water",
)
def props(settings: Settings, **output: Any) -> int:
    """Properties of the gas and the liquid at a pressure and temperature."""
    from wetgas_cli.commands.single import Single
    from wetgas_cli.report.records import record_of
    from wetgas_cli.studies.properties import properties

    single = Single(settings)
    numbers = properties(single.case, single.ledger)
    single.ledger.raise_first_error()

    def page() -> Page:
        from wetgas_cli.report.page import Page
        from wetgas_cli.report.reading_page import value_rows

        built = Page()
        for title, names in (("Gas", GAS_PROPERTIES), ("Liquid", LIQUID_PROPERTIES), ("At", STATE)):
            if rows := value_rows(numbers, names, single.units):
                built.heading(title)
                built.table(rows, "lrl")
        built.flags(single.ledger)
        single.finish_page(built, numbers)
        return built

    record = record_of(numbers, (*GAS_PROPERTIES, *LIQUID_PROPERTIES, *STATE), single.units)
    return single.print_record(record, page, **output)
