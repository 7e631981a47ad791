"""Which source feeds each input: a flag beats a column, and a column beats the meter file."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from enum import IntEnum
from pathlib import Path
from typing import NamedTuple

from wetgas_cli.errors import InputError, quoted
from wetgas_cli.inputs.declared import ALTERNATIVES, INPUTS, SPLIT_INPUTS
from wetgas_cli.inputs.numbers import plain
from wetgas_cli.metering.meters import Cone, Orifice, Venturi

MODEL_CHOICES = ("model", "meter")  # the meter sets the default model
MODEL_CONSTANTS = ("param", "fitted_meter", "fitted_range")


class Level(IntEnum):
    FILE = 0
    COLUMN = 1
    MAPPED = 2  # a column named with --col
    FLAG = 3


class Given(NamedTuple):
    level: Level
    where: str  # for messages: the flag, the file and key, or the column
    text: str = ""
    pairs: Mapping[str, str] = {}
    inherited: frozenset[str] = frozenset()  # the pairs that a lower level gave
    folder: Path = Path()  # against which a relative path is read


@dataclass
class Settings:
    """All that was given for each input, before precedence."""

    layers: list[Mapping[str, Given]]
    notes: list[str] = field(default_factory=list)
    meter_file: Path | None = None
    unused: Mapping[str, Given] = field(default_factory=dict)  # meter-file keys of other commands

    def adding(self, layer: Mapping[str, Given]) -> Settings:
        return replace(self, layers=[*self.layers, layer], notes=list(self.notes))

    def without(self, *names: str) -> Settings:
        layers: list[Mapping[str, Given]] = [
            {name: given for name, given in layer.items() if name not in names}
            for layer in self.layers
        ]
        return replace(self, layers=layers, notes=list(self.notes))

    def names(self) -> set[str]:
        return {name for layer in self.layers for name in layer}

    def resolve(self) -> dict[str, Given]:
        """The winning source of each input."""
        ranked = sorted(
            (item for layer in self.layers for item in layer.items()), key=lambda i: i[1].level
        )
        from_file = {name: given for name, given in ranked if given.level == Level.FILE}
        # A column has no text yet: its rows are resolved again, each with its own cell.
        if _model_of(from_file) != _model_of({n: given for n, given in ranked if given.text}):
            stale = [name for name in MODEL_CONSTANTS if name in from_file]
            ranked = [
                (n, given) for n, given in ranked if given.level > Level.FILE or n not in stale
            ]
            if stale:
                self._note(
                    f"The meter file's constants are for {_model_of(from_file)}, and are not used."
                )
        chosen: dict[str, Given] = {}
        for name, given in ranked:
            earlier = chosen[name].pairs if name in chosen and INPUTS[name].pairs else {}
            chosen[name] = given._replace(
                pairs={**earlier, **given.pairs}, inherited=frozenset(earlier) - set(given.pairs)
            )
        for ways in ALTERNATIVES:
            _keep_one_way(chosen, ways)
        self._settle_wlr(chosen)
        return chosen

    def _settle_wlr(self, chosen: dict[str, Given]) -> None:
        split = [chosen[name] for name in SPLIT_INPUTS if name in chosen]
        if not split or "wlr" not in chosen:
            return
        top = max(split)
        if chosen["wlr"].level >= top.level:
            raise InputError(
                f"{chosen['wlr'].where} and {top.where} both set the water's share of the liquid. "
                "Leave wlr out, or give the whole liquid as lgr or liquid_rate."
            )
        self._note(f"{top.where} sets the water's share, so {chosen.pop('wlr').where} is not used.")

    def _note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)


def _model_of(chosen: Mapping[str, Given]) -> str:
    if "model" in chosen:
        return choice_key(chosen["model"].text)
    meter = choice_key(chosen["meter"].text) if "meter" in chosen else ""
    return next((kind for kind in (Orifice, Cone) if kind.name == meter), Venturi).default_model


def _keep_one_way(chosen: dict[str, Given], ways: Sequence[Sequence[str]]) -> None:
    present = [[name for name in way if name in chosen] for way in ways]
    leaders = [max(way, key=lambda name: chosen[name].level) for way in present if way]
    if len(leaders) < 2:
        return
    first, second = sorted(leaders, key=lambda name: -chosen[name].level)[:2]
    if chosen[first].level == chosen[second].level:
        cure = "Give only one."
        if {first, second} == {"liquid", "api"}:
            cure = "Give only one; the water beside a condensate is water_phase."
        if chosen[first].level == Level.COLUMN:
            cure = f"Choose one with --col {first}=HEADER, or leave one out with --ignore."
        raise InputError(
            f"{chosen[first].where} and {chosen[second].where} are alternatives. {cure}"
        )
    for way in present:
        if first not in way:
            for name in way:
                del chosen[name]


def input_key(typed: str) -> str:
    """rho-gas, Rho_Gas and 'rho gas' are all rho_gas."""
    return "_".join(typed.lower().replace("-", " ").replace("_", " ").split())


def choice_key(typed: str) -> str:
    """De_Leeuw is de-leeuw, and a spreadsheet's 2022.0 is 2022."""
    return input_key(plain(typed)).replace("_", "-").removesuffix(".0")


def split_pairs(items: Iterable[str], where: str, example: str) -> dict[str, str]:
    pairs: dict[str, str] = {}
    for item in items:
        name, equals, value = (part.strip() for part in item.partition("="))
        if not (name and equals and value):
            raise InputError(f"{where} {quoted(item)} is not NAME=VALUE. For example: {example}")
        if pairs.setdefault(name, value) != value:
            raise InputError(f"{where} gives {quoted(name)} twice. Give it once.")
    return pairs
