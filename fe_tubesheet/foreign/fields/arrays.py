"""Finds the stress among a mesh's arrays, whichever program wrote them."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ...errors import InputError
from ...files.labels import is_unit, name_and_unit
from ...files.tables import Columns
from ...model.input.table_files import in_unit
from ...stress.tensor import COMPONENTS
from ..components import Components, missing_component_notes, name_components, tensor
from ..names import component, is_tensor, normalise_name, without_unit
from ..request import Request, warning
from .integration_points import to_nodes

OWN_ARRAYS = {"stress", "displacement", "tresca", "mises"}
FREECAD = "Stress xx component"


@dataclass(frozen=True)
class StressMesh:
    """A PyVista grid whose one array is "stress". A unit is None where the file states none."""

    grid: Any
    notes: list[str]
    stress_unit: str | None = None
    length_unit: str | None = None


@dataclass(frozen=True)
class _Stress:
    """Stress components, with the names of the arrays that they come from.

    A component has shape (n,), or (n, points) if there are several points in each element.
    """

    components: Components
    arrays: list[str]
    notes: list[str]


def find_stress(grid: Any, request: Request) -> StressMesh:
    """Returns the grid with its stress as its only array. A stress at the nodes is preferred."""
    is_ours = set(grid.point_data) >= OWN_ARRAYS
    grid = _without_boundary_cells(grid, request)
    for data in (grid.point_data, grid.cell_data):
        found = _from_one_array(data, request, is_ours) or _from_scalars(
            data, grid.array_names, request
        )
        if found:
            break
    else:
        wanted = f' "{request.field}"' if request.field else " that is recognised"
        raise InputError(
            f"{request.path}: has no stress{wanted} at its nodes or in its elements. Choose an "
            "array with --field, or name each component with --rename. Its arrays are: "
            f"{', '.join(grid.array_names) or 'none'}."
        )
    notes = found.notes
    if FREECAD in data:
        notes.append("FreeCAD may write stresses in Pa, though it shows them in MPa.")
    at_nodes = data.association.name == "POINT"
    what = f'{request.path}: "{found.arrays[0]}"'
    shapes = {values.shape[1:] for values in found.components.values()}
    if len(shapes) > 1 or (at_nodes and shapes != {()}):
        raise InputError(
            f"{what} has several stresses at each place, as for the layers of a shell or for "
            "integration points. Export one stress at each node of a solid."
        )
    factor, unit_notes = _megapascals(found.arrays, request)
    notes += unit_notes
    stress = tensor(found.components) * (factor or 1)
    if stress.ndim == 3:
        stress, note = to_nodes(grid, stress, found.arrays[0], what)
        at_nodes, notes = True, [*notes, note]
    grid.clear_data()
    (grid.point_data if at_nodes else grid.cell_data)["stress"] = stress
    return StressMesh(grid, notes, "MPa" if factor or is_ours else None, "mm" if is_ours else None)


def _megapascals(arrays: list[str], request: Request) -> tuple[float | None, list[str]]:
    """Returns the size [MPa] of the unit in the arrays' names, if they have one, and notes."""
    unit, *others = {name_and_unit(name)[1] for name in arrays}
    if others:
        raise InputError(f"{request.path}: {', '.join(arrays)} do not have the same unit.")
    if unit in ("", "-"):
        return None, []
    if not is_unit(unit):
        text = f'{request.path}: "{unit}" in "{arrays[0]}" is no known unit, and is ignored.'
        return None, [warning(text)]
    # The name is read as a column's heading is, with any scale.
    one = Columns(request.path, {"": np.ones(1)}, {"": unit}, {"": arrays[0]}, [], [])
    return float(in_unit(one, "", "a stress", "MPa")[0]), []


def _is_stress(array: str) -> bool:
    """Whether an array is named as a stress tensor: "Stress [Pa]", not "Stress (deviator)"."""
    name, unit = name_and_unit(array)
    return is_tensor(name if is_unit(unit) else normalise_name(array))


def _from_one_array(data: Any, request: Request, is_ours: bool) -> _Stress | None:
    """Returns the stress from one array of several components, or None if there is none."""
    arrays = [key for key in data if data[key].ndim == 2 and data[key].shape[1] >= 3]
    if request.field:
        likely = [key for key in arrays if key == request.field]
    else:
        likely = [key for key in arrays if _is_stress(key)]
    if not likely:
        return None
    if len(likely) > 1:
        raise InputError(
            f"{request.path}: has several stresses. Choose with --field: {', '.join(likely)}."
        )
    key = likely[0]
    values = np.array(data[key], dtype=float)
    array = data.VTKObject.GetArray(key)
    columns: dict[str, list[int]] = {}
    unused = []
    for column in range(values.shape[1]):
        label = array.GetComponentName(column) or ""
        name = component(normalise_name(label), bare=True) or request.vocabulary.meaning(
            normalise_name(label)
        )
        if name in COMPONENTS:
            columns.setdefault(str(name), []).append(column)
        else:
            unused.append(label or "a component with no name")

    notes = [f'The stress is the array "{key}".']
    if request.order or not columns:
        order = request.order or (",".join(COMPONENTS) if is_ours and key == "stress" else None)
        in_elements = data.association.name == "CELL"
        given, how = _unnamed(values, order, f'"{key}" in {request.path}', in_elements)
        notes, unused = notes + how, []
    else:
        # A whole matrix has each shear twice, so the direct stresses tell the number of points.
        points = min(map(len, columns.values()))
        given = {name: values[:, at[:: len(at) // points]] for name, at in columns.items()}
        if points == 1:
            given = {name: stress[:, 0] for name, stress in given.items()}
    return _Stress(given, [key], notes + missing_component_notes(request, given, unused))


def _unnamed(
    values: np.ndarray, order: str | None, what: str, in_elements: bool
) -> tuple[Components, list[str]]:
    """Returns the components in unnamed columns, and notes.

    An element's row may hold one whole tensor after another.
    """
    count = values.shape[1]
    width = len(order.split(",")) if order else 9
    if not (in_elements and count > max(width, len(COMPONENTS)) and count % width == 0):
        return name_components(values, order, what)
    given, notes = name_components(
        values.reshape(-1, width), order, f"each integration point of {what}"
    )
    return {name: stress.reshape(len(values), -1) for name, stress in given.items()}, notes


def _from_scalars(data: Any, all_arrays: list[str], request: Request) -> _Stress | None:
    """Returns the stress from one array for each component, or None if there are under three."""

    def meaning(key: str) -> str | None:
        return request.vocabulary.meaning(without_unit(key))

    keys: dict[str, str] = {}
    for key in data:
        name = meaning(key)
        if name is None or name not in COMPONENTS:
            continue
        if name in keys:
            raise InputError(
                f'{request.path}: "{keys[name]}" and "{key}" are the same component. '
                "Give the start of one set's names with --field."
            )
        keys[name] = key
    if len(keys) < 3:
        return None
    unused = [key for key in all_arrays if key not in keys.values()]
    for key in unused:
        if (name := meaning(key)) in COMPONENTS and name not in keys:
            raise InputError(
                f'{request.path}: "{key}" is not stored as the other components are, '
                "with one value for each point or each cell."
            )
    notes = [f"The stress is the arrays {', '.join(keys.values())}."]
    given = {name: np.array(data[key], dtype=float) for name, key in keys.items()}
    return _Stress(
        given, list(keys.values()), notes + missing_component_notes(request, given, unused)
    )


def _without_boundary_cells(grid: Any, request: Request) -> Any:
    """Returns the grid without the faces and edges that carry loads and have no stress."""
    _, examples, kind = np.unique(grid.celltypes, return_index=True, return_inverse=True)
    dimension = np.array([grid.get_cell(int(cell)).dimension for cell in examples])[kind]
    if dimension.max() == 0:
        raise InputError(
            f"{request.path}: has only separate points, such as integration points, and no "
            "elements. Export the mesh with the stresses at its nodes."
        )
    if dimension.min() == dimension.max():
        return grid
    solid = grid.extract_cells(np.flatnonzero(dimension == dimension.max()))
    solid.point_data.pop("vtkOriginalPointIds", None)
    solid.cell_data.pop("vtkOriginalCellIds", None)
    return solid
