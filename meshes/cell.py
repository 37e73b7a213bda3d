"""Meshes a unit cell: python meshes/cell.py 0.3 --layout square --out cell.msh"""

import argparse
from pathlib import Path

import numpy as np

from fe_tubesheet import Pattern
from fe_tubesheet.meshing.cells.cell import mesh_cell
from fe_tubesheet.meshing.msh import to_gmsh

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("efficiency", type=float, nargs="?", default=0.3, help="h/P")
parser.add_argument("--layout", choices=["triangular", "square"], default="triangular")
parser.add_argument("--pitch", type=float, default=25.0)
parser.add_argument("--refinement", type=float, default=1.0)
parser.add_argument("--out", type=Path, default=Path("cell.msh"))
parser.add_argument("--window", action="store_true", help="open gmsh instead of writing")
given = parser.parse_args()

pattern = Pattern(layout=given.layout, pitch=given.pitch, ligament_efficiency=given.efficiency)
mesh = mesh_cell(pattern, given.refinement).mesh
hole = mesh.boundary(np.isclose(np.hypot(*mesh.points.T), pattern.diameter / 2))
to_gmsh(mesh, {"hole": hole}, None if given.window else given.out)
