"""Mutate good inputs, and report each crash, warning, hang or NaN once.

python -m tests.tools.fuzz [RUNS] [FIRST_SEED]
"""

import contextlib
import io
import random
import re
import shlex
import sys
import tempfile
import time
import traceback
import warnings

import openpyxl

from tests.support import ANALYSIS, CASE_A, METER, REAL_FLUIDS, wetgas, write

PIECES = [
    *"0179.,;:=+-eE%/()[]{}\"'\\#@_ \t\n\r\x00\x1b",
    *["1e308", "1e-320", "nan", "inf", "9" * 400, "bar", "g", "Sm3", "gas.", "dp", "time", "C6+"],
    *["\u00b2", "\u00b0", "\u0663", "\ufeff", "\u2028", "\U0001f600", "\r\n", '""', "[[", "true"],
]
EXTREMES = [
    "0",
    "-1",
    "1e-300",
    "1e-30",
    "1e-9",
    "0.999999999",
    "1",
    "2",
    "1e3",
    "1e9",
    "1e30",
    "1e300",
]
TABLE = (
    "Report\ntime,well,p [barg],t,dp_mbar,xlm,C1,C2,model\n,,,C,,-,%,%,\n"
    '2026-10-25 01:30,"A, 1",59,25,500,0.1,90,10,rhg\n'
    "25/10/2026 02:30+01:00,B,58.5 bar,26,1 "
    "250.5,10%,0.9,0.1,lin\n25-OCT-26 04:00,B,58,26,0,,90,10,lin\n"
)
METER_FILE = (
    f'version = 1\nname = "A"\ngas = "{ANALYSIS}"\n'
    f'cd = [[1e5, 0.98], [1e7, 1]]\nliquid = "meg:40%"\n'
    'lgr = "200 m3/1e6Sm3"\nbase = "20C,1atm"\nparam.a = 0.6\nu = ["dp=1%"]\n'
    "fitted_range.xlm = [0, 1]\n"
    'unit.dp = "kPa"\n'
)
POINTS = "xlm,density_ratio,froude,beta,wlr,over_reading,plr\n" + "".join(
    f"0.{i}5,0.0{i + 1},{i + 1},0.{4 + i % 3},{i % 2},1.{i}9,0.2\n" for i in range(9)
)
COMMANDS = [
    f"flow {REAL_FLUIDS} --lgr 200m3/1e6Sm3 --wlr 20% --u lgr=10% --u t=1K --explain",
    f"flow {CASE_A} --meter orifice --dp-loss 340mbar --pipe-expansion 1e-5 -t 20C --cutoff 1Pa",
    f"flow {METER} -p 40bar -t 251C --dp 1bar --gas steam --gmf 0.9 --format env",
    f"flow {METER} -p 40bar -t 25C --dp 1bar --gas-sg 0.7 --api 50 --water-phase "
    "brine:5% --cgr 9bbl/MMscf --wgr 1bbl/MMscf",
    f"flow {CASE_A} -m film --holdup 0.03 --wlr 0.2 --tap-position 0.5 --liquid-viscosity 2cP",
    f"compare {CASE_A} --liquid-rate 1kg/s --cd 0.99",
    f"curve {CASE_A} --gvf 0.98 --max-xlm 0.3",
    "curve --density-ratio 0.05 --froude 4 --beta 0.6 --xlm 0.1 -m srhg --param a=0.6",
    f"dp {METER} -p 60bar --rho-gas 50kg/m3 --rho-liquid 800kg/m3 --xlm 0.1 --gas-rate 5kg/s",
    "size --meter cone -D 4in -p 9bar --dp 1bar --gas air -t 20C "
    "--gas-rate 500Nm3/h --min-gas-rate 1kg/h",
    f"tracer {REAL_FLUIDS} --cgr 9bbl/MMscf --water-injection 1L/h "
    "--water-injected 1% --water-sampled 9ppm",
    "props -p 60bar -t 25C --gas co2 --liquid toluene --wlr 0.5 --base 20C",
]


def mutated(text, chance):
    for _ in range(chance.randint(1, 4)):
        start = chance.randrange(len(text) + 1)
        end = start + chance.choice([0, 0, 1, 1, 3, 12])
        text = text[:start] + chance.choice([*PIECES, "", "", text[start:end] * 2]) + text[end:]
    return text


def extreme(text, chance):
    for _ in range(chance.randint(1, 3)):
        number = chance.choice(list(re.finditer(r"(?<=[\s=,:;])\d[\d.]*(e-?\d+)?", text)))
        text = text[: number.start()] + chance.choice(EXTREMES) + text[number.end() :]
    return text


def saved(name, text, chance):
    change = chance.choice([mutated, mutated, extreme])
    data = change(text, chance).encode(
        chance.choice(["utf-8", "utf-8", "utf-16", "cp1252"]), "replace"
    )
    return write(name, data[: chance.choice([None] * 9 + [-1, len(data) // 2])])


def quantities(chance):
    words = shlex.split(chance.choice(COMMANDS))
    place = chance.choice([i for i, word in enumerate(words) if i and word[0] != "-"])
    words[place] = mutated(words[place], chance).replace("\x00", "")
    return words


def numbers(chance):
    return shlex.split(extreme(chance.choice(COMMANDS), chance))


def compositions(chance):
    analysis = chance.choice(
        ["Component,Mol %\nC1,90\nC2,10\nTotal,100", "C1;C2;N2\n90;9,5;0,5", "C1=90,C2=10"]
    )
    gas = saved("gas.csv", analysis, chance) if chance.random() < 0.6 else mutated(ANALYSIS, chance)
    return ["props", "-p", "60bar", "-t", "25C", "--gas", gas.replace("\x00", "")]


def tables(chance):
    text = TABLE.replace(",", chance.choice([",", ",", ";", "\t", "  "]))
    command = chance.choice(
        [
            "batch",
            "batch --format jsonl --hold xlm",
            "totals",
            "totals --tz Europe/Oslo --every hour --allow-errors",
        ]
    )
    return shlex.split(f"{command} {saved('in.csv', text, chance)} {METER} --rho-liquid 800kg/m3")


def workbooks(chance):
    book, file = openpyxl.Workbook(), io.BytesIO()
    for line in TABLE.splitlines():
        book.active.append(
            [chance.choice([cell] * 9 + [None, 1.125, True]) for cell in line.split(",")]
        )
    book.save(file)
    data = bytearray(file.getvalue())
    if chance.random() < 0.4:
        data[chance.randrange(len(data))] ^= 0xFF
    return shlex.split(f"batch {write('in.xlsx', bytes(data))} {METER} --rho-liquid 800kg/m3")


def meter_files(chance):
    command = chance.choice(["flow", "init"])
    return shlex.split(
        f"{command} -c {saved('m.toml', METER_FILE, chance)} {METER} -p 60bar -t 25C --dp 1bar"
    )


def references(chance):
    command = chance.choice(
        ["assess", "assess --by beta --in-range", "fit -m srhg", "fit -m k-xlm --format json"]
    )
    return shlex.split(f"{command} {saved('points.csv', POINTS, chance)}")


TARGETS = {
    f.__name__: f
    for f in (quantities, numbers, compositions, tables, workbooks, meter_files, references)
}


def crashes(target, seeds, slowest=float("inf")):
    """The first seed and command line for each kind of fault."""
    found = {}
    for seed in seeds:
        words, start = TARGETS[target](random.Random(seed)), time.perf_counter()
        try:
            with warnings.catch_warnings():
                warnings.simplefilter("error")
                ran = wetgas("", *words)
            fault = ran.code not in (0, 1, 2) or (ran.code and not ran.err)
            fault = fault and f"exit {ran.code} without a message"
            if target == "numbers" and re.search(r"\b(nan|inf)\b", ran.out + ran.err, re.I):
                fault = (
                    "NaN shown: " + re.search(r".{0,40}\b(nan|inf)\b", ran.out + ran.err, re.I)[0]
                )
        except Exception as error:
            frames = [
                f for f in traceback.extract_tb(error.__traceback__) if "wetgas_cli" in f.filename
            ]
            fault = f"{type(error).__name__} at {frames[-1].filename}:{frames[-1].lineno}"
        if fault or time.perf_counter() - start > slowest:
            found.setdefault(fault or "slow", (seed, shlex.join(words)))
    return found


if __name__ == "__main__":
    runs, first = (int(word) for word in [*sys.argv[1:], *["5000", "0"][len(sys.argv) - 1 :]])
    clean = True
    with tempfile.TemporaryDirectory() as scratch, contextlib.chdir(scratch):
        for name in TARGETS:
            for fault, (seed, line) in crashes(
                name, range(first, first + runs), slowest=10
            ).items():
                clean = False
                print(f"{name}, seed {seed}: {fault}\n    {line[:300]!a}", flush=True)
    sys.exit(0 if clean else 1)
