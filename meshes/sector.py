"""Meshes a tubesheet's 3D sector: python meshes/sector.py studies/pfbr.toml --out sector.msh"""

import argparse
from pathlib import Path

from fe_tubesheet import load_study
from fe_tubesheet.meshing.msh import to_gmsh
from fe_tubesheet.meshing.sector import SectorSizing, mesh_sector

parser = argparse.ArgumentParser(description=__doc__)
parser.add_argument("study", nargs="?", default=Path(__file__).parents[1] / "studies/pfbr.toml")
parser.add_argument("--refinement", type=float, help="default: the study's")
parser.add_argument("--out", type=Path, default=Path("sector.msh"))
parser.add_argument("--window", action="store_true", help="open gmsh instead of writing")
given = parser.parse_args()

sheet = load_study(given.study).points[0].inputs
sector = mesh_sector(SectorSizing(sheet, given.refinement or sheet.mesh.refinement))
faces = {"holes": sector.holes}
for side in sheet.cylinders:
    faces[f"{side}_face"] = sector.surfaces.faces[side]
    faces[f"{side}_bore"] = sector.surfaces.bores[side]
to_gmsh(sector.mesh, faces, None if given.window else given.out)
