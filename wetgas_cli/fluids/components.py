"""The 21 components of GERG-2008, under the names found on lab reports."""

from __future__ import annotations

import re
import unicodedata
from typing import NamedTuple

# formula: (CoolProp's name, other names)
COMPONENTS = {
    "C1": ("Methane", "ch4"),
    "N2": ("Nitrogen", ""),
    "CO2": ("CarbonDioxide", ""),
    "C2": ("Ethane", "c2h6"),
    "C3": ("Propane", "c3h8 npropane nc3"),
    "iC4": ("IsoButane", "ibutane ic4h10 isoc4 c4i 2methylpropane methylpropane"),
    "nC4": ("n-Butane", "butane butanes c4 nc4h10 c4h10 c4n normalbutane"),
    "iC5": ("Isopentane", "ipentane ic5h12 isoc5 c5i 2methylbutane methylbutane"),
    "nC5": ("n-Pentane", "pentane pentanes c5 nc5h12 c5h12 c5n normalpentane"),
    "nC6": ("n-Hexane", "hexane hexanes c6 c6h14 nc6h14"),
    "nC7": ("n-Heptane", "heptane heptanes c7 c7h16 nc7h16"),
    "nC8": ("n-Octane", "octane octanes c8 c8h18 nc8h18"),
    "nC9": ("n-Nonane", "nonane nonanes c9 c9h20 nc9h20"),
    "nC10": ("n-Decane", "decane decanes c10 c10h22 nc10h22"),
    "H2": ("Hydrogen", ""),
    "O2": ("Oxygen", ""),
    "CO": ("CarbonMonoxide", ""),
    "H2O": ("Water", "watervapour watervapor"),
    "H2S": ("HydrogenSulfide", "hydrogensulphide"),
    "He": ("Helium", ""),
    "Ar": ("Argon", ""),
}

# What GERG-2008 lacks counts as the normal alkane of the same (or lowest) carbon number.
LUMPS = {
    "C2": "ethylene ethene c2h4",
    "C3": "propylene propene c3h6",
    "nC5": "neoc5 neopentane 22dimethylpropane cyclopentane c5+ pentanes+ pentane+",
    "nC6": "c6+ hexanes+ hexane+ ic6 isohexane 2methylpentane 3methylpentane 22dimethylbutane "
    "23dimethylbutane benzene cyclohexane methylcyclopentane",
    "nC7": "c7+ heptanes+ heptane+ toluene methylcyclohexane",
    "nC8": "c8+ octanes+ octane+ ethylbenzene xylene xylenes oxylene mxylene pxylene",
    "nC9": "c9+ nonanes+ nonane+",
    "nC10": "c10+ decanes+ decane+ c11 c11+ c12 c12+ nc11 nc12 undecanes dodecanes",
}


class Component(NamedTuple):
    formula: str
    lumped: bool = False


def name_key(name: str) -> str:
    """A name without case, spaces or punctuation; 'plus' and '+' are alike."""
    plain = unicodedata.normalize("NFKC", name).lower()
    return re.sub(r"[\s_,.'-]", "", plain).replace("plus", "+")


BY_NAME = {
    name_key(name): Component(formula)
    for formula, (coolprop_name, others) in COMPONENTS.items()
    for name in (formula, coolprop_name, *others.split())
} | {name: Component(formula, True) for formula, names in LUMPS.items() for name in names.split()}


def find_component(name: str) -> Component | None:
    """Also reads 'Methane (C1)' and 'C1 Methane', where both parts agree."""
    if found := BY_NAME.get(name_key(name)):
        return found
    text = name.strip()
    for gap in re.finditer(r"[\s(]+", text[:60]):
        first = BY_NAME.get(name_key(text[: gap.start()]))
        second = BY_NAME.get(name_key(text[gap.end() :].rstrip(")")))
        if first and second and first.formula == second.formula:
            return max(first, second)
    return None
