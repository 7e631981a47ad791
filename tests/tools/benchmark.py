"""Speed, memory and the film model's agreement, each against its target.

    python -m tests.tools.benchmark [batch] [memory] [startup] [film]

It needs the test extra and, for the memory figures, Linux or macOS.
"""

import contextlib
import io
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

from tests.tools.film_grid import compare_on_grid
from wetgas_cli.__main__ import run
from wetgas_cli.metering.film.march import march

WETGAS = [str(Path(sys.executable).with_name("wetgas"))]
METER = ["-D", "100mm", "--beta", "0.6"]
GAS = {"C1": 90, "C2": 6, "C3": 2, "CO2": 2}
ANALYSIS = ["--gas", ",".join(f"{name}={amount}" for name, amount in GAS.items())]
SAME_JOB = [*METER, *ANALYSIS, "--rho-liquid", "750kg/m3", "--gmf", "0.8"]
PVTLIB_SCRIPT = """
import sys, pvtlib
from pvtlib.metering import differential_pressure_flowmeters as meters
solve = meters.calculate_flow_wetgas_venturi_ReaderHarrisGraham
print(solve(D=0.1, d=0.06, P1=float(sys.argv[1]), dP=500, rho_g=50, rho_l=800, GMF=0.8, kappa=1.3))
"""
# A child's peak starts from its parent's, so a small process does the measuring.
PEAK_SCRIPT = """
import resource, subprocess, sys
subprocess.run(sys.argv[1:], check=True, stderr=subprocess.DEVNULL)
peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss
print(peak / (2**20 if sys.platform == "darwin" else 2**10))
"""
missed = []


def report(label, value, low=-np.inf, high=np.inf):
    target = " ".join(f"{w} {b:g}" for w, b in ((">=", low), ("<=", high)) if np.isfinite(b))
    met = low <= value <= high
    missed.extend([] if met else [label])
    print(f"{label:52}{value:10.4g}  {target}{'' if met else '  MISSED'}", flush=True)


def readings(count, seed=1):
    """Synthetic p [bara], T [C] and dP [mbar], scattered with no order."""
    return np.random.default_rng(seed).uniform([40, 10, 100], [90, 60, 900], (count, 3))


def write_table(path, millions):
    with path.open("w") as file:
        file.write("time,p [bara],t [C],dp [mbar]\n")
        for million in range(millions):
            times = (np.arange(10**6) + million * 10**6 + 1767225600).astype("datetime64[s]")
            rows = zip(times.astype(str).tolist(), readings(10**6, million).tolist(), strict=True)
            file.writelines(f"{at},{p:.3f},{t:.2f},{dp:.2f}\n" for at, (p, t, dp) in rows)


def seconds(command):
    start = time.perf_counter()
    subprocess.run(command, check=True, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    return time.perf_counter() - start


def pvtlib_microseconds(count=20000):
    """Calculation only: the loop reads and writes no CSV."""
    import pvtlib
    from pvtlib.metering import differential_pressure_flowmeters as meters

    gerg, rows = pvtlib.AGA8("GERG-2008"), readings(count).tolist()
    start = time.perf_counter()
    for p, t, dp in rows:
        gas = gerg.calculate_from_PT(GAS, p, t)
        meters.calculate_flow_wetgas_venturi_ReaderHarrisGraham(
            D=0.1, d=0.06, P1=p, dP=dp, rho_g=gas["rho"], rho_l=750, GMF=0.8, kappa=gas["kappa"]
        )
    return (time.perf_counter() - start) / count * 1e6


def batch(folder):
    table = folder / "million.csv"
    write_table(table, 1)
    command = [*WETGAS, "batch", str(table), "-o", str(folder / "out.csv")]
    pairs = [(pvtlib_microseconds(), seconds([*command, *SAME_JOB])) for _ in range(3)]
    theirs, ours = map(statistics.median, zip(*pairs, strict=True))
    report("pvtlib loop, us a row", theirs)
    report("wetgas batch, CSV to CSV, us a row", ours)
    report("  times pvtlib's rows a second", theirs / ours, low=25)
    fluids = [*METER, *ANALYSIS, "--liquid", "decane", "--wlr", "20%", "--lgr", "200 m3/1e6Sm3"]
    report("  with decane and water from CoolProp", theirs / seconds([*command, *fluids]), low=25)
    flagged = [*SAME_JOB, "--model", "de-leeuw"]
    report("  with de-leeuw, every row flagged", theirs / seconds([*command, *flagged]))


def memory(folder):
    for millions in (1, 10):
        write_table(folder / "rows.csv", millions)
        command = [
            *WETGAS,
            "batch",
            str(folder / "rows.csv"),
            *SAME_JOB,
            "-o",
            str(folder / "o.csv"),
        ]
        peak = subprocess.check_output([sys.executable, "-c", PEAK_SCRIPT, *command])
        report(f"peak memory at {millions} million rows, MiB", float(peak), high=300)


def startup(folder):
    def flow(*more):
        return lambda p: [*WETGAS, "flow", *METER, "-p", f"{p}bar", "--dp", "500mbar", *more]

    densities = flow("--rho-gas", "50kg/m3", "--rho-liquid", "800kg/m3", "--gmf", "0.8")
    fluids = flow("-t", "25C", *ANALYSIS, "--liquid", "decane", "--lgr", "200 m3/1e6Sm3")
    jobs = {
        "pvtlib script": (lambda p: [sys.executable, "-c", PVTLIB_SCRIPT, str(p)], np.inf),
        "flow, densities given": (densities, 0.5),
        "flow, gas analysis and decane": (fluids, 0.85),
        "--help": (lambda p: [*WETGAS, "--help"], np.inf),
    }
    # On a shared machine, the median of twenty rounds still moves a ratio by 0.1.
    rounds = [[seconds(job(50 + turn / 7)) for job, _ in jobs.values()] for turn in range(101)]
    medians = np.median(rounds, axis=0)
    for (label, (_, most)), median in zip(jobs.items(), medians, strict=True):
        report(f"{label}, s", median)
        report("  of the pvtlib script's time", median / medians[0], high=most)


def film(folder):
    targets = {
        "rmse %": (-np.inf, 2.5),
        "bias %": (-1.5, 1.5),
        "worst %": (-np.inf, 7.5),
        "within 3 %": (85, np.inf),
        "lowest over 1 + X": (1, np.inf),
        "highest over homogeneous": (-np.inf, 1.02),
        "tolerance effect %": (-np.inf, 0.05),
    }
    for name, value in compare_on_grid().items():
        report(f"film against rhg, {name}", value, *targets.get(name, ()))
    for diameter in (0.05, 0.2):
        found = compare_on_grid(diameter=diameter)
        for name in ("rmse %", "worst %"):
            report(f"  in a {diameter * 1e3:g} mm pipe, {name}", found[name])
    reading = [
        "flow",
        *METER,
        "-p",
        "60bar",
        "--dp",
        "500mbar",
        "--rho-gas",
        "50kg/m3",
        "-m",
        "film",
    ]
    for loading in (["--xlm", "0.1"], ["--liquid-rate", "2kg/s"], ["--holdup", "3%"]):
        times = []
        for wlr in ("0", "0", "0.3", "0.5", "1"):  # the first run also imports
            march.cache_clear()
            start = time.perf_counter()
            with contextlib.redirect_stdout(io.StringIO()):
                code = run([*reading, *loading, "--rho-liquid", "900kg/m3", "--wlr", wlr])
            times.append(time.perf_counter() - start if code == 0 else np.inf)
        report(f"film, slowest solve from {loading[0]}, s", max(times[1:]), high=0.5)


if __name__ == "__main__":
    parts = {part.__name__: part for part in (batch, memory, startup, film)}
    for name in sys.argv[1:] or parts:
        with tempfile.TemporaryDirectory() as scratch:
            parts[name](Path(scratch))
    sys.exit(f"Missed: {'; '.join(missed)}" if missed else 0)
