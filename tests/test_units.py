"""Quantities as engineers type them. Expected values are the units' definitions."""

import pytest
from pytest import approx

from tests.support import CASE_A, DRY, REAL_FLUIDS, as_json, flow, refused, si
from wetgas_cli.errors import InputError
from wetgas_cli.inputs.declared import INPUTS
from wetgas_cli.inputs.quantities import parse_quantity

PSI, BARREL, CUBIC_FOOT, DAY = 6894.757293168, 0.158987294928, 0.3048**3, 86400


def parsed(name, text):
    return parse_quantity(INPUTS[name], text, name)[0]


@pytest.mark.parametrize(
    ("name", "texts", "expected"),
    [
        (
            "pressure",
            "1,5 bar|1.5bar|1.500 BAR|150 kpa|0.15 MPa|0,15 mpa|1.5 "
            "bara|1.5 bar (a)|150 kilopascals",
            1.5e5,
        ),
        ("pressure", "050 bar|50 Bar abs|5e6Pa|５０ bar|50 bar", 50e5),
        ("pressure", "1 500 psi|1500 PSI|1,500.0 psia|1.500,0 psi|1'500 psi", 1500 * PSI),
        ("pressure", "1 kgf/cm2|1 kg/cm2|1 kg/cm²|1 ata", 98066.5),
        ("dp", "500 Mbar|500 MBAR|500 mbarg|50 kPad|500 hPa", 5e4),
        ("dp", "2 psid|2 psig", 2 * PSI),
        ("dp", '1 inH2O|1 inWC|1 "H2O|1 in w.c.|25.4 mmH2O|1 inH₂O', 249.08891),
        ("dp", "1 inH2O@60F|1 inH2O (60°F)", 248.840),
        ("dp", "1 inH2O@68F", 248.642),
        ("pipe_diameter", '1 1/2 in|1-1/2"|1.5"|38.1 Mm|38.1 MM|3.81 cm|38.1 millimetres', 0.0381),
        (
            "temperature",
            "25 C|25 deg C|25℃|25 °C|25degC|77 F|77 °F|536.67 R|298.15 K|25 celsius|25ºC",
            298.15,
        ),
        ("temperature", "-40C|−40 F", 233.15),
        ("rho_gas", "50 kg/m3|50 kg/m³|50 kg/m^3|0.05 g/cm3|0.05 g/cc|50 g/L", 50),
        ("viscosity", "0.012 cp|0.012 cP|0.012 mPa.s|0.012 mPa·s|1.2e-5 Pa s|12 µPa*s", 1.2e-5),
        ("liquid_rate", "1 bbl/d|1 BPD|42 gal/day|1 bbl per day", BARREL / DAY),
        ("liquid_rate", "3.6 t/h|3600 kg/hr|3.6 tonnes/h", 1),
        ("gas_rate", "1000 Mscf/d|1000 mscfd|1 MMscf/d|1 MMSCFD|1e6 scf/d", 1e6 * CUBIC_FOOT / DAY),
        ("gas_rate", "2 1e6Sm3/d|2000 e3m3/d|2 MMSm3/d|2 10⁶Sm³/d|2e6 Nm3/d|2e6 nm3/d", 2e6 / DAY),
        ("lgr", "1 bbl/MMscf", BARREL / (1e6 * CUBIC_FOOT)),
        ("lgr", "200 m3/1e6Sm3|200 m3/10^6 Sm3|0.2 L/Sm3|200 m3/million Nm3|200 m3/e6m3", 2e-4),
        ("wlr", "0.2|20%|20 %|0,2|.2", 0.2),
        ("pipe_expansion", "18e-6|18e-6/K|18e-6 1/K|10e-6/F|18 ppm/degC", 18e-6),
    ],
)
def test_spellings(name, texts, expected):
    for text in texts.split("|"):
        assert parsed(name, text).number[0] == approx(expected, rel=2e-6), text


@pytest.mark.parametrize("text", ["59 barg", "59 bar(g)", "59 BAR G", "5900 kPag", "59 bar gauge"])
def test_gauge_pressure_adds_the_atmosphere(text):
    assert flow(DRY, "-p", text)["pressure"] == approx(60.01325e5)
    assert flow(DRY, "-p", text, "--atmosphere", "0.9bar")["pressure"] == approx(59.9e5)


@pytest.mark.parametrize(
    ("name", "texts"),
    [
        (
            "pressure",
            "1,500 psi|1.2.3 bar|nan bar|inf bar|9**9**9 bar|1e999 bar|60|60 "
            "mPa|5 psid|6 0 bar|1_0 bar|",
        ),
        ("pressure", "60 bar + 1 bar|12,34,5 bar|60 furlongs|60 kilograms"),
        ("liquid_rate", "1 ton/h|1 mt/h|1 ML/d|5 m3|1 Mbbl/d"),
        ("gas_rate", "1 MSm3/d|5e3m3/d"),
        ("lgr", "200|200 m3/m3|200 m3/MSm3"),
        ("temperature", "-300 C|25|25 deg"),
        ("atmosphere", "1 barg"),
        ("pipe_diameter", "100 m|0 mm|4"),
    ],
)
def test_doubtful_text_is_refused(name, texts):
    for text in texts.split("|"):
        with pytest.raises(InputError):
            parsed(name, text)


def test_a_value_split_by_the_shell_is_joined():
    assert flow(f"{DRY} --dp 0.25 bar")["dp"] == approx(25000)


def test_standard_volumes_are_amounts_of_gas():
    """The mass of a cubic metre at each reference is the density that props gives there."""

    def density(state):
        return si(f"props --gas C1=90,C2=6,C3=2,CO2=2 {state}")["rho_gas"]

    mass = flow(REAL_FLUIDS)["gas_mass_rate"]
    for options, state, volume in (
        ("--unit gas_std_rate=Sm3/s", "-p 1atm -t 15C", 1),
        ("--unit gas_std_rate=Nm3/s", "-p 1atm -t 0C", 1),
        ("--unit gas_std_rate=scf/s", "-p 14.696psia -t 60F", CUBIC_FOOT),
        ("--unit gas_std_rate=scf/s --base '60 F, 14.73 psia'", "-p 14.73psia -t 60F", CUBIC_FOOT),
        ("--base 20C", "-p 1atm -t 20C", 1),
    ):
        rate = flow(f"{REAL_FLUIDS} {options}")["gas_std_rate"]
        assert rate * volume * density(state) == approx(mass, rel=1e-12)
    normal = flow(f"{REAL_FLUIDS} --lgr 200m3/1e6Nm3")
    assert normal["liquid_volume_rate"] == approx(
        2e-4 * normal["gas_mass_rate"] / density("-p 1atm -t 0C")
    )


def test_results_in_each_system():
    line = f"flow {CASE_A} --xlm 0.1"
    base, metric = si(line), as_json(line)
    field = as_json(f"{line} --units field --unit pressure=psig")
    assert metric["gas_mass_rate"] == approx(3600 * base["gas_mass_rate"])
    assert (metric["gvf"], metric["units"]["gvf"]) == (approx(100 * base["gvf"]), "%")
    assert field["liquid_volume_rate"] == approx(base["liquid_volume_rate"] * DAY / BARREL)
    assert field["pressure"] == approx((60e5 - 101325) / PSI)
    assert field["uncertainty"] == base["uncertainty"]
    assert "not a unit of mass rate" in refused(f"{line} --unit gas_mass_rate=MMscfd")
