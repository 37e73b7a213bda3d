"""The tables and plots of each kind of study."""

from importlib import import_module

from ...study.results import Results
from ..blocks import Block


def blocks(results: Results) -> list[Block]:
    return list(import_module(f".{results.study['kind']}", __name__).present(results))
