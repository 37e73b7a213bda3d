"""A linearised section, as the command reports it."""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from ..stress.linearise import Linearised
from ..stress.tensor import COMPONENTS, INTENSITIES
from .request import Request

MUCH_MORE = 1.25  # a choice of ours is pointed out if another would raise Pm+Pb by this factor
DIFFERENT = 0.02  # another program's own result is pointed out if it differs by this share
Tensor = dict[str, float]
_INTENSITIES = ("pm", "pm_pb", "pm_pb_start", "pm_pb_end", "pb", "peak", "f")
_TENSORS = ("membrane", "bending_start", "bending_end", "peak_start", "peak_end")


@dataclass(frozen=True)
class LinearisedSection:
    """Tensors are in the section's frame, whose x runs from its start to its end.

    `peak` is the largest intensity of the total stress. `peak_start` and `peak_end` are the total
    stress less the linearised one, and `f` is the larger of their intensities. A unit or
    the length is None where the file does not state it.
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
    axes: list[list[float]] = field(default_factory=list)  # x, y and z, in the file's axes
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
        """`stress` is the total (n, 6), and `ends` is that at both ends (2, points across, 6)."""
        method = request.method
        intensity = INTENSITIES[method.intensity]
        all_bent = float(linear.pm_pb(method.intensity))
        linear = linear.bent(0, method.through_thickness_bending)
        start, end = linear.pm_pb_faces(method.intensity).tolist()
        excess = ends - linear.faces[:, None]
        peaks = excess[[0, 1], intensity(excess).argmax(axis=1)]
        notes = []
        if all_bent > MUCH_MORE * max(start, end):
            notes.append(
                "The stresses along the section vary much, as where it does not cross a wall "
                "squarely. --through-thickness-bending would raise Pm+Pb by more than "
                f"{MUCH_MORE - 1:.0%}."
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
        """With every stress multiplied by `factor`, which takes it to `unit`."""
        scaled: dict[str, Any] = {name: factor * getattr(self, name) for name in _INTENSITIES}
        for name in _TENSORS:
            scaled[name] = {key: factor * value for key, value in getattr(self, name).items()}
        return replace(self, stress_unit=unit, **scaled)


def _named(stress: np.ndarray) -> Tensor:
    return dict(zip(COMPONENTS, (stress + 0.0).tolist(), strict=True))  # adding 0 clears a -0


def frame(along: np.ndarray, second: np.ndarray | None = None) -> np.ndarray:
    """Rows of unit axes. The second is nearest to `second`, or else the next global one."""
    along = along / np.linalg.norm(along)
    if second is None:
        second = np.roll(np.eye(3)[abs(along).argmax()], 1)
    second = second - (second @ along) * along
    second /= np.linalg.norm(second)
    return np.array([along, second, np.cross(along, second)])
