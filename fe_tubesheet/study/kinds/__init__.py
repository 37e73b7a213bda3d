"""A module for each kind of study: its keys, its checks and its rows."""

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
    return getattr(import_module(f".{kind}", __name__), kind.title().replace("_", "") + "Study")
