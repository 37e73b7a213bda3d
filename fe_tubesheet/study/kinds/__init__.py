"""The kinds of study. Each has a module with its keys, its input checks and its rows."""

from importlib import import_module

from ..inputs import Inputs

KINDS = (
    "cell",
    "inelastic_cell",
    "cyclic_plate",
    "bend_test",
    "condenser_strip",
    "double_tubesheet",
    "tubesheet",
)


def inputs_of(kind: str) -> type[Inputs]:
    """Returns the class of a kind of study, such as `CellStudy` for "cell"."""
    return getattr(import_module(f".{kind}", __name__), kind.title().replace("_", "") + "Study")
