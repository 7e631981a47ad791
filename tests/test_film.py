"""The film model: its physical limits, a prototype's values, and its place in the commands."""

from math import radians, sqrt, tan
from pathlib import Path

import pytest
from pytest import approx

from tests.support import (
    CASE_A,
    REAL_FLUIDS,
    as_json,
    codes,
    flow,
    refused,
    si,
    solve_rows,
    wetgas,
    write,
)
from tests.tools.film_grid import GRID, compare_on_grid, flow_at, general
from wetgas_cli.metering.film.closures import Closures, Phase, emulsion
from wetgas_cli.metering.film.march import march

FILM = f"{CASE_A} -m film"


@pytest.mark.parametrize(
    ("point", "entrained", "film", "sizes", "over_reading"),
    [
        ((0.6, 0.046, 2.5, 0.1, "hydrocarbon"), 0.9696, 0.00887, (168.3, 51.5), 1.2132),
        ((0.6, 0.046, 2.5, 0.1, "water"), 0.8881, 0.01356, (265.2, 81.1), 1.2065),
        ((0.4, 0.024, 4.5, 0.3, "hydrocarbon"), 0.9972, 0.00374, (57.6, 6.9), 1.7226),
        ((0.75, 0.024, 1.5, 0.3, "water"), 0.8931, 0.02791, (324.6, 166.5), 1.5394),
        ((0.75, 0.09, 1.5, 0.01, "hydrocarbon"), 0.5857, 0.01294, (461.9, 236.9), 1.0299),
    ],
)
def test_five_points_of_a_second_implementation(point, entrained, film, sizes, over_reading):
    found = march(flow_at(*point))
    assert found.over_reading == approx(over_reading, rel=1e-4)
    assert (found.entrained_fraction, found.inlet_film_fraction) == approx(
        (entrained, film), rel=2e-3
    )
    assert (1e6 * found.drop_size, 1e6 * found.throat_drop_size) == approx(sizes, rel=5e-3)


class Frictionless(Closures):
    gas_friction = 0.0

    def __init__(self, entrained, film_fraction):
        self.entrained, self.film_fraction = entrained, film_fraction

    def entrained_fraction(self, *_):
        return self.entrained

    def drop_size(self, *state):
        return super().drop_size(*state) / 1000

    def wall_force(self, *_):
        return 0.0

    def inlet_film_fraction(self, _):
        return self.film_fraction


@pytest.mark.parametrize(
    "point", [(0.6, 0.046, 2.5, 0.1), (0.4, 0.024, 4.5, 0.3), (0.75, 0.09, 1.5, 0.02)]
)
def test_the_frictionless_limits(point):
    """Without slip it is homogeneous flow; a film at slip sqrt(rho_l/rho_g) gives 1 + X."""
    state, (_, density_ratio, _, xlm) = flow_at(*point, "water"), point
    mist = march(state, Frictionless(1 - 1e-6, 1e-6 * xlm * sqrt(density_ratio)))
    assert mist.over_reading == approx(general(xlm, density_ratio, 0.5), rel=2e-4)
    assert march(state, Frictionless(1e-6, xlm / (1 + xlm))).over_reading == approx(
        1 + xlm, rel=2e-4
    )


def test_the_dry_limit():
    assert flow(f"{FILM} --xlm 0")["phi"] == 1
    assert 1 < flow(f"{FILM} --xlm 1e-6")["phi"] < 1.001


def test_bounds_on_a_sample_of_the_grid():
    found = compare_on_grid(GRID[::23])
    assert found["lowest over 1 + X"] >= 1
    assert found["highest over homogeneous"] <= 1.02
    assert found["tolerance effect %"] < 0.05
    assert found["worst %"] <= 7.5


@pytest.mark.parametrize("gvf", [0.9995, 0.99, 0.94])
@pytest.mark.parametrize("wlr", [0, 0.3, 0.8])
def test_a_holdup_gives_its_gvf_back(gvf, wlr):
    line = f"{REAL_FLUIDS} -m film --wlr {wlr}"
    holdup = flow(f"{line} --gvf {gvf}")["holdup"]
    assert holdup > 1 - gvf
    assert 1 - flow(f"{line} --holdup {holdup}")["gvf"] == approx(1 - gvf, rel=1e-6)


def test_the_emulsion_follows_the_continuous_phase():
    """Loustau section 2.2, fully mixed and unmixed."""
    water, oil = Phase(1e-3, 0.07), Phase(2e-3, 0.02)
    assert emulsion(water, oil, 0.4, 0.5, 1e7) == approx((2e-3 * 0.6**-2.5, 0.02))
    assert emulsion(water, oil, 0.6, 0.5, 1e7) == approx((1e-3 * 0.6**-2.5, 0.07))
    assert emulsion(water, oil, 0.4, 0.5, 0).viscosity == approx(1.6e-3)


def test_near_inversion_is_solved_and_flagged():
    """Odozi's point is 0.3372 j^0.2219: about 0.61 at this reading's 14 m/s."""
    for wlr in (0.6, 0.605, 0.61, 0.615, 0.62):
        assert "near_inversion" in codes(flow(f"{REAL_FLUIDS} -m film --xlm 0.1 --wlr {wlr}"))
    assert flow(f"{REAL_FLUIDS} -m film --xlm 0.1 --wlr 0.3")["status"] == "ok"


def test_geometry_and_orientation_are_inputs():
    base = flow(f"{FILM} --xlm 0.1")["phi"]
    vertical = flow(f"{FILM} --xlm 0.1 --orientation vertical-down")
    assert (vertical["status"], vertical["phi"]) == ("ok", approx(base, rel=3e-3))
    assert vertical["phi"] != base
    changed = flow(f"{FILM} --xlm 0.1 --tap-position 1 --convergent-angle 30deg --profile p.csv")
    length = float(Path("p.csv").read_text().splitlines()[-1].split(",")[0])
    assert length == approx(0.05 + 0.02 / tan(radians(15)) + 0.06)
    assert changed["phi"] != base


def test_liquid_properties_come_from_the_user_then_coolprop_then_a_default():
    """72.0 mN/m is IAPWS's surface tension at 25 C."""
    assert si("props -p 1bar -t 25C --liquid water")["surface_tension"] == approx(0.072, rel=2e-3)
    assert si("props -p 1bar -t 25C --liquid water --surface-tension 50mN/m")[
        "surface_tension"
    ] == approx(0.05)
    assert any("27 mN/m" in note for note in flow(f"{FILM} --xlm 0.1")["notes"])
    assert flow(f"{FILM} --xlm 0.1 --liquid-viscosity 200cP")["phi"] > 1.1


def test_a_failed_march_is_an_error():
    assert "could not be integrated" in refused(
        f"flow {FILM} --xlm 1 --dp 1mbar --liquid-viscosity 90Pa.s", code=1
    )


def test_explanation_and_profile():
    result = flow(f"{FILM} --xlm 0.1 --explain --profile along.csv")
    steps = {step["name"]: step["value"] for step in result["explain"]}
    assert {
        "entrained_fraction",
        "film_thickness",
        "drop_size",
        "throat_drop_size",
        "holdup",
    } <= set(steps)
    assert steps["slip"] > 1
    header, first, *_, last = (
        line.split(",") for line in Path("along.csv").read_text().splitlines()
    )
    diameter, drop = header.index("diameter [m]"), header.index("pressure_drop [Pa]")
    assert [float(first[diameter]), float(last[diameter])] == approx([0.1, 0.06])
    assert float(last[drop]) == approx(5e4, rel=0.05)
    assert wetgas(f"flow {FILM} --xlm 0.1 --profile along.png").code == 0
    assert "--model film" in refused(f"flow {CASE_A} --xlm 0.1 --profile along.csv")


def test_the_other_commands_take_it():
    result = flow(f"{FILM} --xlm 0.1")
    assert solve_rows({"xlm": [0.1, 0, "Bad"]}, FILM).column("gas_mass_rate")[::2] == [
        approx(result["gas_mass_rate"]),
        None,
    ]
    assert si(f"compare {CASE_A} --xlm 0.1 -m film")[1]["phi"] == approx(result["phi"])
    assert as_json(f"curve {CASE_A} --xlm 0.1 -m film --points 3")[0]["film"] == approx(1)
    write("loop.csv", f"xlm,reference_gas_rate [kg/s]\n0.1,{result['gas_mass_rate']}\n")
    assert as_json(f"assess loop.csv {FILM}")[0]["rmse"] == approx(0, abs=1e-6)
