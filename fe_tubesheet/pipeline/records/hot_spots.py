"""The peak stress on each fillet and relief groove, for one load case by one model."""

import numpy as np

from ...analyses.vessel.estimates import Estimator, least_of_hot_spot
from ...analyses.vessel.stresses import Columns, HotSpot, ModelStresses, SolvedCase
from ...stress.tensor import INTENSITIES

SHARP = "A sharp corner has no peak: its stress grows without bound as the mesh is refined."
_COLUMNS = ("place", "peak", "peak_error", "x", "y", "z", "time", "note")


def _intensities(spot: HotSpot, solved: SolvedCase) -> np.ndarray:
    """Returns the stress intensity at a hot spot's points [MPa], of shape (states, points)."""
    totals = np.array([state.lines.total.stress[spot.points] for state in solved.totals])
    return INTENSITIES[solved.primary.lines.intensity](totals)


def _error(
    stresses: ModelStresses, number: int, spot_number: int, peak: float, small: float
) -> float | None:
    """Returns the relative error of a peak stress [-], or None if there is no second mesh."""
    estimator = Estimator.of(stresses, number)
    second = stresses.second_mesh
    if estimator is None or second is None:
        return None
    second_peak = _intensities(second.hot_spots[spot_number], second.cases[number]).max()
    floor = least_of_hot_spot(stresses.model)
    (error,) = estimator.stress_errors(np.array([peak]), np.array([second_peak]), floor=floor)
    return float(error / max(peak, small))


def hot_spot_columns(stresses: ModelStresses, number: int, small: float) -> Columns:
    """Returns the peak stress [MPa] of each hot spot over all instants, and where it occurs.

    `number` is the load case's index. The error of a peak below `small` [MPa] is relative to
    `small`.
    """
    solved = stresses.mesh.cases[number]
    records: list[tuple[str | float | None, ...]] = []
    for spot_number, spot in enumerate(stresses.mesh.hot_spots):
        if spot.is_sharp:
            records.append((spot.place, None, None, *spot.coordinates[0].tolist(), None, SHARP))
            continue
        intensities = _intensities(spot, solved)
        state, point = np.unravel_index(intensities.argmax(), intensities.shape)
        peak = float(intensities[state, point])
        error = _error(stresses, number, spot_number, peak, small)
        place = (spot.coordinates[point].round(6) + 0.0).tolist()
        time = solved.totals[state].time
        records.append((spot.place, peak, error, *place, time, solved.peak_doubt))
    return dict(zip(_COLUMNS, np.array(records, dtype=object).T, strict=True))
