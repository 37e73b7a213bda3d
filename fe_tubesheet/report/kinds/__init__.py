"""The summary, the tables and the plots of each kind of study."""

from importlib import import_module
from types import ModuleType

from ...study.running.results import Results


def kind_of(results: Results) -> ModuleType:
    """Returns the module that reports the results' kind of study.

    Its `present` yields the tables and plots, and its `summary` serves a study with no verdict.
    It may also have `findings`, which yields further lines for either summary.
    """
    return import_module(f".{results.study['kind']}", __name__)
