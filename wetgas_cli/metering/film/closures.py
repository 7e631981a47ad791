"""Published closures of the film model. Plain floats in SI; forces are per unit length."""

from __future__ import annotations

from math import exp, pi, sqrt
from typing import NamedTuple

from wetgas_cli.metering.reading import GRAVITY


class Fluids(NamedTuple):
    rho_gas: float
    rho_liquid: float
    mu_gas: float
    mu_liquid: float
    sigma: float


class Closures:
    """j is a superficial velocity. A subclass can switch an effect off to reach a known limit."""

    gas_friction = 0.005  # Fanning, the same wet and dry so that X -> 0 gives 1

    def entrained_fraction(
        self, f: Fluids, diameter: float, j_gas: float, j_liquid: float
    ) -> float:
        """Oliemans et al. 1986, kept off 0 and 1 so that film and drops both exist."""
        odds: float = (
            10**-2.52
            * f.rho_liquid**1.08
            * f.rho_gas**0.18
            * f.mu_liquid**0.27
            * f.mu_gas**0.28
            * f.sigma**-1.80
            * diameter**1.72
            * j_liquid**0.70
            * j_gas**1.44
            * GRAVITY**0.46
        )
        return min(max(odds / (1 + odds), 1e-6), 1 - 1e-6)

    def drop_size(self, f: Fluids, j_gas: float) -> float:
        """Azzopardi, as in Loustau section 5: the Weber number takes the liquid's density."""
        taylor_length = sqrt(f.sigma / (f.rho_liquid * GRAVITY))
        weber = f.rho_liquid * j_gas**2 * taylor_length / f.sigma
        return float(15.4 * taylor_length / weber**0.58)

    def drag(self, f: Fluids, size: float, area: float, slip: float) -> float:
        """Schiller and Naumann, with Newton's 0.44 as the lowest drag coefficient."""
        reynolds = f.rho_gas * abs(slip) * size / f.mu_gas
        over_stokes: float = max(1 + 0.15 * reynolds**0.687, 0.44 * reynolds / 24)
        return 18 * f.mu_gas / (size * size) * area * slip * over_stokes

    def interface_force(self, f: Fluids, diameter: float, core: float, slip: float) -> float:
        """Wallis: the film roughens the wall of the gas core."""
        friction = self.gas_friction * (1 + 300 * (diameter - core) / 2 / diameter)
        return 0.5 * friction * f.rho_gas * slip * abs(slip) * pi * core

    def wall_force(self, f: Fluids, diameter: float, film_rate: float, velocity: float) -> float:
        """Laminar or Blasius friction, whichever is larger."""
        reynolds = 4 * film_rate / (pi * diameter * f.mu_liquid)
        friction: float = max(16 / reynolds, 0.079 * reynolds**-0.25)
        return 0.5 * friction * f.rho_liquid * velocity * velocity * pi * diameter

    def inlet_film_fraction(self, equilibrium: float | None) -> float | None:
        """The film's share of the inlet area."""
        return equilibrium


class Phase(NamedTuple):
    viscosity: float
    surface_tension: float


def emulsion(
    water: Phase, oil: Phase, wlr: float, inversion: float, mixing_reynolds: float
) -> Phase:
    """Pan's viscosity and the continuous phase's surface tension (Loustau section 2.2)."""
    if wlr in (0, 1):
        return water if wlr else oil
    continuous, dispersed = (water, 1 - wlr) if wlr > inversion else (oil, wlr)
    mixed = 1 - exp(-mixing_reynolds / 15000)
    layered = wlr * water.viscosity + (1 - wlr) * oil.viscosity
    emulsified = continuous.viscosity * (1 - dispersed) ** -2.5
    return Phase((1 - mixed) * layered + mixed * emulsified, continuous.surface_tension)
