"""CoolProp, loaded on first use, quickly and in silence."""

from __future__ import annotations

import os
import sys
from functools import cache
from importlib.util import find_spec, module_from_spec
from typing import Any

GAS_CONSTANT = 8.314462618  # J/(mol K)


@cache
def library() -> Any:
    # Superancillaries cost 4 s to load and nothing here needs them. CoolProp then
    # announces their absence on file descriptor 1, which is where our data goes.
    os.environ.setdefault("COOLPROP_DISABLE_SUPERANCILLARIES_ENTIRELY", "1")
    sys.stdout.flush()
    saved, null = os.dup(1), os.open(os.devnull, os.O_WRONLY)
    try:
        os.dup2(null, 1)
        core = _import_core()
        core.get_global_param_string("fluids_list")  # loads the fluids, which is when it speaks
    finally:
        os.dup2(saved, 1)
        os.close(saved)
        os.close(null)
    return core


def _import_core() -> Any:
    """Without the package's __init__, which loads the solutions whether they are wanted or not."""
    if "CoolProp" not in sys.modules and (package := find_spec("CoolProp")):
        sys.modules["CoolProp"] = module_from_spec(package)
        try:
            return __import__("CoolProp.CoolProp").CoolProp
        except ImportError:
            pass  # a build may need its __init__ to find its shared libraries
        finally:
            del sys.modules["CoolProp"]
    import CoolProp.CoolProp

    return CoolProp.CoolProp


def new_state(backend: str, fluids: str, phase: str | None = None) -> Any:
    """An imposed phase spares the flash, which takes half a second for a mixture."""
    state = library().AbstractState(backend, fluids)
    if phase:
        state.specify_phase(getattr(library(), f"iphase_{phase}"))
    return state


def vapour_pressure(state: Any, temperature: float) -> float:
    """Of a pure fluid, to about 1e-4; infinite above the critical temperature."""
    if temperature >= state.T_critical():
        return float("inf")
    return float(state.saturation_ancillary(library().iP, 1, library().iT, temperature))


def pure_fluids() -> list[str]:
    return str(library().get_global_param_string("fluids_list")).split(",")
