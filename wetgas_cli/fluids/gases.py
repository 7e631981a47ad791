"""Gases: an analysis by GERG-2008, a pure gas, steam, or a specific gravity."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from functools import cached_property, lru_cache
from math import exp
from typing import Any, NamedTuple

import numpy as np

from wetgas_cli.fluids import coolprop
from wetgas_cli.fluids.components import COMPONENTS
from wetgas_cli.fluids.coolprop import GAS_CONSTANT, new_state, vapour_pressure
from wetgas_cli.fluids.surface import NoPropertyError, Problem, Sample, Surface, sample_points
from wetgas_cli.metering.arrays import Floats, Index, one
from wetgas_cli.metering.ledger import Ledger
from wetgas_cli.metering.limits import Limit, check

AIR_MOLAR_MASS = 0.0289625  # kg/mol, as AGA 8 takes it
DEW_POINT_MARGIN = 1.02  # a gas at the meter sits at its dew point, give or take the instruments
SATURATION_MARGIN = 2.0  # K, the same for steam


class GasProperties(NamedTuple):
    density: Floats
    kappa: Floats  # the real isentropic exponent, rho w^2 / p
    viscosity: Floats  # NaN where it is not known


class Gas(ABC):
    label: str
    method: str

    @property
    @abstractmethod
    def molar_mass(self) -> Floats: ...

    @abstractmethod
    def at(
        self, pressure: Floats, temperature: Floats, ledger: Ledger, tiled: bool
    ) -> GasProperties:
        """Rows where it is no gas, or out of range, fail in the ledger."""

    @abstractmethod
    def reference_density(self, pressure: float, temperature: float) -> Floats:
        """At standard conditions; NaN if it is no gas there."""

    def _refuse(
        self, problem: Index, pressure: Floats, temperature: Floats, ledger: Ledger
    ) -> None:
        state = (pressure / 1e5, temperature - 273.15)
        ledger.refuse(
            "gas_is_liquid",
            problem == Problem.WRONG_PHASE,
            f"the gas ({self.label}) is a liquid at {{}} bara and {{}} C. Check the pressure and "
            "temperature, and give only the gas phase as the gas.",
            *state,
        )
        ledger.refuse(
            "gas_out_of_range",
            problem == Problem.OUT_OF_RANGE,
            f"{self.method} has no properties for the gas at {{}} bara and {{}} C. "
            "Check both, or give rho_gas in place of the gas.",
            *state,
        )


def _gas_terms(state: Any, pressure: float, temperature: float) -> tuple[float, float]:
    """Z and kappa. Z is taken with one gas constant, whichever the equation of state uses."""
    state.update(coolprop.library().PT_INPUTS, pressure, temperature)
    z = pressure / (state.rhomolar() * GAS_CONSTANT * temperature)
    return z, state.rhomass() * state.speed_sound() ** 2 / pressure


def _density(
    z: Floats, molar_mass: Floats, pressure: Floats | float, temperature: Floats | float
) -> Floats:
    return pressure * molar_mass / (z * GAS_CONSTANT * temperature)


def lee_gonzalez_eakin(density: Floats, temperature: Floats, molar_mass: Floats) -> Floats:
    """Natural-gas viscosity (Lee, Gonzalez and Eakin 1966, with McCain's constants)."""
    rankine, grams = 1.8 * temperature, 1e3 * molar_mass
    k = (9.379 + 0.01607 * grams) * rankine**1.5 / (209.2 + 19.26 * grams + rankine)
    x = 3.448 + 986.4 / rankine + 0.01009 * grams
    return 1e-7 * k * np.exp(x * (density / 1e3) ** (2.447 - 0.2224 * x))


class _Gerg:
    """GERG-2008 for one list of components."""

    def __init__(self, formulas: tuple[str, ...]) -> None:
        library = coolprop.library()
        self.state = new_state("GERG2008", "&".join(COMPONENTS[f][0] for f in formulas))
        keys = (library.iT_critical, library.iP_critical, library.iacentric_factor)
        places = range(len(formulas))
        self.critical = [[self.state.get_fluid_constant(i, key) for key in keys] for i in places]
        self.molar_masses = [self.state.get_fluid_constant(i, library.imolar_mass) for i in places]

    def terms(self, pressure: float, temperature: float, *fractions: float) -> tuple[float, float]:
        """Z and kappa of the gas."""
        if self._is_mostly_liquid(pressure, temperature, fractions):
            raise NoPropertyError(Problem.WRONG_PHASE)
        # iphase_gas fails in dense gas; iphase_supercritical does not.
        found = self._in_phase("supercritical", pressure, temperature, fractions)
        state = self.state
        if temperature < state.T_reducing() and state.rhomolar() > state.rhomolar_reducing():
            raise NoPropertyError(Problem.WRONG_PHASE)
        return found

    def liquid_terms(
        self, pressure: float, temperature: float, *fractions: float
    ) -> tuple[float, float]:
        return self._in_phase("liquid", pressure, temperature, fractions)

    def _in_phase(
        self, phase: str, pressure: float, temperature: float, fractions: Sequence[float]
    ) -> tuple[float, float]:
        if not (60 <= temperature <= 1000 and 0 < pressure <= 2e8):
            raise NoPropertyError(Problem.OUT_OF_RANGE)
        self.state.set_mole_fractions(list(fractions))
        self.state.specify_phase(getattr(coolprop.library(), f"iphase_{phase}"))
        return _gas_terms(self.state, pressure, temperature)

    def _is_mostly_liquid(
        self, pressure: float, temperature: float, fractions: Sequence[float]
    ) -> bool:
        """Under the pseudo-critical temperature, Rachford-Rice at half vapour with Wilson's K."""
        parts = list(zip(fractions, self.critical, strict=True))
        if temperature >= sum(x * critical[0] for x, critical in parts):
            return False
        balance = 0.0
        for x, (t_critical, p_critical, acentric) in parts:
            k = p_critical / pressure * exp(5.373 * (1 + acentric) * (1 - t_critical / temperature))
            balance += x * (k * DEW_POINT_MARGIN - 1) / (k * DEW_POINT_MARGIN + 1)
        return balance < 0


_gerg = lru_cache(maxsize=64)(_Gerg)


class Mixture(Gas):
    """Mole fractions that sum to 1, by formula; fixed, or different on each row."""

    method = "GERG-2008"

    def __init__(self, fractions: Mapping[str, Floats], label: str, *, fixed: bool) -> None:
        self.fractions, self.label, self._fixed = fractions, label, fixed
        self._references: dict[tuple[float, float], Floats] = {}

    @cached_property
    def _model(self) -> _Gerg:
        return _gerg(tuple(self.fractions))

    @cached_property
    def _surface(self) -> Surface:
        fractions = [float(values[0]) for values in self.fractions.values()]
        return Surface(lambda p, t: self._model.terms(p, t, *fractions), 2)

    @cached_property
    def molar_mass(self) -> Floats:
        parts = zip(self.fractions.values(), self._model.molar_masses, strict=True)
        return sum((x * mass for x, mass in parts), one(0.0))

    def at(
        self, pressure: Floats, temperature: Floats, ledger: Ledger, tiled: bool
    ) -> GasProperties:
        sample = self._sample(pressure, temperature, tiled)
        self._refuse(sample.problem, pressure, temperature, ledger)
        ledger.flag(
            "gas_temperature",
            temperature > 700,
            "temperature {} K is above 700 K, the limit of GERG-2008",
            temperature,
        )
        limit = Limit("pressure", high=7e7)
        check(
            [limit], {"pressure": pressure}, ~ledger.failed, ledger, code="gas", owner=self.method
        )
        return self._properties(sample.values, pressure, temperature)

    def as_liquid(self, pressure: Floats, temperature: Floats) -> GasProperties:
        """GERG-2008 covers the liquid too, which `props` shows under a flag."""
        sample = sample_points(
            self._model.liquid_terms, 2, pressure, temperature, *self.fractions.values()
        )
        return self._properties(sample.values, pressure, temperature)._replace(
            viscosity=one(np.nan)
        )

    def reference_density(self, pressure: float, temperature: float) -> Floats:
        if (pressure, temperature) not in self._references:
            z = self._sample(one(pressure), one(temperature), tiled=False).values[0]
            self._references[pressure, temperature] = _density(
                z, self.molar_mass, pressure, temperature
            )
        return self._references[pressure, temperature]

    def _sample(self, pressure: Floats, temperature: Floats, tiled: bool) -> Sample:
        if self._fixed:
            return self._surface.at(pressure, temperature, tiled)
        return sample_points(self._model.terms, 2, pressure, temperature, *self.fractions.values())

    def _properties(self, terms: Floats, pressure: Floats, temperature: Floats) -> GasProperties:
        density = _density(terms[0], self.molar_mass, pressure, temperature)
        return GasProperties(
            density, terms[1], lee_gonzalez_eakin(density, temperature, self.molar_mass)
        )


ALKANES = ("C1", "C2", "C3", "nC4", "nC5", "nC6")
METHANE_MOLAR_MASS, CH2_MOLAR_MASS = 0.01604246, 0.01402658


class GravityGas(Mixture):
    """A sweet gas known by its specific gravity: alkanes falling off in a geometric series."""

    def __init__(self, gravity: Floats, *, fixed: bool) -> None:
        self._gravity = gravity
        extra_carbons = (gravity * AIR_MOLAR_MASS - METHANE_MOLAR_MASS) / CH2_MOLAR_MASS
        steps = np.arange(len(ALKANES))[:, np.newaxis]
        low, high = np.zeros_like(gravity), np.ones_like(gravity)
        for _ in range(55):
            ratio = (low + high) / 2
            fractions = ratio**steps / (ratio**steps).sum(axis=0)
            heavy = (fractions * steps).sum(axis=0) > extra_carbons
            low, high = np.where(heavy, low, ratio), np.where(heavy, ratio, high)
        super().__init__(
            dict(zip(ALKANES, fractions, strict=True)), "by specific gravity", fixed=fixed
        )

    @cached_property
    def molar_mass(self) -> Floats:
        return self._gravity * AIR_MOLAR_MASS


@lru_cache(maxsize=16)
def gas_of_gravity(gravity: float) -> GravityGas:
    return GravityGas(one(gravity), fixed=True)


class PureGas(Gas):
    method = "CoolProp's reference equation"

    def __init__(self, coolprop_name: str) -> None:
        self._name, self.label = coolprop_name, coolprop_name.lower()
        self._surface = Surface(self._terms, 2)
        self._viscosity = Surface(self._viscosity_at, 1)

    @cached_property
    def _state(self) -> Any:
        return new_state("HEOS", self._name)

    @property
    def molar_mass(self) -> Floats:
        return one(self._state.molar_mass())

    def at(
        self, pressure: Floats, temperature: Floats, ledger: Ledger, tiled: bool
    ) -> GasProperties:
        (z, kappa), problem = self._surface.at(pressure, temperature, tiled)
        self._refuse(problem, pressure, temperature, ledger)
        viscosity = self._viscosity.at(pressure, temperature, tiled).values[0]
        return GasProperties(_density(z, self.molar_mass, pressure, temperature), kappa, viscosity)

    def reference_density(self, pressure: float, temperature: float) -> Floats:
        z = self._surface.at(one(pressure), one(temperature), tiled=False).values[0]
        return _density(z, self.molar_mass, pressure, temperature)

    def _terms(self, pressure: float, temperature: float) -> tuple[float, float]:
        state, library = self._state, coolprop.library()
        if not (state.Tmin() <= temperature <= state.Tmax() and 0 < pressure <= state.pmax()):
            raise NoPropertyError(Problem.OUT_OF_RANGE)
        if pressure > DEW_POINT_MARGIN * vapour_pressure(state, temperature):
            raise NoPropertyError(Problem.WRONG_PHASE)
        if temperature < state.T_critical():
            state.specify_phase(library.iphase_gas)
        else:
            state.unspecify_phase()
        return _gas_terms(state, pressure, temperature)

    def _viscosity_at(self, pressure: float, temperature: float) -> tuple[float]:
        self._terms(pressure, temperature)
        return (self._state.viscosity(),)


class Steam(PureGas):
    """Saturated at its pressure, unless a temperature says that it is superheated."""

    method = "IAPWS-95"

    def __init__(self) -> None:
        super().__init__("Water")
        self.label = "steam"
        self._saturated = Surface(self._saturation, 4)

    def boiling_point(self, pressure: Floats, tiled: bool) -> Floats:
        return np.asarray(self._saturated.at(pressure, one(300.0), tiled).values[0])

    def at(
        self, pressure: Floats, temperature: Floats, ledger: Ledger, tiled: bool
    ) -> GasProperties:
        """A NaN temperature means saturated."""
        (boiling, *saturated), _ = self._saturated.at(pressure, one(300.0), tiled)
        ledger.refuse(
            "gas_out_of_range",
            np.isnan(boiling) & np.isnan(temperature),
            "there is no saturated steam at {} bara. Check the pressure, or give a temperature.",
            pressure / 1e5,
        )
        ledger.refuse(
            "gas_is_liquid",
            temperature < boiling - SATURATION_MARGIN,
            "the steam is a liquid at {} C: water boils at {} C at this pressure. "
            "Leave the temperature out for wet steam.",
            temperature - 273.15,
            boiling - 273.15,
        )
        superheated = ~np.isnan(temperature) & ~(temperature <= boiling)
        own = Ledger(ledger.size)
        hot = super().at(pressure, np.where(superheated, temperature, np.nan), own, tiled)
        ledger.absorb(own, superheated)
        return GasProperties(
            *(np.where(superheated, a, b) for a, b in zip(hot, saturated, strict=True))
        )

    def _saturation(self, pressure: float, _: float) -> tuple[float, float, float, float]:
        state = self._state
        state.unspecify_phase()
        state.update(coolprop.library().PQ_INPUTS, pressure, 1)
        density = state.rhomass()
        sound = state.saturated_vapor_keyed_output(coolprop.library().ispeed_sound)
        return state.T(), density, density * sound**2 / pressure, state.viscosity()
