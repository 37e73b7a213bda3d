"""Meshes a tubesheet's 3D sector: python meshes/sector.py studies/pfbr.toml --out sector.msh"""

import argparse
from pathlib import Path

import fe_tubesheet as ft

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("study", nargs="?", default=Path(__file__).parents[1] / "studies/pfbr.toml")
parser.add_argument("--refinement", type=float, help="default: the study's")
parser.add_argument("--out", type=Path, default=Path("sector.msh"))
parser.add_argument("--window", action="store_true", help="open gmsh instead of writing")
given = parser.parse_args()

sheet = ft.load_study(given.study).points[0].inputs
mesh = ft.mesh(sheet, "solid_3d", refinement=given.refinement or sheet.mesh.refinement)
if given.window:
    mesh.open_in_gmsh()
else:
    mesh.write(given.out)
