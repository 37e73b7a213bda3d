"""Small models that solve in a moment."""

from pathlib import Path

from fe_tubesheet import LoadCase, Material, Tubesheet, run

ROOT = Path(__file__).parents[1]
STUDIES = ROOT / "studies"
STEEL = Material(youngs_modulus=200000, poissons_ratio=0.3)
PRESSURE = LoadCase(name="pressure", tube_side_pressure=10, shell_side_pressure=2)
SMALL = {
    "pattern": {"pitch": 30, "hole_diameter": 18},
    "plate": {"thickness": 60, "outer_diameter": 330, "hole_circle_diameter": 125},
    "material": {"youngs_modulus": 200000, "poissons_ratio": 0.3},
    "channel": {"inner_diameter": 190, "outer_diameter": 260, "length": 100},
    "shell": {"inner_diameter": 310, "outer_diameter": 330, "length": 100},
    "support": {"at": "channel_end"},
}
THERMAL = {
    "expansion": 1.2e-5,
    "conductivity": "40 W/(m K)",
    "density": "8000 kg/m^3",
    "specific_heat": "500 J/(kg K)",
}
FILMS = {"tube_face": "2000 W/(m^2 K)", "shell_face": "500 W/(m^2 K)", "holes": "1000 W/(m^2 K)"}
TRANSIENT = {"material": THERMAL, "films": FILMS}
PRESSED = {"name": "pressed", "tube_side_pressure": 10}
COOLED = {"name": "cooled", "tube_side_temperature": [[0, 120], [0, 20]], "times": ["20 s", "60 s"]}


def tables(**changes):
    """The small tubesheet, with keys changed in its tables. None drops a table."""
    merged = SMALL | {
        name: SMALL.get(name, {}) | new if isinstance(new, dict) else new
        for name, new in changes.items()
    }
    return {name: table for name, table in merged.items() if table is not None}


def sheet(**changes):
    return Tubesheet(**tables(**changes))


def study(**changes):
    case = {"name": "pressure", "tube_side_pressure": 10}
    return {"kind": "tubesheet", "load_case": [case]} | tables(**changes)


def solved(name, **settings):
    """A shipped study without its error estimates. In a setting, __ stands for a dot."""
    given = {key.replace("__", "."): value for key, value in settings.items()}
    return run(
        STUDIES / f"{name}.toml", settings={"analysis.error_estimate": False} | given, jobs=1
    )


def as_settings(tables):
    """The arguments that turn the PFBR study into one with these tables."""
    return [
        f"--set={table}.{key}={value}" for table in tables for key, value in tables[table].items()
    ]


SMALL_RUN = [STUDIES / "pfbr.toml", *as_settings(SMALL)]
QUICK_RUN = [*SMALL_RUN, '--set=analysis.models=["esp_anisotropic"]', "--set=mesh.refinement=0.6"]


def undeclared_columns(results):
    """Returns each list and column whose name, or the type of whose values, is not declared."""
    found = set()
    for name in ("rows", "fields", *results.lists):
        table = getattr(results.tables, name)
        types = {column: declared.type for column, declared in table.columns().items()}
        found |= {
            (name, column)
            for record in table.to_records()
            for column, value in record.items()
            if column not in results.study["sweep"]
            and (column not in types or type(value) not in (types[column], type(None)))
        }
    return found
