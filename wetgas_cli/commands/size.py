"""wetgas size"""

from __future__ import annotations

from typing import Any

from wetgas_cli.commands import options
from wetgas_cli.commands.framework import command
from wetgas_cli.inputs.declared import READING_GROUPS, in_groups
from wetgas_cli.inputs.settings import Settings
from wetgas_cli.report.fields import TURNDOWN


@command(
    *options.READING,
    inputs=in_groups(
        "Target", *READING_GROUPS, without=("beta", "throat_diameter", "cone_diameter", "cutoff")
    ),
    examples="""
        wetgas size --config well7.toml -p 59barg -t 25C --dp 500mbar \\
            --gas-rate 20MMscfd --min-gas-rate 5MMscfd
    """,
)
def size(settings: Settings, **output: Any) -> int:
    """The beta and bore that reach a given dP at a gas rate.

    With --min-gas-rate it also gives the dP and the flags at that turndown.
    """
    from wetgas_cli.commands.single import Single
    from wetgas_cli.studies.sizing import add_turndown, find_beta

    single = Single(settings)
    result = find_beta(single.case, single.ledger)
    result.ledger.raise_first_error()
    turndown = tuple(TURNDOWN) if "min_gas_rate" in single.case.values else ()
    if turndown:
        add_turndown(result)
    lead = ("beta", "throat_diameter", "cone_diameter", "dp", "dp_loss", *turndown[:2])
    return single.print_result(result, lead=lead, more=turndown, **output)
