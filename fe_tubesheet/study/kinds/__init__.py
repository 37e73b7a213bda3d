"""A module for each kind of study: its keys, its checks and its rows."""

from ..inputs import Inputs
from .cell import CellStudy
from .tubesheet import TubesheetStudy

KINDS: dict[str, type[Inputs]] = {"cell": CellStudy, "tubesheet": TubesheetStudy}
