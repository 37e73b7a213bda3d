"""The mesh and the stress of a VTU file, whichever program wrote it."""

from typing import Any

import numpy as np

from ..errors import InputError
from ..stress.tensor import COMPONENTS
from .components import Components, left_out, ordered, tensor
from .names import component, is_tensor, simple
from .request import Request

OURS = {"stress", "displacement", "tresca", "mises"}
FREECAD = "Stress xx component"


def read_vtu(request: Request) -> tuple[Any, list[str], bool]:
    """A PyVista grid whose one array is "stress"; notes; and whether we wrote the file."""
    grid = _grid(request)
    is_ours = set(grid.point_data) >= OURS
    for data in (grid.point_data, grid.cell_data):
        given, notes = _from_one_array(data, request, is_ours)
        if not given:
            given, notes = _from_scalars(data, grid.array_names, request)
        if given:
            break
    else:
        wanted = f' "{request.field}"' if request.field else " that is recognised"
        raise InputError(
            f"{request.path}: has no stress{wanted}. Choose an array with --field, or name "
            f"each component with --rename. Its arrays are: {', '.join(grid.array_names)}."
        )
    if FREECAD in data:
        notes.append("FreeCAD may write stresses in Pa, though it shows them in MPa.")
    at_points = data.association.name == "POINT"
    grid.clear_data()
    (grid.point_data if at_points else grid.cell_data)["stress"] = tensor(given)
    return grid if at_points else _without_skin(grid), notes, is_ours


def _grid(request: Request) -> Any:
    import pyvista as pv

    pv.vtk_verbosity("off")
    reader = pv.XMLUnstructuredGridReader(request.path)
    try:
        grid = reader.read()
    except Exception:  # whatever VTK's error becomes in this release of PyVista
        grid = None
    if grid is None or not grid.n_cells:
        raise InputError(f"{request.path}: is damaged, or is not a VTU file.")
    return grid


def _from_one_array(data: Any, request: Request, is_ours: bool) -> tuple[Components, list[str]]:
    arrays = [key for key in data if data[key].ndim == 2 and data[key].shape[1] >= 3]
    if request.field:
        likely = [key for key in arrays if key == request.field]
    else:
        likely = [key for key in arrays if is_tensor(simple(key))]
    if not likely:
        return {}, []
    if len(likely) > 1:
        raise InputError(
            f"{request.path}: has several stresses. Choose with --field: {', '.join(likely)}."
        )
    key = likely[0]
    values = np.array(data[key], dtype=float)
    array = data.VTKObject.GetArray(key)
    labels = [array.GetComponentName(k) or "" for k in range(values.shape[1])]
    given: Components = {}
    unused = []
    for label, column in zip(labels, values.T, strict=True):
        name = component(simple(label), bare=True) or request.vocabulary.meaning(simple(label))
        if name in COMPONENTS:
            given.setdefault(str(name), column)  # a whole matrix has each shear twice
        else:
            unused.append(label or "a component with no name")
    notes = [f'The stress is the array "{key}".']
    if request.order or not given:
        order = request.order or (",".join(COMPONENTS) if is_ours and key == "stress" else None)
        given, how = ordered(values, order, f'"{key}" in {request.path}')
        notes, unused = notes + how, []
    return given, notes + left_out(request, given, unused)


def _from_scalars(
    data: Any, all_arrays: list[str], request: Request
) -> tuple[Components, list[str]]:
    keys: dict[str, str] = {}
    for key in data:
        name = request.vocabulary.meaning(simple(key))
        if name is None or name not in COMPONENTS or data[key].ndim != 1:
            continue
        if name in keys:
            raise InputError(
                f'{request.path}: "{keys[name]}" and "{key}" are the same component. '
                "Give the start of one set's names with --field."
            )
        keys[name] = key
    if len(keys) < 3:
        return {}, []
    unused = [key for key in all_arrays if key not in keys.values()]
    for key in unused:
        if (name := request.vocabulary.meaning(simple(key))) in COMPONENTS and name not in keys:
            raise InputError(
                f'{request.path}: "{key}" is not stored as the other components are, '
                "with one value for each point or each cell."
            )
    notes = [f"The stress is the arrays {', '.join(keys.values())}."]
    given = {name: np.array(data[key], dtype=float) for name, key in keys.items()}
    return given, notes + left_out(request, given, unused)


def _without_skin(grid: Any) -> Any:
    """Without the faces and edges that carry a solid's loads, whose cells have no stress."""
    _, examples, kind = np.unique(grid.celltypes, return_index=True, return_inverse=True)
    dimension = np.array([grid.get_cell(int(cell)).dimension for cell in examples])[kind]
    if dimension.min() == dimension.max():
        return grid
    return grid.extract_cells(np.flatnonzero(dimension == dimension.max()))
