"""wetgas dp"""

from __future__ import annotations

from typing import Any

from wetgas_cli.commands import options
from wetgas_cli.commands.framework import command
from wetgas_cli.inputs.declared import READING_GROUPS, in_groups
from wetgas_cli.inputs.settings import Settings


@command(
    *options.READING,
    inputs=in_groups("Target", *READING_GROUPS, without=("dp", "cutoff", "min_gas_rate")),
    examples="wetgas dp --config well7.toml -p 59barg -t 25C --gas-rate 20MMscfd",
)
def dp(settings: Settings, **output: Any) -> int:
    """The wet dP and the permanent loss that a gas rate will give."""
    from wetgas_cli.commands.single import Single
    from wetgas_cli.studies.sizing import find_dp

    single = Single(settings)
    return single.print_result(
        find_dp(single.case, single.ledger), lead=("dp", "dp_loss"), **output
    )
