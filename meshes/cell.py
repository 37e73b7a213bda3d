"""Meshes a unit cell: python meshes/cell.py 0.3 --layout square --out cell.msh"""

import argparse
from pathlib import Path

import fe_tubesheet as ft

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("efficiency", type=float, nargs="?", default=0.3, help="h/P")
parser.add_argument("--layout", choices=["triangular", "square"], default="triangular")
parser.add_argument("--pitch", type=float, default=25.0)
parser.add_argument("--refinement", type=float, default=1.0)
parser.add_argument("--out", type=Path, default=Path("cell.msh"))
parser.add_argument("--window", action="store_true", help="open gmsh instead of writing")
given = parser.parse_args()

pattern = ft.Pattern(layout=given.layout, pitch=given.pitch, ligament_efficiency=given.efficiency)
mesh = ft.mesh(pattern, refinement=given.refinement)
if given.window:
    mesh.open_in_gmsh()
else:
    mesh.write(given.out)
