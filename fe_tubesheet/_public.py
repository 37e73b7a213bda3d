"""The public interface. A program that uses these names keeps working in later releases."""

from .analyses.cell import solve_cell
from .analyses.equivalent_plate import solve_equivalent_plate
from .analyses.perforated_plate import solve_perforated_plate
from .api import run
from .errors import AnalysisError, InputError, ResultWarning
from .model.material import Effective, Material
from .model.options import Linearisation
from .model.pattern import Pattern
from .model.tubesheet import Cylinder, LoadCase, Plate, Support, Tubesheet
from .study.results import Results, load_results
from .study.study import load_study

__all__ = [
    "AnalysisError",
    "Cylinder",
    "Effective",
    "InputError",
    "Linearisation",
    "LoadCase",
    "Material",
    "Pattern",
    "Plate",
    "ResultWarning",
    "Results",
    "Support",
    "Tubesheet",
    "load_results",
    "load_study",
    "run",
    "solve_cell",
    "solve_equivalent_plate",
    "solve_perforated_plate",
]
