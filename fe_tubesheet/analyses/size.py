"""The memory that a model needs, known before it is meshed."""

from ..fem.cholesky import solver_name
from ..machine import require_memory


def memory_needed(unknowns: float, solid: bool) -> float:
    """Peak bytes, fitted to the runs of benchmarks/memory.py with a margin."""
    per_unknown = (1500 if solid else 600) * unknowns**0.15
    return 3e8 + unknowns * per_unknown * (1.0 if solver_name() == "pardiso" else 1.5)


def require_room(what: str, unknowns: float, solid: bool, jobs: int = 1) -> None:
    at_once = f", solved {jobs} at a time," if jobs > 1 else ""
    require_memory(
        jobs * memory_needed(unknowns, solid),
        f"{what}, with about {unknowns:,.0f} unknowns{at_once},".replace(",,", ","),
        "Lower mesh.refinement"
        + (" or --jobs" if jobs > 1 else "")
        + (", or use an equivalent plate." if solid else "."),
    )
