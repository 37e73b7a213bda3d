"""A linearised section, as the command reports it."""

from dataclasses import dataclass

import numpy as np

from ..model.options import Linearisation
from ..stress.linearise import Linearised
from ..stress.tensor import COMPONENTS, INTENSITIES


@dataclass(frozen=True)
class Section:
    """Tensors are in the section's frame, whose x runs from its start to its end."""

    pm: float
    pm_pb: float
    pm_pb_start: float
    pm_pb_end: float
    pb: float
    peak: float
    length: float
    membrane: dict[str, float]
    bending_start: dict[str, float]
    bending_end: dict[str, float]
    intensity: str
    through_thickness_bending: bool
    axisymmetric: bool
    notes: list[str]

    @classmethod
    def of(
        cls,
        linear: Linearised,
        stress: np.ndarray,
        length: float,
        options: Linearisation,
        axisymmetric: bool,
        notes: list[str],
    ) -> "Section":
        linear, intensity = (
            linear.bent(0, options.through_thickness_bending),
            INTENSITIES[options.intensity],
        )
        start, end = linear.pm_pb_faces(options.intensity).tolist()
        membrane, first, last = (
            dict(zip(COMPONENTS, (part + 0.0).tolist(), strict=True))
            for part in (linear.membrane, *linear.bending)
        )
        return cls(
            float(linear.pm(options.intensity)),
            max(start, end),
            start,
            end,
            float(intensity(linear.bending).max()),
            float(intensity(stress).max()),
            float(length),
            membrane,
            first,
            last,
            options.intensity,
            options.through_thickness_bending,
            axisymmetric,
            notes,
        )


def frame(along: np.ndarray, second: np.ndarray | None = None) -> np.ndarray:
    """Rows of unit axes. The second is nearest to `second`, or else the next global one."""
    along = along / np.linalg.norm(along)
    if second is None:
        second = np.roll(np.eye(3)[abs(along).argmax()], 1)
    second = second - (second @ along) * along
    second /= np.linalg.norm(second)
    return np.array([along, second, np.cross(along, second)])
