"""The public interface. A program that uses these names keeps working in later releases."""

from .analyses.cell.bending import solve_bending_cell
from .analyses.cell.esr import solve_esr
from .analyses.cell.in_plane import solve_cell
from .analyses.double_tubesheet import solve_double_tubesheet
from .analyses.strip import solve_strip
from .api import export, load_results, run
from .errors import AnalysisError, InputError, ResultWarning
from .fem.nonlinear.law import MaterialLaw
from .foreign.command import linearize
from .model.double import DoubleLoadCase, DoubleTubesheet
from .model.loading.loads import LoadCase
from .model.materials.material import Material
from .model.options import Assessment
from .model.perforation.pattern import Pattern
from .model.strip import Strip, StripLoadCase
from .model.tubesheet import Tubesheet
from .pipeline.history import solve_history
from .pipeline.plates import solve_equivalent_plate, solve_perforated_plate
from .pipeline.records.rule_rows import apply_rules
from .report.output.notebook import Results
from .study.study import load_study

__all__ = [
    "AnalysisError",
    "Assessment",
    "DoubleLoadCase",
    "DoubleTubesheet",
    "InputError",
    "LoadCase",
    "Material",
    "MaterialLaw",
    "Pattern",
    "ResultWarning",
    "Results",
    "Strip",
    "StripLoadCase",
    "Tubesheet",
    "apply_rules",
    "export",
    "linearize",
    "load_results",
    "load_study",
    "run",
    "solve_bending_cell",
    "solve_cell",
    "solve_double_tubesheet",
    "solve_equivalent_plate",
    "solve_esr",
    "solve_history",
    "solve_perforated_plate",
    "solve_strip",
]
