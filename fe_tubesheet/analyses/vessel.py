"""What the axisymmetric and the 3D model of a tubesheet share: support, pressure and results."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from ..errors import warn
from ..fem.constraints import Constraints
from ..fem.field import Field
from ..fem.mesh import Mesh
from ..fem.space import Space
from ..meshing.profile import Profile, Surfaces
from ..model.tubesheet import LoadCase, Tubesheet
from .accuracy import check_equilibrium, relative_error, second_refinement, warn_if_inaccurate

Columns = dict[str, np.ndarray]
HEADLINE = ("deflection", "deflection_from_bore", "pm", "pm_pb", "pm_max", "pm_pb_max")
# A value below this share of the largest, as Pm is in pure bending, has its error relative to that.
SMALL = 0.05


@dataclass(frozen=True)
class PlateResult:
    """One load case by one model, in mm and MPa. The names are those of the result columns."""

    load_case: str
    model: str
    dofs: int
    deflection: float
    deflection_from_bore: float
    pm: float
    pm_pb: float
    pm_max: float
    pm_max_at: tuple[float, float]
    pm_pb_max: float
    pm_pb_max_at: tuple[float, float]
    strain_energy: float  # N mm, of the whole vessel
    residual: float
    equilibrium_error: float
    lists: dict[str, Columns] = field(repr=False)
    field: Field = field(repr=False)
    errors: dict[str, float]
    pm_pb_modified: float | None = None
    governing_ligament: int | None = None


def supports(sheet: Tubesheet, space: Space, surfaces: Surfaces) -> Constraints:
    constraints = Constraints(space)
    constraints.hold(surfaces.support, *((0, 1, 2) if sheet.support.at == "clamped_edge" else (2,)))
    return constraints


def side_pressures(
    space: Space, surfaces: Surfaces, cases: Sequence[LoadCase], solidity: np.ndarray | float = 1.0
) -> np.ndarray:
    """Each side's pressure on its face and its bore. `solidity` scales it on each cell's face."""
    share = np.reshape(solidity, (-1, 1))
    tube = share * space.pressure(surfaces.tube_face) + space.pressure(surfaces.channel_bore)
    shell = share * space.pressure(surfaces.shell_face) + space.pressure(surfaces.shell_bore)
    return np.array([c.tube_side_pressure * tube + c.shell_side_pressure * shell for c in cases])


def axial_loads(sheet: Tubesheet, case: LoadCase) -> np.ndarray:
    """The exact force of each side's pressure on the whole plate, towards the shell."""
    return np.array(
        [
            case.tube_side_pressure * sheet.metal_area("channel"),
            -case.shell_side_pressure * sheet.metal_area("shell"),
        ]
    )


def imbalance(reaction: np.ndarray, loads: np.ndarray) -> float:
    """What the reaction leaves of the loads (n, axes), over their summed sizes."""
    size = np.linalg.norm(loads, axis=1).sum()
    return float(np.linalg.norm(reaction + loads.sum(axis=0)) / (size or 1))


def mid_surface(sheet: Tubesheet, mesh: Mesh, axial: np.ndarray) -> tuple[float, float, Columns]:
    """The deflection nearest the axis, that from the channel's bore, and the curve along x."""
    slack = Profile(sheet, 1).tolerance
    middle = abs(mesh.points[:, -1] / sheet.plate.thickness - 0.5) < 1e-9
    points, axial = mesh.points[middle, :-1], axial[middle]
    radius = np.linalg.norm(points, axis=1)
    centre = axial[radius < radius.min() + slack].mean()
    bore = axial[abs(radius - sheet.bore_radius("channel")) < slack].mean()
    along_x = np.flatnonzero(abs(points[:, 1:]).sum(axis=1) < 1e-7 * sheet.pattern.pitch)
    along_x = along_x[np.argsort(radius[along_x])]
    curve = {"radius": radius[along_x], "deflection": axial[along_x]}
    return float(centre), float(centre - bore), curve


def solve_and_check(
    sheet: Tubesheet,
    solve: Callable[[float], list[PlateResult]],
    refinement: float,
    error_estimate: bool,
) -> list[PlateResult]:
    """Solves at `refinement`, checks the results, and estimates their errors on a second mesh."""
    results = solve(refinement)
    for result in results:
        check_equilibrium(result.equilibrium_error, _name(result))
        if abs(result.deflection_from_bore) > sheet.plate.thickness / 2:
            warn(
                f"{_name(result)}: the plate deflects by more than half its thickness, which is "
                "beyond a small-deflection analysis. Check the loads and their units."
            )
    if not error_estimate:
        return results
    pairs = zip(results, solve(second_refinement(refinement)), strict=True)
    return [_with_errors(result, second, refinement) for result, second in pairs]


def _name(result: PlateResult) -> str:
    return f'{result.model}, load case "{result.load_case}"'


def _with_errors(result: PlateResult, second: PlateResult, refinement: float) -> PlateResult:
    # Two meshes can agree on one value by chance, but not on the energy, which only rises.
    least = relative_error(result.strain_energy, second.strain_energy, refinement) / 4

    def error(value: np.ndarray | float, other: np.ndarray | float, largest: float) -> np.ndarray:
        return np.maximum(relative_error(value, other, refinement, SMALL * largest), least)

    farthest = abs(result.field.displacement).max()
    errors = {
        name: float(
            error(
                getattr(result, name),
                getattr(second, name),
                farthest if name.startswith("deflection") else result.pm_pb_max,
            )
        )
        for name in (*HEADLINE, "pm_pb_modified")
        if getattr(result, name) is not None
    }
    warn_if_inaccurate(errors, _name(result))
    lists = dict(result.lists)
    for name in lists.keys() & {"ligaments", "ligament_lines"}:
        first, other = lists[name], second.lists[name]
        lists[name] = first | {
            f"{column}_error": error(first[column], other[column], result.pm_pb_max)
            for column in ("pm", "pm_pb")
        }
    return replace(result, errors=errors, lists=lists)
