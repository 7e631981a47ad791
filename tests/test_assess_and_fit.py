"""All data here are synthetic: a model with known constants, plus seeded noise."""

import tomllib
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

from tests.support import (
    CASE_A,
    DENSE_GAS,
    as_json,
    codes,
    flow,
    refused,
    solve_rows,
    wetgas,
    write,
    write_columns,
)
from tests.tools.film_grid import rhg_over_reading

LOOP = "-D 100mm -p 60bar --rho-water 1000kg/m3 --rho-condensate 800kg/m3"


def synthetic(model, hidden, count=400, noise=0.003, seed=8, more="", **fixed):
    random = np.random.default_rng(seed)
    columns = {
        "beta": random.choice([0.4, 0.55, 0.75], count),
        "dp [mbar]": np.exp(random.uniform(np.log(40), np.log(1200), count)),
        "rho_gas [kg/m3]": random.uniform(15, 70, count),
        "xlm": random.uniform(0.05, 0.55, count) ** 2,
        "wlr": random.choice([0, 0.5, 1], count),
    } | {name: [value] * count for name, value in fixed.items()}
    constants = " ".join(f"--param {name}={value}" for name, value in hidden.items())
    ran = solve_rows(columns, f"{LOOP} {more} -m {model} {constants}")
    columns["reference_gas_rate [kg/s]"] = ran.column("gas_mass_rate") * random.normal(
        1, noise, count
    )
    return write_columns("loop.csv", columns)


def test_statistics_of_a_case_worked_by_hand():
    """Murdock gives 1.126, 1.252 and 1.378; Bjorner eq. 21 makes the errors +1, -2.5 and +4 %."""
    measured = [1.126 / 0.99, 1.252 / 1.025, 1.378 / 0.96]
    write_columns("points.csv", {"xlm": [0.1, 0.2, 0.3], "over_reading": measured})
    line = "assess points.csv --density-ratio 0.05 --froude 3 --beta 0.4 --meter orifice -m murdock"
    (found,) = as_json(line)
    expected = {
        "n": 3,
        "rmse": (23.25 / 3) ** 0.5,
        "bias": 2.5 / 3,
        "max_error": 4,
        "out_of_range": 1,
    }
    expected |= {"within_2": 100 / 3, "within_3": 200 / 3}
    expected["gas_rate_rmse"] = 100 * np.sqrt(np.mean((1 / np.array([0.99, 1.025, 0.96]) - 1) ** 2))
    assert {name: found[name] for name in expected} == approx(expected)
    assert as_json(f"{line} --in-range")[0]["max_error"] == approx(2.5)


def test_a_wet_c_counts_in_the_dimensionless_over_reading():
    xlm = np.linspace(0.01, 0.3, 9)
    write_columns(
        "points.csv", {"xlm": xlm, "over_reading": rhg_over_reading(0.6, 0.05, 3, xlm, 1.35)}
    )
    best = as_json("assess points.csv --density-ratio 0.05 --froude 3 --beta 0.6 --wlr 1")[0]
    assert (best["model"], best["rmse"], best["gas_rate_rmse"]) == (
        "iso-11583",
        approx(0, abs=1e-9),
        approx(0, abs=1e-9),
    )


def test_the_true_model_ranks_first_in_each_group():
    found = as_json(f"assess {synthetic('srhg', {})} {LOOP} --by beta")
    firsts = {}
    for entry in found:
        firsts.setdefault(entry["group"], entry)
    assert {entry["model"] for entry in firsts.values()} == {"srhg"}
    assert (sorted(firsts), sum(entry["n"] for entry in firsts.values())) == (
        ["0.4", "0.55", "0.75"],
        400,
    )


def test_a_loss_column_scores_the_loss_method_and_bad_rows_are_counted():
    states = [flow(f"{CASE_A} --xlm {xlm}") for xlm in (0.005, 0.01, 0.02)]
    rows = [f"{s['gas_mass_rate']},{s['liquid_mass_rate']},{s['dp_loss']},0.9" for s in states]
    header = "reference_gas_rate [kg/s],reference_liquid_rate [kg/s],dp_loss [Pa],gvf"
    write("loop.csv", "\n".join([header, *rows, "Bad,1,1,0.9"]))
    found = {entry["model"]: entry for entry in as_json(f"assess loop.csv {CASE_A}")}
    assert (found["iso-11583+plr"]["n"], found["iso-11583+plr"]["rmse"]) == (3, approx(0, abs=1e-8))
    ran = wetgas(f"assess loop.csv {CASE_A}")
    assert "1 error: reference_gas_rate is not a number (line 5)" in ran.err
    assert max(map(len, ran.out.splitlines())) <= 80
    assert wetgas(f"assess loop.csv {CASE_A} --plot e.png").code == 0
    assert Path("e.png").stat().st_size


@pytest.mark.parametrize(
    ("model", "hidden", "more"),
    [
        ("de-leeuw", {"a": 0.56, "b": 0.9, "n0": 0.38}, ""),
        ("de-leeuw-refit", {"a": 0.56, "b": 0.7}, ""),
        ("de-leeuw-modified", {"a": 0.55, "b": 0.8, "d": 25}, ""),
        ("srhg", {"a": 0.6, "b": 0.9, "d": 0.045, "g": 0.2, "h": 0.3, "xlim": 0.02}, ""),
        ("srhg-modified", {"a": 0.6, "b": 0.8, "d": 28, "g": 0.25, "h": 0.2}, ""),
        ("srhg-smooth", {"a": 0.6, "b": 0.9, "d": 6, "g": 0.2, "h": 0.3}, ""),
        ("murdock", {"M": 1.7}, ""),
        ("k-xlm", {"a0": -0.9, "a1": 0.65, "a2": 0.3, "b": 0.85}, "--meter cone"),
    ],
)
def test_hidden_constants_are_recovered(model, hidden, more):
    found = as_json(f"fit {synthetic(model, hidden, more=more)} {LOOP} {more} -m {model}")
    for name, value in hidden.items():
        error = found["standard_errors"][name]
        assert abs(found["params"][name] - value) < 3 * error < 0.3 * abs(value), name
    assert (found["train"]["n"], found["validation"]["n"]) == (320, 80)
    assert found["validation"]["rmse"] == approx(0.3, rel=0.25)
    assert found["validation"]["rmse"] < found["validation_before"]["rmse"]


def test_standard_errors_match_the_scatter_of_repeated_fits():
    fits = [
        as_json(f"fit {synthetic('murdock', {'M': 1.7}, 60, seed=s)} {LOOP} -m murdock")
        for s in range(150)
    ]
    deviations = [(fit["params"]["M"] - 1.7) / fit["standard_errors"]["M"] for fit in fits]
    assert 0.8 < np.sqrt(np.mean(np.square(deviations))) < 1.25


def test_what_the_data_cannot_determine_is_held_and_said():
    found = as_json(f"fit {synthetic('srhg', {}, 20, beta=0.6, wlr=0)} {LOOP} -m srhg")
    assert (found["params"]["g"], found["params"]["h"]) == (0.27, 0.21)
    assert all(
        words in " ".join(found["warnings"]) for words in ("single beta", "no water", "Too few")
    )
    assert "too few points" in refused(f"fit {synthetic('srhg', {}, 3)} {LOOP} -m srhg")


def test_a_worse_validation_is_said():
    path = synthetic("srhg", {}, 15, noise=0.02)
    fits = [as_json(f"fit {path} {LOOP} -m srhg --free a,b,g --seed {seed}") for seed in range(5)]
    worse = [fit["validation"]["rmse"] > fit["validation_before"]["rmse"] for fit in fits]
    assert any(worse)
    assert worse == ["got worse" in " ".join(fit["warnings"]) for fit in fits]


def test_fit_save_and_flow_work_as_a_chain():
    line = f"fit {synthetic('de-leeuw', {'a': 0.55})} {LOOP} -m de-leeuw --free a --save tuned.toml"
    fitted = as_json(line)["params"]
    assert tomllib.loads(Path("tuned.toml").read_text())["param"] == fitted
    reading = f"-c tuned.toml --beta 0.6 -p 60bar --dp 500mbar {DENSE_GAS} --rho-liquid 800kg/m3"
    result = flow(f"{reading} --xlm 0.1")
    assert result["phi"] == approx(
        flow(f"{CASE_A} --xlm 0.1 -m de-leeuw --param a={fitted['a']}")["phi"]
    )
    assert (result["status"], result["model_uncertainty"]) == ("ok", None)
    assert any("fitted" in note for note in result["notes"])
    assert codes(flow(f"{reading} --xlm 0.001")) == {"model_xlm"}
    assert "--force" in refused(line)
    assert wetgas(f"{line} --force").code == 0


def test_the_loop_s_fluids_are_saved_only_into_their_own_file():
    write("loop.toml", "version = 1\nrho_condensate = '800 kg/m3'\n")
    line = f"fit {synthetic('murdock', {})} {LOOP} -c loop.toml -m murdock --force --save"
    for name in ("new.toml", "loop.toml"):
        assert wetgas(line, name).code == 0
        assert ("rho_condensate" in tomllib.loads(Path(name).read_text())) == (name == "loop.toml")


def test_one_fit_is_for_one_kind_of_meter():
    columns = {
        "xlm": [0.1, 0.2, 0.3, 0.25],
        "over_reading": [1.13, 1.25, 1.38, 1.31],
        "meter": ["venturi", "orifice"] * 2,
    }
    line = f"fit {write_columns('points.csv', columns)} --density-ratio 0.05 --froude 3 --beta 0.4"
    assert "mix orifice and venturi" in refused(f"{line} -m murdock --save tuned.toml")
    assert not Path("tuned.toml").exists()
