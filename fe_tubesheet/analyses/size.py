"""The memory that a model needs, known before it is meshed.

The figures are fitted to the runs of benchmarks/memory.py and benchmarks/large_exchanger.py.
"""

from dataclasses import dataclass

from ..fem.elastic import AT_ONCE
from ..fem.solvers.cholesky import solver_name
from ..machine import require_memory


@dataclass(frozen=True)
class SectorSize:
    """The size of an elastic 3D model whose tiles are condensed."""

    unknowns: float
    factorised: float  # those outside the tiles, and those that join the tiles
    states: int
    loads: int  # the states that are solved. The others are sums of them
    conducts: bool


def _whole_factor(flat: float, solid: float) -> float:
    factor = 600 * flat**1.15 + 2200 * solid**1.12
    return factor * (1.0 if solver_name() == "pardiso" else 1.5)


def memory_needed(flat: float = 0, solid: float = 0, inelastic: bool = False) -> float:
    """Returns the peak memory [bytes] to factorise `flat` 2D and `solid` 3D unknowns."""
    history = 6000 * flat + 14000 * solid if inelastic else 0
    return 4e8 + _whole_factor(flat, solid) + 850 * solid + history


def sector_memory(size: SectorSize) -> float:
    """Returns the peak memory [bytes]: the model and its loads, plus the largest stage."""
    unknowns, loads = size.unknowns, size.loads
    model = 1.8e8 + min(140 * unknowns, 4e8) + (200 + 125 * loads) * unknowns
    factor = 330 * size.factorised**1.22 * (1.0 if solver_name() == "pardiso" else 3.0)
    solving = factor + 30 * min(loads, AT_ONCE) * unknowns
    reading = (85 * min(loads, 4) + 28 * size.states) * unknowns
    # Conduction factorises a third as many unknowns, tiles and all.
    conducting = _whole_factor(0, unknowns / 7) if size.conducts else 0
    return model + max(solving, reading, conducting)


def require_bytes(what: str, unknowns: float, needed: float) -> float:
    what = f"{what}, with about {unknowns:,.0f} unknowns,"
    require_memory(needed, what)
    return needed


def require_room(what: str, flat: float = 0, solid: float = 0, inelastic: bool = False) -> float:
    """Returns the memory [bytes] that a model needs, or raises if the machine lacks it."""
    return require_bytes(what, flat + solid, memory_needed(flat, solid, inelastic))
