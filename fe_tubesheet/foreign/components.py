"""Which component of stress another program's name stands for."""

import re
from collections.abc import Mapping

import numpy as np

from ..errors import InputError
from ..stress.tensor import COMPONENTS

_AXES = {"1": "x", "2": "y", "3": "z"}
_NAMED = re.compile(
    r"(?:(?:normal|shear|cauchy)?(?:s|sig|sigma|σ|stress|tau|τ)[.:,]?)?(?:s|sig|σ)?([xyz]{1,2}|[123]{2})(?:@.*)?"
)
_NUMBERED = re.compile(r"(?:s|sig|sigma|.*stress(?:es)?):?([0-8])")
ASK = (
    "Programs order them differently. Say how with --order: "
    "xx,yy,zz,xy,yz,xz for ParaView, ANSYS and "
    "CalculiX, or xx,yy,zz,xy,xz,yz for Abaqus."
)


def component(name: str, bare: bool = False) -> str | None:
    """For a lower-case name with no spaces. Unless `bare`, "x" and "xy" alone are no stresses."""
    found = _NAMED.fullmatch(name)
    if found is None or (found.start(1) == 0 and not (bare or re.fullmatch("[xyz]{2}", found[1]))):
        return None
    axes = sorted(_AXES.get(axis, axis) for axis in found[1])
    return "".join(axes * (3 - len(axes)))


def numbered(name: str) -> str | None:
    found = _NUMBERED.fullmatch(name)
    return found and found[1]


def tensor(columns: Mapping[str, np.ndarray]) -> np.ndarray:
    """A component that is left out is 0."""
    zero = np.zeros(len(next(iter(columns.values()))))
    return np.column_stack([columns.get(name, zero) for name in COMPONENTS])


def ordered(values: np.ndarray, order: str | None, what: str) -> dict[str, np.ndarray]:
    """Names the columns of values (n, components) that have only numbers."""
    count = values.shape[1]
    if order:
        names = [component(name.strip().lower(), bare=True) for name in order.split(",")]
        if None in names or len(set(names)) != count or len(names) != count:
            raise InputError(
                f'--order must name each of the {count} components of {what} once, not "{order}".'
            )
        return dict(zip(map(str, names), values.T, strict=True))
    if count == 9:  # a whole matrix reads the same by rows and by columns
        return dict(zip(COMPONENTS, values.T[[0, 4, 8, 1, 5, 2]], strict=True))
    if count == 6 and not values[:, 3:].any():
        return dict(zip(COMPONENTS, values.T, strict=True))
    raise InputError(f"The {count} components of {what} have no names. {ASK}")
