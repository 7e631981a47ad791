"""Every input, declared once. Flags, meter-file keys, columns and help all follow from here."""

from __future__ import annotations

from math import inf, pi
from typing import NamedTuple

from wetgas_cli.metering.corrections import MODELS
from wetgas_cli.metering.meters import CONVERGENTS, EDITIONS, METERS, TAPS


class Bounds(NamedTuple):
    """The possible values, in SI."""

    low: float = -inf
    high: float = inf
    open_low: bool = False
    open_high: bool = False


class Input(NamedTuple):
    name: str
    group: str
    help: str
    example: str = ""
    kinds: tuple[str, ...] = ()  # kinds of quantity; none for text
    bounds: Bounds = Bounds()
    choices: tuple[str, ...] = ()
    short: str = ""
    headers: tuple[str, ...] = ()  # other column names that mean it
    pairs: bool = False  # repeatable NAME=VALUE
    column: bool = True

    @property
    def flag(self) -> str:
        return "--" + self.name.replace("_", "-")


def _from(low: float, high: float = 1e12) -> Bounds:
    return Bounds(low, high)


def _above(low: float, high: float = 1e12) -> Bounds:
    return Bounds(low, high, open_low=True)


def _inside(low: float, high: float) -> Bounds:
    return Bounds(low, high, open_low=True, open_high=True)


RATIO, LENGTH, DENSITY, DIFFERENCE = ("ratio",), ("length",), ("density",), ("pressure difference",)
LIQUID_RATE = ("mass rate", "volume rate")
GAS_RATE = ("mass rate", "gas rate", "volume rate")
PER_GAS, CONCENTRATION = ("liquid-to-gas ratio",), ("ratio", "concentration")
DIAMETERS, LIQUID_DENSITIES = _from(1e-4, 10), _above(0, 25000)

_GROUPS: dict[str, list[Input]] = {}


def _declare(group: str, *inputs: Input) -> None:
    _GROUPS[group] = [each._replace(group=group) for each in inputs]


def _number(
    name: str,
    text: str,
    example: str,
    kinds: tuple[str, ...],
    bounds: Bounds,
    *headers: str,
    short: str = "",
) -> Input:
    return Input(name, "", text, example, kinds, bounds, short=short, headers=headers)


def _choice(name: str, text: str, choices: tuple[str, ...], short: str = "") -> Input:
    return Input(name, "", text, choices[0], choices=choices, short=short)


def _tracer(phase: str) -> list[Input]:
    return [
        _number(
            f"{phase}_injection",
            f"Injection rate of the {phase} tracer.",
            "0.5 L/h",
            LIQUID_RATE,
            _above(0),
        ),
        _number(
            f"{phase}_dilution",
            "Its injected over its sampled concentration.",
            "4000",
            RATIO,
            _above(1),
        ),
        _number(
            f"{phase}_injected",
            "Instead of a dilution: the concentration injected.",
            "2000 ppm",
            CONCENTRATION,
            _above(0),
        ),
        _number(
            f"{phase}_sampled",
            "Its concentration in the sample.",
            "500 ppb",
            CONCENTRATION,
            _above(0),
        ),
        _number(
            f"{phase}_background",
            "Its concentration before the injection (0).",
            "5 ppb",
            CONCENTRATION,
            _from(0),
        ),
    ]


_declare(
    "Meter",
    Input(
        "name", "", "A label for the meter or well, repeated in the output.", "Well 7", column=False
    ),
    _choice("meter", "The kind of meter (venturi).", METERS),
    _number(
        "pipe_diameter",
        "Inside diameter of the pipe.",
        "100 mm",
        LENGTH,
        DIAMETERS,
        "pipe_bore",
        short="-D",
    ),
    _number(
        "beta",
        "Diameter ratio.",
        "0.6",
        RATIO,
        _inside(0, 1),
        "beta_ratio",
        "\N{GREEK SMALL LETTER BETA}",
    ),
    _number(
        "throat_diameter",
        "Instead of beta: the throat or the orifice bore.",
        "60 mm",
        LENGTH,
        DIAMETERS,
        short="-d",
    ),
    _number(
        "cone_diameter", "Instead of beta: the cone at its widest.", "80 mm", LENGTH, DIAMETERS
    ),
    _choice("convergent", "A venturi's convergent (machined).", tuple(CONVERGENTS)),
    _choice("edition", "The edition of ISO 5167-4 (2022).", EDITIONS),
    _choice("taps", "An orifice's taps (flange).", TAPS),
    _number(
        "cd",
        "Calibrated dry C; a meter file also takes a table against Re.",
        "0.995",
        RATIO,
        _from(0.1, 1.5),
    ),
    _number(
        "plr_dry",
        "The meter's measured pressure-loss ratio in dry gas.",
        "0.095",
        RATIO,
        _inside(0, 1),
    ),
    _number(
        "divergent_angle",
        "A venturi's full divergent angle.",
        "7.5 deg",
        ("angle",),
        _inside(0, pi),
    ),
    _number(
        "pipe_expansion",
        "Thermal expansion of the pipe from 20 C (none).",
        "11e-6/K",
        ("expansion",),
        _from(0, 1e-3),
    ),
    _number(
        "element_expansion",
        "The same for the throat, plate or cone (none).",
        "16e-6/K",
        ("expansion",),
        _from(0, 1e-3),
    ),
    _choice("orientation", "Direction of the flow (horizontal).", ("horizontal", "vertical-down")),
    _number(
        "convergent_angle",
        "Film model: full convergent angle (21 deg).",
        "21 deg",
        ("angle",),
        _from(pi / 36, pi / 2),
    ),
    _number(
        "tap_position",
        "Film model: throat entry to tap, in throat diameters (0.5).",
        "0.5",
        RATIO,
        _above(0, 10),
    ),
)
_declare(
    "Reading",
    _number(
        "pressure",
        "Upstream pressure; bar, psi and kPa are absolute.",
        "59 barg",
        ("pressure",),
        _from(-2e5),
        "p",
        "p1",
        "press",
        "line_pressure",
        "static_pressure",
        "upstream_pressure",
        short="-p",
    ),
    _number(
        "temperature",
        "Line temperature.",
        "25 C",
        ("temperature",),
        _above(0, 2000),
        "t",
        "temp",
        "line_temperature",
        short="-t",
    ),
    _number(
        "dp",
        "Differential pressure.",
        "500 mbar",
        DIFFERENCE,
        _from(-1e12),
        "delta_p",
        "\N{GREEK SMALL LETTER DELTA}p",
        "\N{INCREMENT}p",
        "differential_pressure",
        "diff_pressure",
    ),
    _number(
        "atmosphere",
        "Added to a gauge pressure (101.325 kPa).",
        "14.4 psia",
        ("absolute pressure",),
        _from(4e4, 1.2e5),
    ),
    _number(
        "cutoff", "A dP at or under which the flow is zero (0).", "1 mbar", DIFFERENCE, _from(0)
    ),
)
_declare(
    "Gas",
    Input(
        "gas",
        "",
        "A name (methane, air, steam), an analysis in mol %, or its file.",
        "C1=90,C2=6,C3=2,CO2=2",
    ),
    _number(
        "gas_sg",
        "Instead of gas: its molar mass over that of air.",
        "0.65",
        RATIO,
        _from(0.55, 1.7),
    ),
    _number(
        "rho_gas",
        "Override the gas density at the meter.",
        "50 kg/m3",
        DENSITY,
        _from(1e-4, 3000),
        "gas_density",
    ),
    _number(
        "rho_gas_std",
        "Override the gas density at standard conditions.",
        "0.78 kg/Sm3",
        ("standard density",),
        _from(0.05, 10),
    ),
    _number(
        "kappa",
        "Override the isentropic exponent (1.3 if not known).",
        "1.3",
        RATIO,
        _from(0.6, 50),
    ),
    _number(
        "viscosity",
        "Override the gas viscosity (0.012 cP if not known).",
        "0.012 cP",
        ("viscosity",),
        _from(1e-7, 0.1),
        "gas_viscosity",
    ),
)
_declare(
    "Liquid",
    Input("liquid", "", "water, decane, meg:40%, brine:5%, or any CoolProp liquid.", "decane"),
    _number(
        "api",
        "Instead of liquid: a condensate's API gravity.",
        "55",
        ("API gravity",),
        _from(0, 120),
        "api_gravity",
    ),
    _number("wlr", "Water by volume in the liquid.", "20%", RATIO, _from(0, 1), "water_cut"),
    Input("water_phase", "", "What the water beside a condensate is (fresh water).", "brine:5%"),
    _number(
        "rho_liquid",
        "Override the density of the whole liquid.",
        "800 kg/m3",
        DENSITY,
        LIQUID_DENSITIES,
        "liquid_density",
    ),
    _number(
        "rho_condensate",
        "Override the condensate's density at the meter.",
        "720 kg/m3",
        DENSITY,
        LIQUID_DENSITIES,
        "condensate_density",
    ),
    _number(
        "rho_water",
        "Override the water's density at the meter.",
        "1020 kg/m3",
        DENSITY,
        LIQUID_DENSITIES,
        "water_density",
    ),
    _number(
        "h",
        "Override the liquid factor H: 1 for hydrocarbon, 1.35 for water.",
        "1.35",
        RATIO,
        _from(0.1, 5),
    ),
    _number(
        "surface_tension",
        "Film model: override the liquid's surface tension.",
        "27 mN/m",
        ("surface tension",),
        _from(1e-5, 1),
    ),
    _number(
        "liquid_viscosity",
        "Film model: override the liquid's viscosity.",
        "2.4 cP",
        ("viscosity",),
        _from(1e-6, 100),
    ),
    _number(
        "shrinkage",
        "Condensate's stock-tank over line volume; cgr and condensate rates are then stock-tank.",
        "0.85",
        RATIO,
        _from(0.3, 1.3),
    ),
)
_declare(
    "Loading",
    _number(
        "lgr",
        "Liquid-to-gas ratio: line volume per standard volume.",
        "200 m3/1e6Sm3",
        PER_GAS,
        _from(0, 100),
    ),
    _number(
        "cgr",
        "Condensate-to-gas ratio; alone or with --wgr.",
        "30 bbl/MMscf",
        PER_GAS,
        _from(0, 100),
    ),
    _number(
        "wgr", "Water-to-gas ratio; alone or with --cgr.", "5 bbl/MMscf", PER_GAS, _from(0, 100)
    ),
    _number(
        "xlm",
        "Lockhart-Martinelli parameter X.",
        "0.1",
        RATIO,
        _from(0, 1000),
        "lockhart_martinelli",
    ),
    _number("gvf", "Gas volume fraction.", "98%", RATIO, _above(0, 1)),
    _number(
        "gmf", "Gas mass fraction, or steam quality.", "0.9", RATIO, _above(0, 1), "steam_quality"
    ),
    _number("mass_ratio", "Liquid over gas, by mass.", "0.5", RATIO, _from(0, 1e4)),
    _number("liquid_rate", "Liquid rate, by mass or line volume.", "5 m3/h", LIQUID_RATE, _from(0)),
    _number(
        "condensate_rate",
        "Condensate rate; alone or with --water-rate.",
        "100 m3/d",
        LIQUID_RATE,
        _from(0),
    ),
    _number(
        "water_rate",
        "Water rate; alone or with --condensate-rate.",
        "20 m3/d",
        LIQUID_RATE,
        _from(0),
    ),
    _number(
        "dp_loss",
        "Permanent pressure loss, from which the liquid is estimated.",
        "125 mbar",
        DIFFERENCE,
        _from(-1e12),
        "pressure_loss",
    ),
    _number("plr", "The same as a ratio: loss over dP.", "0.25", RATIO, _from(0, 2)),
    _number(
        "holdup",
        "Film model: liquid share of the throat's area.",
        "3%",
        RATIO,
        Bounds(0, 1, open_high=True),
    ),
)
_declare("Tracer", *_tracer("water"), *_tracer("condensate"))
_declare(
    "Target",
    _number(
        "gas_rate",
        "Gas rate, by mass, standard volume or line volume.",
        "20 MMscfd",
        GAS_RATE,
        _from(0),
    ),
    _number(
        "min_gas_rate",
        "The lowest gas rate, to check the turndown.",
        "5 MMscfd",
        GAS_RATE,
        _above(0),
    )._replace(column=False),
)
_declare(
    "Reference",
    _number("reference_gas_rate", "The true gas rate.", "5 kg/s", GAS_RATE, _above(0)),
    _number(
        "reference_liquid_rate",
        "The true liquid rate; or give any other loading.",
        "2 kg/s",
        LIQUID_RATE,
        _from(0),
    ),
    _number(
        "over_reading",
        "Dimensionless form: the measured over-reading.",
        "1.25",
        RATIO,
        _above(0.1, 20),
    ),
)
_declare(
    "Dimensionless",
    _number("density_ratio", "Gas over liquid density.", "0.05", RATIO, _above(0, 1)),
    _number("froude", "Gas densiometric Froude number.", "4.5", RATIO, _above(0, 1e6)),
)
_declare(
    "Method",
    _choice(
        "model",
        "The wet-gas correction. The default follows the meter; see 'wetgas models'.",
        tuple(MODELS),
        "-m",
    ),
    Input("param", "", "Change a constant of the model.", "a=0.6", pairs=True, column=False),
    Input("u", "", "An input's uncertainty at about 95 %.", "dp=0.1%", pairs=True, column=False),
)
_declare(
    "Base",
    Input(
        "base",
        "",
        "Conditions of Sm3 and scf (15 C, 101.325 kPa; 60 F, 14.696 psia).",
        "60F,14.73psia",
        column=False,
    ),
)
_declare(
    "Units",
    _choice("units", "Units of the results (metric).", ("metric", "field", "si"))._replace(
        column=False
    ),
    Input("unit", "", "The unit of one result.", "gas_std_rate=MMscfd", pairs=True, column=False),
)
_declare(
    "Fitted",
    _choice(
        "fitted_meter", "The kind of meter that the constants were fitted on.", METERS
    )._replace(column=False),
    Input(
        "fitted_range",
        "",
        "The range of the data they were fitted to, in SI.",
        "xlm=[0.01, 0.3]",
        pairs=True,
        column=False,
    ),
)

INPUTS = {each.name: each for inputs in _GROUPS.values() for each in inputs}


FLUID_GROUPS = ("Gas", "Liquid")
READING_GROUPS = ("Meter", "Reading", *FLUID_GROUPS, "Loading", "Method", "Base", "Units")


def in_groups(*groups: str, without: tuple[str, ...] = ()) -> list[Input]:
    return [each for group in groups for each in _GROUPS[group] if each.name not in without]


def _phase_inputs(phase: str) -> tuple[str, ...]:
    return tuple(each.name for each in _tracer(phase))


# Each entry lists the ways to state one thing. A way may take several inputs together.
ALTERNATIVES: tuple[tuple[tuple[str, ...], ...], ...] = (
    (("beta",), ("throat_diameter",), ("cone_diameter",)),
    (("gas",), ("gas_sg",)),
    (("liquid",), ("api",)),
    (
        *((name,) for name in ("lgr", "xlm", "gvf", "gmf", "mass_ratio", "liquid_rate")),
        *((name,) for name in ("reference_liquid_rate", "dp_loss", "plr", "holdup")),
        ("cgr", "wgr"),
        ("condensate_rate", "water_rate", *_phase_inputs("water"), *_phase_inputs("condensate")),
    ),
    *(((f"{phase}_rate",), _phase_inputs(phase)) for phase in ("water", "condensate")),
    *((_phase_inputs(phase)[1:2], _phase_inputs(phase)[2:]) for phase in ("water", "condensate")),
)
LOADING_WAYS = ALTERNATIVES[3]
# These give water and condensate apart, which fixes the WLR.
SPLIT_INPUTS = (*LOADING_WAYS[-2], *LOADING_WAYS[-1])
