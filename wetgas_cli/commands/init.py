"""wetgas init"""

from __future__ import annotations

import sys

from wetgas_cli.commands.framework import command
from wetgas_cli.inputs.declared import READING_GROUPS, in_groups
from wetgas_cli.inputs.settings import Settings


@command(
    inputs=in_groups(*READING_GROUPS),
    examples="""
        wetgas init > example.toml
        wetgas init -D 4in --beta 0.55 --gas-sg 0.68 --api 55 \\
            --cgr "30 bbl/MMscf" > well9.toml
    """,
)
def init(settings: Settings) -> int:
    """Print a commented meter file.

    Inputs that you give are checked and filled in. With none, it holds an example.
    """
    from wetgas_cli.commands.single import Single
    from wetgas_cli.inputs.meter_file import template

    # TOML is UTF-8, whatever the console is.
    sys.stdout.buffer.write(template(Single(settings).chosen).encode())
    return 0
