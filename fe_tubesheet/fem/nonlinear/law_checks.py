"""Tries a user's law on a few strains, and refuses one that breaks the `MaterialLaw` protocol."""

import inspect
from copy import deepcopy
from numbers import Real
from typing import Any

import numpy as np
from scipy.spatial.transform import Rotation

from ...errors import InputError
from ..space import COMPONENT
from .law import MANDEL, MaterialLaw

ELASTIC_STRAIN = 1e-9  # at which any law is still elastic
ARGUMENTS = "(self, strain, state, hours, temperature)"
# An elastic strain and two plastic ones, in a direction that has no symmetry.
STRAINS = np.outer([ELASTIC_STRAIN, 1e-3, 3e-3], [1.0, -0.4, -0.3, 0.7, 0.3, -0.5])
ISOTROPY_TOLERANCE = 1e-4
TANGENT_TOLERANCE = 0.01


def tangent_of(law: MaterialLaw, *arguments: Any) -> np.ndarray:
    """Returns the law's own tangent, or one by forward differences if it has none."""
    if hasattr(law, "tangent"):
        return law.tangent(*arguments)
    return MaterialLaw.tangent(law, *arguments)


def _turned(tensors: np.ndarray, rotation: np.ndarray) -> np.ndarray:
    turned = rotation @ (tensors * MANDEL)[:, COMPONENT] @ rotation.T
    return turned[:, [0, 1, 2, 0, 1, 0], [0, 1, 2, 1, 2, 2]] / MANDEL


def _require_members(law: Any, name: str) -> None:
    if isinstance(law, type):
        raise InputError(f"law is the class {law.__name__}. Give an instance: {law.__name__}(...).")
    if getattr(type(law), "respond", MaterialLaw.respond) is MaterialLaw.respond:
        raise InputError(f"{name} needs a method respond{ARGUMENTS}.")
    modulus = getattr(law, "modulus", None)
    if not (isinstance(modulus, Real) and 0 < float(modulus) < np.inf):
        raise InputError(f"{name}.modulus must be Young's modulus in MPa, and is {modulus!r}.")
    for method in filter(lambda method: hasattr(law, method), ("respond", "tangent")):
        try:
            inspect.signature(getattr(law, method)).bind(*range(4))
        except TypeError:
            raise InputError(f"{name}.{method} must take {ARGUMENTS}.") from None


def _require_array(values: Any, shape: tuple[int, ...], what: str) -> None:
    if not isinstance(values, np.ndarray) or values.shape != shape:
        wanted = ", ".join(["points", *map(str, shape[1:])])
        given = values.shape if isinstance(values, np.ndarray) else type(values).__name__
        raise InputError(
            f"{what} must be an array of shape ({wanted}). For {shape[0]} points it is {given}."
        )
    if not np.isfinite(values).all():
        raise InputError(f"{what} is not finite for strains from 0 to 0.3%.")


def require_law(law: Any, plane_stress: bool, temperature: float | None = None) -> None:
    """Raises an `InputError` unless the law can run in a model, which starts at `temperature` [°C].

    The models use mirror planes, so a law that is not isotropic would give wrong results.
    """
    name = type(law).__name__
    _require_members(law, name)
    is_plane = getattr(law, "plane_stress", False)
    if is_plane and not plane_stress:
        raise InputError(
            f"{name}.plane_stress is True, and this model is not in plane stress. "
            "Give a three-dimensional law, which runs in every model."
        )
    heat = None if temperature is None else np.full(len(STRAINS), float(temperature))

    def respond(
        strain: np.ndarray, state: Any = None, hours: float = 0.0
    ) -> tuple[np.ndarray, Any]:
        found = law.respond(strain.copy(), deepcopy(state), hours, heat)
        if not (isinstance(found, tuple) and len(found) == 2):
            raise InputError(f"{name}.respond must return a pair: (stress, state).")
        _require_array(found[0], strain.shape, f"The stress from {name}.respond")
        return found[0].copy(), found[1]

    stress, state = respond(STRAINS)
    if abs(respond(0 * STRAINS)[0]).max() > 1e-3 * ELASTIC_STRAIN * law.modulus:
        raise InputError(f"{name} must give no stress for no strain, when its state is None.")
    respond(-STRAINS, state)
    if not np.allclose(respond(STRAINS)[0], stress, 1e-9, 0):
        raise InputError(
            f"{name}.respond gives two stresses for the same arguments. "
            "Keep the history in the state that it returns, and not in the law."
        )
    later = None if getattr(law, "creep", False) else respond(STRAINS, None, 1e4)[0]
    if later is not None and not np.allclose(later, stress, 1e-9, 0):
        raise InputError(f"The stress of {name} depends on time. Set its attribute creep = True.")
    rotation = Rotation.from_rotvec([0, 0, 0.7] if is_plane else [0.3, 0.5, 0.7]).as_matrix()
    missed = respond(_turned(STRAINS, rotation))[0] - _turned(stress, rotation)
    if (abs(missed).max(axis=1) > ISOTROPY_TOLERANCE * abs(stress).max(axis=1)).any():
        raise InputError(
            f"{name} must be isotropic, and its stress does not turn with its strain. Check that "
            "it uses Mandel's notation, in which a shear is √2 times the tensor's component."
        )
    elastic = MaterialLaw.tangent(law, 0 * STRAINS, None, 0.0, heat)[0]
    if not 1 / 3 < (shear := elastic[3, 3]) / law.modulus < 3 or elastic[0, :2].sum() <= 0:
        raise InputError(
            f"{name}.modulus is {law.modulus:g} MPa, and the law's elasticity does not fit it: "
            f"it has G = {shear / 2:g} MPa. Both must be in MPa, and the law must be stable."
        )
    tangent = tangent_of(law, 0 * STRAINS, None, 0.0, heat)
    _require_array(tangent, (len(STRAINS), 6, 6), f"The result of {name}.tangent")
    if abs(tangent[0] - elastic).max() > TANGENT_TOLERANCE * law.modulus:
        raise InputError(
            f"{name}.tangent is not the derivative of the elastic stress, in Mandel's notation. "
            "Correct it, or remove it to use finite differences."
        )
