"""The grid on which the film model is compared with Reader-Harris and Graham."""

from itertools import product
from math import pi, radians, sqrt

import numpy as np

from wetgas_cli.metering.film.closures import Fluids
from wetgas_cli.metering.film.march import Flow, march
from wetgas_cli.metering.reading import GRAVITY

# density, surface tension, viscosity, H (Reader-Harris & Graham table 3)
LIQUIDS = {"hydrocarbon": (800, 0.027, 2.4e-3, 1.0), "water": (1000, 0.060, 1e-3, 1.35)}
GRID = list(
    product(
        (0.4, 0.6, 0.75),
        (0.024, 0.046, 0.09),
        (1.5, 2.5, 3.5, 4.5),
        (0.01, 0.02, 0.05, 0.1, 0.15, 0.2, 0.25, 0.3),
        LIQUIDS,
    )
)


def flow_at(beta, density_ratio, froude, xlm, liquid, diameter=0.1):
    rho_liquid, sigma, mu_liquid, _ = LIQUIDS[liquid]
    rho_gas = density_ratio * rho_liquid
    gas = (
        froude * pi / 4 * diameter**2 * sqrt(GRAVITY * diameter * (rho_liquid - rho_gas) * rho_gas)
    )
    fluids = Fluids(rho_gas, rho_liquid, 1.8e-5, mu_liquid, sigma)
    return Flow(fluids, gas, gas * xlm / sqrt(density_ratio), diameter, beta, radians(21), 0.5)


def general(xlm, density_ratio, n):
    return np.sqrt(1 + (density_ratio**n + density_ratio**-n) * xlm + xlm**2)


def rhg_over_reading(beta, density_ratio, froude, xlm, h):
    """phi / C from the paper's eq. 9, 10, 17 and 20, written apart from the product's."""
    n = np.maximum(0.583 - 0.578 * np.exp(-0.8 * froude / h), 0.392) - 0.18 * beta**2
    cd = 1 - 0.0463 * np.exp(-0.05 * froude / beta**2.5) * np.minimum(1, np.sqrt(xlm / 0.016))
    return general(xlm, density_ratio, n) / cd


def compare_on_grid(points=GRID, diameter=0.1):
    film = np.array([march(flow_at(*point, diameter)).over_reading for point in points])
    tight = np.array([march(flow_at(*p, diameter), tolerance=1e-12).over_reading for p in points])
    beta, density_ratio, froude, xlm = np.array([point[:4] for point in points]).T
    h = np.array([LIQUIDS[point[4]][3] for point in points])
    rhg = rhg_over_reading(beta, density_ratio, froude, xlm, h)
    homogeneous = general(xlm, density_ratio, 0.5)
    error = 100 * (film / rhg - 1)
    return {
        "points": len(points),
        "rmse %": np.sqrt(np.mean(error**2)),
        "bias %": error.mean(),
        "worst %": np.abs(error).max(),
        "within 3 %": 100 * np.mean(np.abs(error) <= 3),
        "lowest over 1 + X": (film / (1 + xlm)).min(),
        "highest over homogeneous": (film / homogeneous).max(),
        "tolerance effect %": 100 * np.abs(tight / film - 1).max(),
        "homogeneous rmse %": 100 * np.sqrt(np.mean((homogeneous / rhg - 1) ** 2)),
    }
