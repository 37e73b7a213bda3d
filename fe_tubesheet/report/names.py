"""The names and colours of a tubesheet's models in the report."""

from collections.abc import Iterable

from ..assessment.checks import FORMULA
from ..rules.registry import RULE_SETS

MODELS = {
    "esp_isotropic": "Isotropic plate",
    "esp_anisotropic": "Anisotropic plate",
    "esp_recovered": "Recovered plate",
    "hybrid_3d": "Hybrid 3D",
    "esp_esr": "ESR plate",
    "solid_3d": "3D",
}
RULES = {name: rule.title for name, rule in RULE_SETS.items()}
MODEL_NAMES = MODELS | RULES | {FORMULA: "Closed form", "sheets": "Sheets", "strip": "Strip"}


def colour(model: str) -> str:
    """Returns the matplotlib colour of a finite-element model's curves."""
    return "k" if model == "solid_3d" else f"C{list(MODELS).index(model)}"


def most_detailed(models: Iterable[str]) -> str:
    """Returns the finite-element model, among these, that has the most real holes."""
    return max(models, key=list(MODELS).index)
