"""The summary, the tables and the plots of each kind of study."""

from importlib import import_module
from types import ModuleType

from ...study.running.results import Results


def kind_of(results: Results) -> ModuleType:
    """It has `present`, and a `summary` for a study with no verdict. It may have `findings`."""
    return import_module(f".{results.study['kind']}", __name__)
