"""Every spelling of a quantity reads to its value by the units' definitions, or is refused."""

import re

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from pydantic import TypeAdapter, ValidationError

from fe_tubesheet.model.input import units
from fe_tubesheet.report.report_parts import _US, number

# By definition, from NIST SP 811.
INCH, POUND, GRAVITY, BTU, ATM = 25.4, 0.45359237, 9.80665, 1055.056, 0.101325
LBF = POUND * GRAVITY
PSI = LBF / INCH**2
FOOT = 0.3048
BTU_HOUR_F = BTU / 3600 * 1.8

# For each type: spellings of a unit, with its size and its zero.
SPELLINGS = {
    "Distance": [
        (1, 0, ["mm", "MM", "millimetre", "millimeters"]),
        (1000, 0, ["m", "M", "metre"]),
        (INCH, 0, ["in", "in.", "IN", "inch", "inches", '"', "''", "″", "”"]),
        (12 * INCH, 0, ["ft", "ft.", "feet", "'", "′"]),
        (INCH / 1000, 0, ["mil", "mils", "thou"]),
    ],
    "Area": [(INCH**2, 0, ["in²", "in2", "in^2", "sq in", "sq. in."]), (1, 0, ["mm²", "mm**2"])],
    "Angle": [(1, 0, ["°", "deg", "degrees", "º"]), (57.29577951, 0, ["rad", "radian"])],
    "Strain": [(0.01, 0, ["%", "percent"]), (1, 0, ["in/in"]), (1e-6, 0, ["µε", "µm/m"])],
    "Stress": [
        (1, 0, ["MPa", "mpa", "Mpa", "MPA", "N/mm²", "N/mm2", "N/sq.mm", "MN/m²", "megapascal"]),
        (PSI, 0, ["psi", "PSI", "lb/in²", "lbf/in^2", "lb/sq in"]),
        (1000 * PSI, 0, ["ksi", "kips/in2"]),
        (GRAVITY, 0, ["kg/mm²", "kgf/mm2", "kp/mm2"]),
    ],
    "Pressure": [
        (0.1, 0, ["bar", "barg", "bar(g)", "bar g", "BARG", "bar-g", "bar gauge"]),
        (0.1, -ATM, ["bara", "bar(a)", "bar abs", "bar a", "bar (abs.)", "bar absolute"]),
        (1e-3, 0, ["kPa", "kPag", "KPaG", "kPa (g)"]),
        (1e-3, -ATM, ["kPaa", "kPa(a)", "kPa abs", "kPaA"]),
        (1, 0, ["MPa", "MPag", "MPaG"]),
        (1, -ATM, ["MPaa", "MPa(a)", "MPaA"]),
        (PSI, 0, ["psi", "psig", "PSIG", "psi(g)", "psid"]),
        (PSI, -ATM, ["psia", "PSIA", "psi abs"]),
        (GRAVITY / 100, 0, ["kg/cm²", "kg/cm2g", "kgf/cm²(g)", "Kg/cm2 G", "kg/sq.cm g", "atü"]),
        (GRAVITY / 100, -ATM, ["kg/cm2a", "kg/cm² abs", "ata"]),
        (ATM / 760, -ATM, ["torr", "Torr", "mmHg abs", "mm Hg(a)"]),
    ],
    "Force": [(LBF, 0, ["lbf", "lb", "lbs"]), (1000, 0, ["kN", "KN"]), (1000 * LBF, 0, ["kips"])],
    "LineLoad": [(LBF / INCH, 0, ["lbf/in", "lb/in"]), (1, 0, ["kN/m", "N/mm"])],
    "LineMoment": [(LBF, 0, ["lbf in/in", "in-lb/in"]), (1, 0, ["Nmm/mm", "Nm/m", "N·m/m"])],
    "RotationalStiffness": [(1, 0, ["N mm/rad/mm", "N"]), (57.29577951, 0, ["N mm/deg/mm"])],
    "Time": [(1, 0, ["h", "hr", "hrs"]), (1 / 3600, 0, ["s", "sec"]), (24, 0, ["d", "days"])],
    "Temperature": [
        (1, 0, ["°C", "C", "c", "degC", "deg C", "deg. C", "degrees C", "ºC", "℃", "oC", "° C"]),
        (1, 0, ["Celsius", "degrees Celsius", "DEG C", "degree_Celsius"]),
        (1 / 1.8, -32 / 1.8, ["°F", "F", "degF", "deg F", "degrees F", "Fahrenheit", "℉"]),
        (1, -273.15, ["K", "kelvin", "°K"]),
        (1 / 1.8, -273.15, ["°R", "degR", "Rankine"]),
    ],
    "TemperatureRise": [(1, 0, ["K", "°C", "deg C", "delta_degC"]), (1 / 1.8, 0, ["F", "deg F"])],
    "Expansion": [
        (1e-6, 0, ["µm/m°C", "µm/m-K", "um/m K", "ppm/K", "ppm/deg C", "µm/(m·K)", "μm/mK"]),
        (1.8e-6, 0, ["µin/in-°F", "uin/in/F"]),
    ],
    "Conductivity": [
        (1, 0, ["W/m K", "W/mK", "W/m-K", "W/m.K", "W/(m·K)", "W/m/K", "W/m°C", "W/m deg C"]),
        (1, 0, ["W m-1 K-1", "W·m⁻¹·K⁻¹", "w/m degrees C", "W/m*K", "W per m K", "W/mC"]),
        (BTU_HOUR_F / FOOT, 0, ["Btu/hr-ft-°F", "BTU/hr ft F", "Btu/(h ft deg F)", "Btu/h.ft.F"]),
        (BTU_HOUR_F / FOOT / 12, 0, ["Btu-in/hr-ft²-°F", "Btu in/(h ft^2 degF)"]),
    ],
    "Film": [
        (1, 0, ["W/m²K", "W/m2K", "W/m2-K", "W/m² °C", "W/m^2 deg C", "W/(m²·K)", "W/sq m K"]),
        (1000, 0, ["kW/m²K", "KW/m2 C"]),
        (BTU_HOUR_F / FOOT**2, 0, ["Btu/hr-ft²-°F", "Btu/hr ft2 F", "Btu/h sq ft deg F"]),
        (BTU_HOUR_F / FOOT**2, 0, ["Btu/hr-sqft-F"]),
    ],
    "Density": [(1, 0, ["kg/m³", "kg/m3"]), (POUND / FOOT**3, 0, ["lb/ft³", "lb/cu ft"])],
    "SpecificHeat": [
        (1, 0, ["J/kgK", "J/kg-K", "J/kg deg C"]),
        (BTU * 1.8 / POUND, 0, ["Btu/lb-°F", "Btu/lb F", "Btu/lbF"]),
    ],
}
UNITS = [
    (name, spelling, size, zero)
    for name, groups in SPELLINGS.items()
    for size, zero, spellings in groups
    for spelling in spellings
]
ADAPTERS = {}


def read(name, text):
    if name not in ADAPTERS:
        ADAPTERS[name] = TypeAdapter(getattr(units, name))
    return ADAPTERS[name].validate_python(text)


def test_each_spelling_of_a_unit_is_read():
    for name, spelling, size, zero in UNITS:
        for gap in ("", " "):
            found = read(name, f"12.5{gap}{spelling}")
            assert found == pytest.approx(12.5 * size + zero, rel=1e-6), spelling


def swapped(text):
    return text.translate(str.maketrans(".,", ",."))


FORMS = [
    lambda value: f"{value:.3f}",
    lambda value: f"{value:,.3f}",
    lambda value: f"{value:,.3f}".removesuffix(".000"),
    lambda value: f"{value:,.3f}".replace(",", " "),
    lambda value: f"{value:,.3f}".replace(",", "\u202f"),
    lambda value: swapped(f"{value:.3f}"),
    lambda value: swapped(f"{value:,.3f}"),
    lambda value: f"{value:.9E}",
    lambda value: f"{value / 1000:.6f} x 10^3",
    lambda value: f"{value * 100:.1f}×10⁻²",
]
# Values that a metal or a vessel has, in the product's units.
TYPICAL = {
    "Expansion": (1e-6, 3e-5),
    "Conductivity": (10, 400),
    "Density": (2000, 9000),
    "SpecificHeat": (300, 1000),
    "Temperature": (-190, 900),
    "TemperatureRise": (1, 500),
    "Pressure": (0.05, 60),
}


@settings(max_examples=800)
@given(st.sampled_from(UNITS), st.floats(0, 1), st.booleans(), st.sampled_from(FORMS), st.data())
def test_any_spelling_reads_to_the_same_value_or_is_refused(unit, share, whole, form, data):
    name, spelling, size, zero = unit
    low, high = TYPICAL.get(name, (1, 30_000))
    typed = round((low + share * (high - low) - zero) / size, 0 if whole else 3)
    # Before these, a comma marks thousands if it can.
    if re.match(r"(?i)psi|lb|(°|deg)? ?[f℉]$|in.?[2²]", spelling):
        assume(not re.fullmatch(r"\d{1,3},\d{3}", form(typed)) or typed >= 1000)
    case = data.draw(st.sampled_from([str, str.lower, str.upper]))
    try:
        found = read(name, f"{form(typed)} {case(spelling)}")
    except ValidationError:
        assert "," in form(typed) or case is not str or typed == 0
    else:
        assert found == pytest.approx(typed * size + zero, rel=1e-5, abs=1e-9)


def test_a_unit_of_one_quantity_is_refused_for_every_other():
    alike = [{"Stress", "Pressure"}, {"Temperature", "TemperatureRise"}]
    alike.append({"Force", "LineMoment", "RotationalStiffness"})
    for name in SPELLINGS:
        for owner, spelling, _, _ in UNITS:
            if spelling in ("Btu/lbF", "Nm/m"):  # in lower case, a true length and a true strain
                continue
            if owner != name and not any({owner, name} <= group for group in alike):
                with pytest.raises(ValidationError):
                    read(name, f"2e-5 {spelling}")


@pytest.mark.parametrize(
    ("name", "text", "value"),
    [
        ("Length", "15/16 in", 23.8125),
        ("Length", "1-3/4 in", 44.45),
        ("Length", '28 1/4"', 717.55),
        ("Length", "1¾″", 44.45),
        ("Length", "16'-6\"", 5029.2),
        ("Length", "1 ft 3 1/2 in", 393.7),
        ("Distance", "-1 1/2 in", -38.1),
        ("TubeWall", "14 BWG", 2.1082),
        ("TubeWall", "BWG 16", 1.651),
        ("TubeWall", "1,650 mm", 1.65),
        ("VesselDiameter", "1,250 mm", 1250),
        ("Length", "0,758 in", 19.2532),
        ("Length", "1.250,5 mm", 1250.5),
        ("Modulus", "200,000 MPa", 200_000),
        ("Modulus", "2,00,000 MPa", 200_000),
        ("Modulus", "199,948 GPa", 199_948),
        ("Modulus", "27.9 x 10^6 psi", 27.9e6 * PSI),
        ("Strength", "20,000 psi", 20_000 * PSI),
        ("Pressure", "1,500 psig", 1500 * PSI),
        ("Pressure", "FV", -ATM),
        ("Vacuum", "F.V.", ATM),
        ("Vacuum", "half vacuum", ATM / 2),
        ("Vacuum", "-15 psig", 15 * PSI),
        ("Vacuum", "0.3 bara", ATM - 0.03),
        ("Expansion", "7.1e-6 in/in/°F", 12.78e-6),
        ("Expansion", "12 10^-6/K", 12e-6),
        ("Expansion", "12e-6 per deg C", 12e-6),
        ("Number", "0,3", 0.3),
    ],
)
def test_a_datasheets_forms(name, text, value):
    assert read(name, text) == pytest.approx(value)


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("VesselWall", "1,250 mm", "may mean 1250 or 1.25"),
        ("Pressure", "1,500 kPa", "may mean 1500 or 1.5"),
        ("Pressure", "14,696 psia", "may mean 14696 or 14.696"),
        ("Length", "13/4 in", "not a proper fraction"),
        ("Length", "3/4", "Only inches take a fraction"),
        ("Length", "1.3/4 in", "Only inches take a fraction"),
        ("Length", "5'1", "unknown unit"),
        ("Length", "1,2,3 mm", "is not a length"),
        ("TubeWall", "40 BWG", "not a tube's gauge"),
        ("Pressure", "10/16 bar", "a key takes one value"),
        ("Pressure", "-1 bara", "below absolute zero"),
        ("Vacuum", "20 psia", "is no vacuum"),
        ("Strength", "20000 psia", "takes a stress"),
        ("Temperature", "400 deg", "is not a temperature"),
        ("Temperature", "400°", "is not a temperature"),
        # No angle, and no pure number, enters a quantity that has none.
        ("Conductivity", "40 W/m deg K rad", "is not a conductivity"),
        ("Length", "10 mm deg", "is not a length"),
        ("Length", "10 mm %", "is not a length"),
        ("Strain", "2 deg", "is not a strain"),
        ("Strain", "2 pi", "is not a strain"),
        ("Expansion", "1e-5 deg/K", "is not an expansion"),
        ("Force", "100 N/deg", "is not a force"),
        ("Angle", "30 %", "is not an angle"),
    ],
)
def test_what_could_be_misread_is_refused(name, text, cause):
    with pytest.raises(ValidationError, match=cause):
        read(name, text)


@pytest.mark.parametrize(
    ("name", "unit", "value"),
    [
        ("VesselDiameter", "mm", 1250.0),
        ("Area", "mm²", 8e6),
        ("Modulus", "MPa", 195_000.0),
        ("Strength", "MPa", 138.0),
        ("BoltLoad", "N", 280_000.0),
        ("LineLoad", "N/mm", 120.0),
        ("LineMoment", "N mm/mm", 120.0),
        ("Temperature", "°C", 600.0),
        ("TemperatureRise", "K", 50.0),
        ("Expansion", "1/K", 1.2e-5),
    ],
)
def test_what_the_report_prints_can_be_typed_back(name, unit, value):
    us_unit, size = _US[unit]
    in_us = value / size + 32 * (unit == "°C")
    for text in (f"{number(value)} {unit}", f"{number(in_us)} {us_unit}"):
        assert read(name, text) == pytest.approx(value, rel=1e-3)


@given(st.text(alphabet="0123456789 .,/-'\"^*()eExinmKC°%²½", max_size=14))
def test_no_text_gets_a_traceback(text):
    for name in ("Length", "Pressure", "Temperature", "Expansion"):
        try:
            assert isinstance(read(name, text), float)
        except ValidationError as error:
            assert error.errors()[0]["type"].startswith(("value_error", "greater", "less"))
