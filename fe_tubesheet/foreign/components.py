"""Assembly of a stress tensor from the components that a file has."""

from collections.abc import Collection, Mapping, Sequence

import numpy as np

from ..errors import InputError
from ..stress.tensor import COMPONENTS, as_matrix, mises
from .bounds import is_out_of_bounds
from .names import component, normalise_name
from .request import Request, warning

ORDER_ADVICE = (
    "Programs order them differently. Say how with --order: xx,yy,zz,xy,yz,xz for ParaView, "
    "ANSYS and CalculiX, or xx,yy,zz,xy,xz,yz for Abaqus and Code_Aster. A plane or axisymmetric "
    "model has the first four. XDMF's own order is xx,xy,xz,yy,yz,zz."
)
# The tolerance on an invariant, as a fraction of the largest stress. Programs average and
# interpolate an invariant separately from its components.
INVARIANT_TOLERANCE = 0.05
Components = dict[str, np.ndarray]


def tensor(columns: Mapping[str, np.ndarray]) -> np.ndarray:
    """Stacks the components along a last axis of six. One that is left out is 0."""
    zero = np.zeros_like(next(iter(columns.values())))
    return np.stack([columns.get(name, zero) for name in COMPONENTS], axis=-1)


def missing_component_notes(
    request: Request, given: Collection[str], unused: Sequence[str]
) -> list[str]:
    """Returns notes on the components taken as 0, and on unused names that may be them."""
    missing = [name for name in COMPONENTS if name not in given]
    if not missing:
        return []
    notes = [f"Taken as 0: {', '.join(missing)}."]
    if doubtful := request.vocabulary.unrecognised(str(request.path), unused, missing):
        notes.append(
            warning(
                f"{request.path}: some components are taken as 0, and these names are not "
                f"recognised: {', '.join(doubtful)}. If one is a stress, name it with --rename."
            )
        )
    return notes


def name_components(
    values: np.ndarray, order: str | None, what: str
) -> tuple[Components, list[str]]:
    """Returns the components in the unnamed columns of `values` (n, components), and notes."""
    count = values.shape[1]
    if order:
        return _in_given_order(values, order, what)
    known = values[~is_out_of_bounds(values).any(axis=1)]
    if count == 9 and _agree(known[:, [1, 2, 5]], known[:, [3, 6, 7]], 1e-3 * _largest(known)):
        matrix = dict(zip(COMPONENTS, values.T[[0, 4, 8, 1, 5, 2]], strict=True))
        return matrix, ["The nine components are read as a symmetric 3 × 3 matrix."]
    if (count == 6 and not known[:, 3:].any()) or (count == 10 and _ends_in_invariants(known)):
        note = f"The components have no names, and are read as {', '.join(COMPONENTS)}"
        note += ", Mises and three principal stresses." if count == 10 else "."
        return dict(zip(COMPONENTS, values.T[:6], strict=True)), [note]
    raise InputError(f"The {count} components of {what} have no names. {ORDER_ADVICE}")


def _in_given_order(values: np.ndarray, order: str, what: str) -> tuple[Components, list[str]]:
    count = values.shape[1]
    wanted = min(count, len(COMPONENTS))
    names = [component(normalise_name(name), bare=True) for name in order.split(",")]
    if None in names or len(set(names)) != wanted or len(names) != wanted:
        which = f"the {count}" if count == wanted else f"the first {wanted} of the {count}"
        raise InputError(
            f'--order must name each of {which} components of {what} once, not "{order}".'
        )
    if count == 9 and _agree(values[:, [1, 2, 5]], values[:, [3, 6, 7]], 1e-3 * _largest(values)):
        raise InputError(f"The components of {what} are a 3 × 3 matrix. Leave out --order.")
    notes = []
    if count > wanted:
        text = f"Only the first {wanted} of the {count} components are used."
        if count >= 2 * wanted:
            text = warning(f"{text} The rest of {what} may be the stresses at other points.")
        notes.append(text)
    return dict(zip(map(str, names), values.T[:wanted], strict=True)), notes


def _largest(values: np.ndarray) -> float:
    return float(abs(values).max(initial=0))


def _agree(first: np.ndarray, second: np.ndarray, tolerance: float) -> bool:
    return _largest(first - second) <= tolerance


def _ends_in_invariants(values: np.ndarray) -> bool:
    """Whether Mises and the principal stresses follow six components, as in ccx2paraview."""
    stress, tolerance = values[:, :6], INVARIANT_TOLERANCE * _largest(values)
    principal = np.linalg.eigvalsh(as_matrix(stress))
    return _agree(mises(stress), values[:, 6], tolerance) and _agree(
        principal, np.sort(values[:, 7:]), tolerance
    )
