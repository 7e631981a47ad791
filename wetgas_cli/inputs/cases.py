"""Build a case from what was given."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import replace

from wetgas_cli.errors import InputError, nearest, quoted
from wetgas_cli.fluids.catalogue import named_gas, named_liquid
from wetgas_cli.fluids.gases import Gas
from wetgas_cli.fluids.liquids import ATMOSPHERE, Liquid
from wetgas_cli.inputs.composition import mixture, parse_pairs, typed_amount
from wetgas_cli.inputs.declared import INPUTS, Input
from wetgas_cli.inputs.numbers import bare_number, plain, split_typed
from wetgas_cli.inputs.quantities import parse_quantity
from wetgas_cli.inputs.settings import Given, Level, choice_key, input_key
from wetgas_cli.inputs.units import is_unit, parse_unit
from wetgas_cli.metering.arrays import one
from wetgas_cli.metering.equations import Fitted
from wetgas_cli.metering.ledger import Ledger
from wetgas_cli.metering.limits import QUANTITIES, Limit
from wetgas_cli.studies.case import Case, Conditions, Uncertainty, Value

COLUMN_LEVELS = (Level.COLUMN, Level.MAPPED)


def build_case(chosen: Mapping[str, Given], ledger: Ledger) -> Case:
    """The case of all that does not come from a column."""
    case = Case()
    for name, given in chosen.items():
        if given.level not in COLUMN_LEVELS:
            case = with_input(case, INPUTS[name], given, ledger)
    if "fitted_range" in chosen or "fitted_meter" in chosen:
        meter = case.choices.get("fitted_meter", case.choices.get("meter", "venturi"))
        case = replace(case, fitted=Fitted(meter, _fitted_limits(chosen.get("fitted_range"))))
    return case


def with_input(case: Case, declared: Input, given: Given, ledger: Ledger) -> Case:
    name = declared.name
    if name == "cd" and given.pairs:
        return replace(case, cd_table=_cd_table(given))
    if declared.kinds:
        value, unit = parse_quantity(declared, given.text, given.where)
        if unit.note:
            ledger.note(unit.note)
        return case.having(**{name: value})
    if declared.choices:
        return replace(
            case, choices={**case.choices, name: choice(declared, given.text, given.where)}
        )
    try:
        match name:
            case "gas":
                return replace(case, gas=_gas(given, ledger))
            case "liquid":
                return replace(case, liquid=_liquid(given.text))
            case "water_phase":
                return replace(case, water_phase=_water(given.text))
            case "base":
                return replace(case, base=_base(given.text))
            case "param":
                return replace(case, constants={k: bare_number(v) for k, v in given.pairs.items()})
            case "u":
                from_file = given.pairs if given.level == Level.FILE else given.inherited
                stated = (_uncertainty(k, v, k in from_file) for k, v in given.pairs.items())
                return replace(case, uncertainties=dict(stated))
    except InputError as error:
        raise InputError(f"{given.where}: {str(error).rstrip('.')}.") from None
    return case


def choice(declared: Input, text: str, where: str) -> str:
    typed = choice_key(text)
    if typed not in declared.choices:
        known = (
            "See 'wetgas models'."
            if declared.name == "model"
            else f"Use {', '.join(declared.choices)}."
        )
        raise InputError(
            f"{where}: unknown {declared.name} "
            f"{quoted(text)}.{nearest(text, declared.choices)} {known}"
        )
    return typed


def _gas(given: Given, ledger: Ledger) -> Gas:
    text, own = given.text.strip(), Ledger(1)
    path = given.folder / text
    try:
        # A cell of a table never names a file: data must not make us read others.
        is_file = (
            given.level not in COLUMN_LEVELS and bool(text) and path.exists() and not path.is_dir()
        )
    except (OSError, ValueError):
        is_file = False
    if given.pairs:
        amounts = [typed_amount(name, amount) for name, amount in given.pairs.items()]
    elif is_file:
        from wetgas_cli.inputs.gas_file import read_gas_file

        amounts = read_gas_file(path, own.note)
        if text.isalpha():
            own.note(f"The gas is read from the file {quoted(path, 200)}.")
    elif "=" in text or re.search(r":\s*[\d.]", text):
        amounts = parse_pairs(text)
    elif re.search(r"[/\\]|\.[A-Za-z]{3,4}$", text) and given.level not in COLUMN_LEVELS:
        raise InputError(f"there is no gas analysis file {quoted(path, 200)}")
    else:
        return named_gas(plain(text))
    gas = mixture(amounts, own, fixed=True)
    for note in own.notes:
        ledger.note(note)
    return gas


def _liquid(text: str) -> Liquid:
    name, colon, strength = plain(text).partition(":")
    if not colon:
        return named_liquid(name)
    number, unit = split_typed(strength)
    return named_liquid(name, number * parse_unit(re.sub("wt|mass", "", unit), ("ratio",)).factor)


def _water(text: str) -> Liquid:
    if not (liquid := _liquid(text)).aqueous:
        raise InputError(f"{quoted(text)} is not water. Give water, brine:5%, seawater or meg:40%")
    return liquid


def _base(text: str) -> Conditions:
    """A temperature and, if it is not 101.325 kPa, a pressure; in either order."""
    found: dict[str, float] = {}
    for part in re.split(r"(?<=[^\d\s.,+-])[\s,;/@]+(?=[-+.\d])", text.strip()):
        if not (unit := split_typed(part)[1]):
            raise InputError(f"{quoted(part)} needs a unit. For example: 15C,101.325kPa")
        is_temperature = is_unit(unit, ("temperature",))
        declared = INPUTS["temperature" if is_temperature else "atmosphere"]
        if declared.name in found:
            raise InputError(f"{quoted(text)} gives a value twice. For example: 15C,101.325kPa")
        found[declared.name] = float(parse_quantity(declared, part, "the value")[0].number[0])
    if not 263 <= found.get("temperature", 0) <= 313:
        raise InputError(
            f"{quoted(text)} needs a temperature from -10 to 40 C. For example: 15C,101.325kPa"
        )
    return Conditions(found.get("atmosphere", ATMOSPHERE), found["temperature"])


_SHORT_NAMES = {each.short[1:]: each.name for each in INPUTS.values() if each.short}


def _uncertainty(typed: str, text: str, optional: bool) -> tuple[str, Uncertainty]:
    name = _SHORT_NAMES.get(typed, input_key(typed))
    numeric = [each.name for each in INPUTS.values() if each.kinds]
    if name not in numeric:
        raise InputError(f"{quoted(typed)} is not a numeric input.{nearest(typed, numeric)}")
    number, unit_text = split_typed(text)
    if number < 0:
        raise InputError(f"{name}={text} is negative")
    if unit_text == "%":
        return name, Uncertainty(Value(one(number / 100)), True, text, optional)
    try:
        unit = parse_unit(unit_text, INPUTS[name].kinds)
    except InputError as error:
        raise InputError(f"{name}={text}: {error}; or give a percentage") from None
    amount = Value(one(number * unit.factor), unit.kind, unit.reference)  # a difference: no offset
    return name, Uncertainty(amount, False, text, optional)


def _cd_table(given: Given) -> list[tuple[float, float]]:
    try:
        table = sorted(
            (bare_number(reynolds), bare_number(cd)) for reynolds, cd in given.pairs.items()
        )
    except InputError as error:
        raise InputError(f"{given.where}: {error}.") from None
    low, high = INPUTS["cd"].bounds[:2]
    distinct = len({reynolds for reynolds, _ in table}) == len(table)
    if not distinct or not all(reynolds >= 10 and low <= cd <= high for reynolds, cd in table):
        raise InputError(
            f"{given.where}: each row must be [Reynolds number, C], such as [1e6, 0.995], once."
        )
    return table


def _fitted_limits(given: Given | None) -> list[Limit]:
    limits = []
    for name, span in given.pairs.items() if given else ():
        try:
            low, high = map(bare_number, span.split(";"))
        except (InputError, ValueError):
            low, high = 1, 0
        if name not in QUANTITIES or low > high:
            raise InputError(
                f"fitted_range {quoted(name)}: write it like fitted_range.xlm = [0.01, 0.3]."
            )
        limits.append(Limit(name, low, high))
    return limits
