"""Every result, declared once, and the units that each system shows it in."""

from __future__ import annotations

from typing import NamedTuple

# style: (kind of quantity, metric unit, field unit, SI unit)
STYLES = {
    "mass rate": ("mass rate", "kg/h", "lb/h", "kg/s"),
    "gas rate": ("gas rate", "Sm3/d", "MMscfd", "Sm3/s"),
    "gas volume rate": ("volume rate", "m3/h", "ft3/h", "m3/s"),
    "volume rate": ("volume rate", "m3/d", "bbl/d", "m3/s"),
    "liquid-to-gas ratio": ("liquid-to-gas ratio", "m3/1e6Sm3", "bbl/MMscf", "m3/Sm3"),
    "pressure": ("pressure", "bara", "psia", "Pa"),
    "absolute pressure": ("absolute pressure", "kPa", "psia", "Pa"),
    "pressure difference": ("pressure difference", "mbar", "inH2O", "Pa"),
    "temperature": ("temperature", "C", "F", "K"),
    "length": ("length", "mm", "in", "m"),
    "small length": ("length", "um", "um", "m"),
    "density": ("density", "kg/m3", "lb/ft3", "kg/m3"),
    "standard density": ("standard density", "kg/Sm3", "lb/scf", "kg/Sm3"),
    "viscosity": ("viscosity", "mPa.s", "cP", "Pa.s"),
    "surface tension": ("surface tension", "mN/m", "dyn/cm", "N/m"),
    "molar mass": ("molar mass", "g/mol", "g/mol", "kg/mol"),
    "mass": ("mass", "kg", "lb", "kg"),
    "gas volume": ("gas volume", "Sm3", "MMscf", "Sm3"),
    "volume": ("volume", "m3", "bbl", "m3"),
    "angle": ("angle", "deg", "deg", "rad"),
    "expansion": ("expansion", "1/K", "1/F", "1/K"),
    "concentration": ("concentration", "mg/L", "mg/L", "kg/m3"),
    "API gravity": ("API gravity", "API", "API", "API"),
    "share": ("ratio", "%", "%", "-"),
    "ratio": ("ratio", "-", "-", "-"),
    "per cent": ("", "%", "%", "%"),  # held in per cent, in every system
}
SYSTEMS = ("metric", "field", "si")


class Field(NamedTuple):
    label: str
    style: str = "ratio"


FLOW = {
    "gas_mass_rate": Field("Gas mass rate", "mass rate"),
    "gas_std_rate": Field("Gas standard volume rate", "gas rate"),
    "gas_volume_rate": Field("Gas line volume rate", "gas volume rate"),
    "liquid_mass_rate": Field("Liquid mass rate", "mass rate"),
    "liquid_volume_rate": Field("Liquid line volume rate", "volume rate"),
    "water_mass_rate": Field("Water mass rate", "mass rate"),
    "condensate_mass_rate": Field("Condensate mass rate", "mass rate"),
    "water_volume_rate": Field("Water volume rate", "volume rate"),
    "condensate_volume_rate": Field("Condensate volume rate", "volume rate"),
    "apparent_mass_rate": Field("Apparent (uncorrected) gas rate", "mass rate"),
    "over_reading": Field("Over-reading"),
    "phi": Field("Correction factor phi"),
    "cd": Field("Discharge coefficient C"),
    "expansibility": Field("Expansibility"),
    "xlm": Field("Lockhart-Martinelli X"),
    "lgr": Field("Liquid-to-gas ratio", "liquid-to-gas ratio"),
    "cgr": Field("Condensate-to-gas ratio", "liquid-to-gas ratio"),
    "wgr": Field("Water-to-gas ratio", "liquid-to-gas ratio"),
    "gvf": Field("Gas volume fraction", "share"),
    "gmf": Field("Gas mass fraction"),
    "mass_ratio": Field("Liquid over gas mass"),
    "wlr": Field("Water in the liquid", "share"),
    "h": Field("Liquid factor H"),
    "plr": Field("Pressure-loss ratio"),
    "dp_loss": Field("Permanent pressure loss", "pressure difference"),
    "y_ratio": Field("Y/Ymax"),
    "holdup": Field("Hold-up at the throat tap", "share"),
    "froude": Field("Gas Froude number"),
    "froude_throat": Field("Throat Froude number"),
    "froude_liquid": Field("Liquid Froude number"),
    "density_ratio": Field("Density ratio"),
    "reynolds": Field("Reynolds number"),
    "rho_gas": Field("Gas density", "density"),
    "rho_liquid": Field("Liquid density", "density"),
    "rho_gas_std": Field("Gas standard density", "standard density"),
    "z": Field("Compressibility Z"),
    "kappa": Field("Isentropic exponent"),
    "viscosity": Field("Gas viscosity", "viscosity"),
    "pressure": Field("Pressure", "pressure"),
    "temperature": Field("Temperature", "temperature"),
    "dp": Field("Differential pressure", "pressure difference"),
    "beta": Field("Beta"),
    "pipe_diameter": Field("Pipe diameter", "length"),
    "throat_diameter": Field("Throat or orifice bore", "length"),
    "cone_diameter": Field("Cone diameter", "length"),
    "model_uncertainty": Field("Model uncertainty", "per cent"),
    "input_uncertainty": Field("Uncertainty from the inputs", "per cent"),
    "uncertainty": Field("Uncertainty", "per cent"),
}
LIQUID = {
    "rho_water": Field("Water density", "density"),
    "rho_condensate": Field("Condensate density", "density"),
    "liquid_viscosity": Field("Liquid viscosity", "viscosity"),
    "surface_tension": Field("Surface tension", "surface tension"),
    "water_viscosity": Field("Water viscosity", "viscosity"),
    "water_tension": Field("Water surface tension", "surface tension"),
    "condensate_viscosity": Field("Condensate viscosity", "viscosity"),
    "condensate_tension": Field("Condensate surface tension", "surface tension"),
}
STEPS = {
    "molar_mass": Field("Molar mass", "molar mass"),
    "gas_sg": Field("Specific gravity"),
    "ideal_mass_rate": Field("Ideal rate", "mass rate"),
    "cd_dry": Field("Dry C"),
    "n": Field("Exponent n"),
    "chisholm_c": Field("Chisholm's Cch"),
    "plr_dry": Field("Dry pressure-loss ratio"),
    "y": Field("Y"),
    "y_max": Field("Ymax"),
    "entrained_fraction": Field("Entrained fraction, inlet"),
    "throat_entrained_fraction": Field("Entrained fraction, throat"),
    "drop_size": Field("Drop size, upstream", "small length"),
    "throat_drop_size": Field("Drop size, torn at the throat", "small length"),
    "film_thickness": Field("Film thickness, inlet", "small length"),
    "throat_film_thickness": Field("Film thickness, throat tap", "small length"),
    "slip": Field("Slip at the throat tap"),
    "plr_measured": Field("Measured pressure-loss ratio"),
}
TRACER = {
    "water_dilution": Field("Water tracer dilution"),
    "condensate_dilution": Field("Condensate tracer dilution"),
}
TURNDOWN = {
    "min_gas_mass_rate": Field("Minimum gas rate", "mass rate"),
    "min_dp": Field("dP at the minimum rate", "pressure difference"),
    "min_uncertainty": Field("Uncertainty at the minimum rate", "per cent"),
}
# total: the rate that it integrates
INTEGRALS = {
    "gas_mass": "gas_mass_rate",
    "gas_std_volume": "gas_std_rate",
    "liquid_mass": "liquid_mass_rate",
    "condensate_mass": "condensate_mass_rate",
    "water_mass": "water_mass_rate",
    "condensate_volume": "condensate_volume_rate",
    "water_volume": "water_volume_rate",
}
TOTALS = {
    name: Field(name, "mass" if "mass" in name else "gas volume" if "gas" in name else "volume")
    for name in INTEGRALS
}
FIELDS = FLOW | LIQUID | STEPS | TRACER | TURNDOWN | TOTALS

GAS_PROPERTIES = ("rho_gas", "z", "kappa", "viscosity", "rho_gas_std", "molar_mass", "gas_sg")
LIQUID_PROPERTIES = ("rho_liquid", "wlr", "density_ratio", *LIQUID)
