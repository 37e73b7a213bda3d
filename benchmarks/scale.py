"""The PFBR with ten times its holes, and a whole plate of 1,000 holes with no symmetry."""

import math
import tempfile
from pathlib import Path

import numpy as np
from measure import SOLID, run

from fe_tubesheet import Pattern
from fe_tubesheet.model.perforation.holes import lattice

SIZES = {
    "plate": {"thickness": 150, "outer_diameter": 1237, "hole_circle_diameter": 790.5},
    "channel": {"inner_diameter": 910, "outer_diameter": 1090, "length": 400},
    "shell": {"inner_diameter": 1177, "outer_diameter": 1237, "length": 400},
}


def scaled(holes: int, *left_out: str) -> list[str]:
    factor = math.sqrt(holes / 547)
    tables = {
        name: {k: v for k, v in table.items() if k not in left_out} for name, table in SIZES.items()
    }
    return [
        f"{name}={{{', '.join(f'{k}={v * factor}' for k, v in table.items())}}}"
        for name, table in tables.items()
    ]


def show(name: str, *settings: str) -> None:
    cost, results = run("pfbr", *SOLID, *settings)
    row = results.rows[0]
    costs.append(cost)
    print(
        f"{name:<18}{row['holes']:>6,} holes, "
        f"{row['symmetry']:<11}{row['dofs']:>10,} unknowns {cost}   {cost / costs[0]}"
    )


costs: list = []
show("PFBR")
show("ten times", *scaled(5500))
# Each hole is moved by about 1% of the pitch, so that no two tiles are the same.
centres = lattice(Pattern(pitch=32.2, hole_diameter=17.5), 1100)
centres = centres[np.argsort(np.hypot(*centres.T))[:1000]] + np.random.default_rng(0).normal(
    0, 0.3, (1000, 2)
)
with tempfile.TemporaryDirectory() as scratch:
    table = Path(scratch, "holes.csv")
    np.savetxt(
        table, np.column_stack([centres, np.full(1000, 17.5)]), delimiter=",", header="x,y,diameter"
    )
    show("no symmetry", *scaled(1000, "hole_circle_diameter"), f"drilling.holes='{table}'")
