"""The memory that a model needs, known before it is meshed."""

from ..fem.cholesky import solver_name
from ..machine import require_memory


def memory_needed(
    flat: float = 0, solid: float = 0, tiled: float = 0, inelastic: bool = False, states: int = 1
) -> float:
    """Peak bytes for these unknowns, fitted to the runs of benchmarks/memory.py with a margin.

    Those in like tiles are never assembled, and so cost least.
    """
    factor = 600 * flat**1.15 + 2200 * (solid + 0.1 * tiled) ** 1.12
    history = 6000 * flat + 14000 * solid if inelastic else 0
    return (
        4e8
        + factor * (1.0 if solver_name() == "pardiso" else 1.5)
        + (700 + 150 * states) * (tiled + solid)
        + history
    )


def require_room(
    what: str,
    flat: float = 0,
    solid: float = 0,
    tiled: float = 0,
    inelastic: bool = False,
    states: int = 1,
) -> float:
    needed = memory_needed(flat, solid, tiled, inelastic, states)
    require_memory(
        needed,
        f"{what}, with about {flat + solid + tiled:,.0f} unknowns,",
        "Lower mesh.refinement.",
    )
    return needed
