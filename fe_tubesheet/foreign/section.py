"""The result of linearising the stress on one line or plane."""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from ..stress.linearise import Linearised
from ..stress.tensor import COMPONENTS, INTENSITIES
from .request import Request

# A default is pointed out if another choice would raise Pm+Pb by this factor.
NOTABLE_RATIO = 1.25
# Another program's own result is pointed out if it differs from ours by this fraction.
NOTABLE_DIFFERENCE = 0.02
Tensor = dict[str, float]
_INTENSITIES = ("pm", "pm_pb", "pm_pb_start", "pm_pb_end", "pb", "peak", "f")
_TENSORS = ("membrane", "bending_start", "bending_end", "peak_start", "peak_end")


@dataclass(frozen=True)
class LinearisedSection:
    """The membrane, bending and peak stresses on one classification line or plane.

    Stresses are in `stress_unit`. A tensor is a dictionary with the keys xx, yy, zz, xy, yz and xz.
    It is in the section's frame, whose x runs from the section's start to its end.

    Attributes:
        pm: The intensity of the membrane stress.
        pm_pb: The larger of `pm_pb_start` and `pm_pb_end`.
        pm_pb_start: The intensity of membrane plus bending stress at the start.
        pm_pb_end: The intensity of membrane plus bending stress at the end.
        pb: The intensity of the bending stress, at the end where it is larger.
        peak: The largest intensity of the total stress, anywhere on the section.
        length: The section's length in `length_unit`, or None if the file does not give it.
        membrane: The membrane stress tensor.
        bending_start: The bending stress tensor at the start.
        bending_end: The bending stress tensor at the end.
        intensity: The equivalent stress that was used, "tresca" or "mises".
        through_thickness_bending: Whether the stresses along the section have a bending part.
        axisymmetric: Whether the stresses were weighted by the radius.
        notes: What was assumed, and every warning.
        f: The codes' peak stress F: the larger intensity of `peak_start` and `peak_end`.
        peak_start: The total stress less the linearised stress at the start. On a plane, it is
            taken at the worst point of that edge.
        peak_end: The same tensor at the end.
        axes: The section's unit vectors x, y and z, in the file's axes.
        stress_unit: The unit of the stresses, or None if the file does not state it.
        length_unit: The unit of the length, or None if the file does not state it.
    """

    pm: float
    pm_pb: float
    pm_pb_start: float
    pm_pb_end: float
    pb: float
    peak: float
    length: float | None
    membrane: Tensor
    bending_start: Tensor
    bending_end: Tensor
    intensity: str
    through_thickness_bending: bool
    axisymmetric: bool
    notes: list[str]
    f: float = 0.0
    peak_start: Tensor = field(default_factory=dict)
    peak_end: Tensor = field(default_factory=dict)
    axes: list[list[float]] = field(default_factory=list)
    stress_unit: str | None = None
    length_unit: str | None = None

    @classmethod
    def of(
        cls,
        linear: Linearised,
        stress: np.ndarray,
        ends: np.ndarray,
        length: float | None,
        axes: np.ndarray,
        request: Request,
    ) -> "LinearisedSection":
        """Returns the section for a linearised stress.

        `stress` (n, 6) is the total stress on the section, and `ends` (2, points across, 6) is that
        at its two ends.
        """
        method = request.method
        intensity = INTENSITIES[method.intensity]
        with_all_bending = float(linear.pm_pb(method.intensity))
        linear = linear.bent(0, method.through_thickness_bending)
        start, end = linear.pm_pb_faces(method.intensity).tolist()
        excess = ends - linear.faces[:, None]
        peaks = excess[[0, 1], intensity(excess).argmax(axis=1)]
        notes = []
        if with_all_bending > NOTABLE_RATIO * max(start, end):
            notes.append(
                "The stresses along the section vary much, as where it does not cross a wall "
                "squarely. --through-thickness-bending would raise Pm+Pb by more than "
                f"{NOTABLE_RATIO - 1:.0%}."
            )
        return cls(
            pm=float(linear.pm(method.intensity)),
            pm_pb=max(start, end),
            pm_pb_start=start,
            pm_pb_end=end,
            pb=float(intensity(linear.bending).max()),
            peak=float(max(intensity(stress).max(), intensity(ends).max())),
            length=None if length is None else float(length),
            membrane=_named(linear.membrane),
            bending_start=_named(linear.bending[0]),
            bending_end=_named(linear.bending[1]),
            intensity=method.intensity,
            through_thickness_bending=method.through_thickness_bending,
            axisymmetric=request.axisymmetric,
            notes=notes,
            f=float(intensity(peaks).max()),
            peak_start=_named(peaks[0]),
            peak_end=_named(peaks[1]),
            axes=(axes + 0.0).tolist(),
        )

    def with_stresses(self, factor: float, unit: str) -> "LinearisedSection":
        """Returns a copy with every stress multiplied by `factor`, which converts it to `unit`."""
        scaled: dict[str, Any] = {name: factor * getattr(self, name) for name in _INTENSITIES}
        for name in _TENSORS:
            scaled[name] = {key: factor * value for key, value in getattr(self, name).items()}
        return replace(self, stress_unit=unit, **scaled)


def _named(stress: np.ndarray) -> Tensor:
    return dict(zip(COMPONENTS, (stress + 0.0).tolist(), strict=True))  # adding 0 clears a -0


def frame(along: np.ndarray, second: np.ndarray | None = None) -> np.ndarray:
    """Returns a section's unit axes (3, 3) as rows, the first of them in the direction `along`.

    The second axis is as near as it can be to `second`, or else to the next global axis.
    """
    along = along / np.linalg.norm(along)
    if second is None:
        second = np.roll(np.eye(3)[abs(along).argmax()], 1)
    second = second - (second @ along) * along
    second /= np.linalg.norm(second)
    return np.array([along, second, np.cross(along, second)])
