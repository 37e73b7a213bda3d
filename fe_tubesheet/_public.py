"""The public interface. A program that uses these names keeps working in later releases."""

from .analyses.cell.bending import solve_bending_cell
from .analyses.cell.esr import solve_esr
from .analyses.cell.in_plane import solve_cell
from .analyses.double_tubesheet import solve_double_tubesheet
from .analyses.strip import solve_strip
from .api import export, load_results, run, size, view
from .assessment.verdict import Verdict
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
from .pipeline.assessing import assess
from .pipeline.history import solve_history
from .pipeline.limits import solve_limit
from .pipeline.meshes import Mesh, mesh
from .pipeline.plates import solve_equivalent_plate, solve_perforated_plate
from .pipeline.records.rule_rows import apply_rules
from .pipeline.requirements import required_cases
from .pipeline.shakedown import solve_shakedown
from .pipeline.solutions import Solution, solve
from .pipeline.tabulating import tabulate
from .report.output.notebook import Results
from .study.study import load_study
from .tables import Tables
from .validation.suite import verify

__all__ = [
    "AnalysisError",
    "Assessment",
    "DoubleLoadCase",
    "DoubleTubesheet",
    "InputError",
    "LoadCase",
    "Material",
    "MaterialLaw",
    "Mesh",
    "Pattern",
    "ResultWarning",
    "Results",
    "Solution",
    "Strip",
    "StripLoadCase",
    "Tables",
    "Tubesheet",
    "Verdict",
    "apply_rules",
    "assess",
    "export",
    "linearize",
    "load_results",
    "load_study",
    "mesh",
    "required_cases",
    "run",
    "size",
    "solve",
    "solve_bending_cell",
    "solve_cell",
    "solve_double_tubesheet",
    "solve_equivalent_plate",
    "solve_esr",
    "solve_history",
    "solve_limit",
    "solve_perforated_plate",
    "solve_shakedown",
    "solve_strip",
    "tabulate",
    "verify",
    "view",
]
