"""The vetted unit names, each with the pint expression that it stands for.

pint alone reads 'bbl' as 31.5 gallons, 'C' as coulombs and 'Nm3' as cubic nanometres, so it is
handed only these. Names are in lower case, without spaces, degree signs or carets.
"""

from __future__ import annotations


def _names(**by_expression: str) -> dict[str, str]:
    return {name: key for key, names in by_expression.items() for name in names.split()}


def _water_column(length: str, names: str) -> dict[str, str]:
    """1000 kg/m3 unless a temperature is named."""
    densities = {
        "": 1000.0,
        "@4c": 999.972,
        "@39f": 999.972,
        "@60f": 999.001,
        "@68f": 998.207,
        "@20c": 998.207,
    }
    return {
        f"{name}{column}{at}": f"{length} * standard_gravity * {density} * kg / m ** 3"
        for name in names.split()
        for column in ("h2o", "wc", "wg", "water", "ofwater", "ws", "ca")
        for at, density in densities.items()
    }


BY_DIMENSION: dict[str, dict[str, str]] = {
    "length": _names(
        millimeter="mm",
        centimeter="cm",
        meter="m",
        micrometer="um",
        inch="in inch inches \" ''",
        foot="ft foot feet",
    ),
    "pressure": {
        **_names(pascal="pa n/m2", hectopascal="hpa", kilopascal="kpa", megapascal="mpa n/mm2"),
        **_names(bar="bar bars", millibar="mbar mb", psi="psi lbf/in2 lb/in2", atmosphere="atm"),
        **_names(technical_atmosphere="kgf/cm2 kg/cm2 kp/cm2", torr="torr"),
        **_names(millimeter_Hg="mmhg", inch_Hg="inhg"),
        **_water_column("inch", 'in inch inches "'),
        **_water_column("millimeter", "mm"),
        **_water_column("centimeter", "cm"),
        **_water_column("meter", "m"),
    },
    "temperature": _names(
        degC="c oc celsius centigrade", degF="f of fahrenheit", kelvin="k kelvin", degR="r rankine"
    ),
    "mass": _names(
        kilogram="kg",
        gram="g",
        milligram="mg",
        microgram="ug",
        metric_ton="t te tonne tonnes",
        pound="lb lbs lbm",
        kilopound="klb",
    ),
    "volume": {
        **_names(liter="l liter litre liters litres dm3", milliliter="ml cm3 cc"),
        **_names(oil_barrel="bbl bbls b barrel barrels", US_liquid_gallon="gal usgal"),
        **dict.fromkeys(("m3", "am3"), "meter ** 3"),
        **dict.fromkeys(("ft3", "acf", "cuft"), "foot ** 3"),
    },
    "time": _names(second="s sec second", minute="min minute", hour="h hr hour", day="d day"),
    "viscosity": {
        **_names(centipoise="cp cps centipoise mpas", poise="p poise", micropoise="up"),
        "pas": "pascal * second",
        "ns/m2": "pascal * second",
        "kg/ms": "pascal * second",
        "upas": "micropascal * second",
        "lb/fts": "pound / foot / second",
    },
    "surface tension": {
        "n/m": "newton / meter",
        **dict.fromkeys(("mn/m", "dyn/cm", "dyne/cm", "dynes/cm"), "millinewton / meter"),
    },
    "angle": _names(degree="deg degree degrees", radian="rad"),
    "ratio": {
        **_names(
            dimensionless=(
                "- 1 frac fraction ratio v/v w/w kg/kg m3/m3 lb/lb mol/mol none dimensionless"
            )
        ),
        **_names(percent="% pct percent vol% %vol mol% %mol mole% molpercent molepercent"),
        **_names(ppm="ppm ppmv ppmw mg/kg"),
        **dict.fromkeys(("ppb", "ug/kg"), "ppm / 1000"),
    },
}

SI_UNITS = {
    "length": "m",
    "pressure": "Pa",
    "temperature": "K",
    "mass": "kg",
    "volume": "m ** 3",
    "time": "s",
    "viscosity": "Pa * s",
    "surface tension": "N / m",
    "angle": "radian",
    "ratio": "dimensionless",
}

# Standard gas volumes: name: (reference conditions, name of the volume, multiple).
GAS_AMOUNTS: dict[str, tuple[str, str, float]] = {
    **dict.fromkeys(("sm3", "scm", "stdm3", "m3(std)"), ("Sm3", "m3", 1)),
    **dict.fromkeys(("ksm3", "e3m3", "e3sm3"), ("Sm3", "m3", 1e3)),
    **dict.fromkeys(("mmsm3", "mmscm", "e6m3", "e6sm3"), ("Sm3", "m3", 1e6)),
    **dict.fromkeys(("nm3", "ncm", "m3(n)"), ("Nm3", "m3", 1)),
    "knm3": ("Nm3", "m3", 1e3),
    "mmnm3": ("Nm3", "m3", 1e6),
    **dict.fromkeys(("scf", "sft3"), ("scf", "ft3", 1)),
    **dict.fromkeys(("mscf", "kscf", "mcf"), ("scf", "ft3", 1e3)),
    **dict.fromkeys(("mmscf", "mmcf"), ("scf", "ft3", 1e6)),
}
STOCK_TANK = {"stb": "bbl", "sm3": "m3", "stm3": "m3"}

# Rates written without a slash.
CONTRACTIONS = {
    **{
        f"{name}{time}": f"{name}/{time}"
        for name in GAS_AMOUNTS
        if name[-1] in "fm"
        for time in "dh"
    },
    **dict.fromkeys(("bpd", "bopd", "bwpd", "blpd", "bcpd"), "bbl/d"),
    "scfm": "scf/min",
    "acfm": "ft3/min",
    "acfh": "ft3/h",
    "gpm": "gal/min",
    "lpm": "l/min",
    "lph": "l/h",
    "stbd": "stb/d",
    "tph": "t/h",
    "pcf": "lb/ft3",
}

# Names with two readings in common use, and what to write instead.
AMBIGUOUS = {
    **dict.fromkeys(
        ("msm3", "mscm", "mscmd", "mscmh"), "may mean 1e3 or 1e6 Sm3; write 1e3Sm3 or 1e6Sm3"
    ),
    "mnm3": "may mean 1e3 or 1e6 Nm3; write 1e3Nm3 or 1e6Nm3",
    **dict.fromkeys(
        ("ton", "tons", "mt"), "may mean more than one mass; write t for tonnes, or lb"
    ),
}
# Here the letter case changes the size by a factor of 1e9.
AMBIGUOUS_CASE = {
    "mPa": "is a millipascal; write MPa or Pa",
    "ML": "may be a millilitre or a megalitre; write mL or m3",
    "Mg": "may be a milligram or a tonne; write mg or t",
}

# Spelled-out metric units, such as 'kilopascals', are safe to leave to pint.
SPELLED_OUT = (
    r"(micro|milli|centi|deci|hecto|kilo|mega)?(met(er|re)|pascal|bar|gram|lit(er|re)|pound)s?"
)
