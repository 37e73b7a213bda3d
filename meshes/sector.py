"""Meshes a tubesheet's 3D sector: python meshes/sector.py studies/pfbr.toml --out sector.msh"""

import argparse
from pathlib import Path

from fe_tubesheet import load_study
from fe_tubesheet.meshing.msh import to_gmsh
from fe_tubesheet.meshing.sector import mesh_sector

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("study", nargs="?", default=Path(__file__).parents[1] / "studies/pfbr.toml")
parser.add_argument("--refinement", type=float, help="default: the study's")
parser.add_argument("--out", type=Path, default=Path("sector.msh"))
parser.add_argument("--window", action="store_true", help="open gmsh instead of writing")
given = parser.parse_args()

sheet = load_study(given.study).points[0].inputs
sector = mesh_sector(sheet, given.refinement or sheet.mesh.refinement)
names = ("tube_face", "shell_face", "channel_bore", "shell_bore")
faces = {"holes": sector.holes} | {name: getattr(sector.surfaces, name) for name in names}
to_gmsh(sector.mesh, faces, None if given.window else given.out)
