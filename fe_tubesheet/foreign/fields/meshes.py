"""Reads a result file, or a mesh in memory, as a PyVista grid with all of its arrays."""

import contextlib
import io
import logging
import re
import warnings
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np

from ...errors import InputError
from .gmsh_nodes import data_rows
from .symmetry import KEYS


@dataclass(frozen=True)
class ResultMesh:
    """A PyVista grid, with notes on which of the file's results it holds."""

    grid: Any
    notes: list[str] = field(default_factory=list)
    has_steps: bool = False  # whether --step applies


def read_mesh(path: Path, step: int | None) -> ResultMesh:
    """Reads the mesh and its arrays at a step, counted from 1. The default is the last step."""
    name, reader = FORMATS[path.suffix.lower()]
    try:
        with _suppressed_output():
            mesh = reader(path, step)
    except (InputError, MemoryError):
        raise
    except Exception:  # the libraries pass on whatever their parsers raise
        mesh = None
    if mesh is None or not mesh.grid.n_cells:
        advice = "" if name == "VTU" else " If ParaView opens it, save it from there as .vtu."
        raise InputError(f"{path}: is damaged, or cannot be read as a mesh in {name}.{advice}")
    return mesh


def copy_mesh(source: Any) -> ResultMesh:
    """Returns a copy of a PyVista or meshio mesh, or of what `source.to_pyvista()` returns."""
    import meshio
    import pyvista as pv

    data = source.to_pyvista() if hasattr(source, "to_pyvista") else source
    if isinstance(data, meshio.Mesh):
        grid = _grid(data) if data.cells else pv.UnstructuredGrid()
        grid.field_data.update({key: data.field_data[key] for key in data.field_data.keys() & KEYS})
    elif isinstance(data, pv.MultiBlock):
        grid = data.copy().combine(merge_points=False)
    elif isinstance(data, pv.DataSet):
        grid = data.copy().cast_to_unstructured_grid()
    else:
        raise InputError(
            "linearize takes a file's path, a PyVista grid, a meshio mesh or the solution of one "
            f"load case, not a {type(data).__name__}."
        )
    if not grid.n_cells:
        raise InputError("The mesh has no elements.")
    return ResultMesh(grid)


@contextlib.contextmanager
def _suppressed_output() -> Iterator[None]:
    """Suppresses the libraries' own error reports, which we replace with one sentence."""
    disabled = logging.root.manager.disable
    logging.disable(logging.ERROR)
    try:
        with warnings.catch_warnings(action="ignore"), contextlib.redirect_stderr(io.StringIO()):
            yield
    finally:
        logging.disable(disabled)


def _chosen_step(path: Path, count: int, step: int | None) -> tuple[int, list[str]]:
    """Returns the step's index from 0, and a note if there is a choice."""
    if step is not None and not 1 <= step <= count:
        raise InputError(f"{path}: has {count} steps, so --step cannot be {step}.")
    chosen = step or count
    return chosen - 1, [f"Step {chosen} of the file's {count}."] if count > 1 else []


def _vtk(path: Path, step: int | None) -> ResultMesh:
    import pyvista as pv

    pv.vtk_verbosity("off")
    notes: list[str] = []
    with pv.VtkErrorCatcher(send_to_logging=False) as caught:
        reader = pv.get_reader(path)
        has_steps = isinstance(reader, pv.TimeReader) and reader.number_time_points > 0
        if isinstance(reader, pv.TimeReader) and has_steps:
            index, notes = _chosen_step(path, reader.number_time_points, step)
            reader.set_active_time_point(index)
        data = reader.read()
    # VTK reports a short array and carries on, with whatever was in memory.
    if caught.error_events or any("Error reading" in event.alert for event in caught.events):
        raise ValueError("VTK could not read all of the file")
    if isinstance(data, pv.MultiBlock):
        data = data.combine(merge_points=False)
    return ResultMesh(data.cast_to_unstructured_grid(), notes, has_steps)


def _legacy_vtk(path: Path, step: int | None) -> ResultMesh:
    """Reads a .vtk file. VTK does not report a text file that ends within its last array."""
    mesh, text = _vtk(path, step), path.read_bytes()
    if re.match(rb"[^\n]*\n[^\n]*\n\s*ASCII", text, re.I):
        *_, last = re.finditer(rb"\n[ \t]*(?!(?:nan|inf)\b)[a-z][^\n]*", text, re.I)
        count = len(text[last.end() :].split())
        is_array = re.search(rb"TENSORS|LOOKUP_TABLE +\S+\s*$|\d +(float|double)", last[0], re.I)
        arrays = [*mesh.grid.point_data.values(), *mesh.grid.cell_data.values()]
        sizes = {array.size for array in [*arrays, *mesh.grid.field_data.values()]}
        if arrays and is_array and count not in sizes:
            raise InputError(f"{path}: its last array has {count} values, which do not fit it.")
    return mesh


def _grid(mesh: Any) -> Any:
    """Converts meshio's mesh, with each array as one row for each point or cell."""
    import meshio
    import pyvista as pv

    grid = pv.from_meshio(meshio.Mesh(mesh.points, mesh.cells))
    for name, values in mesh.point_data.items():
        grid.point_data[name] = _rows(values)
    for name, blocks in mesh.cell_data.items():
        # A block with no values, such as the faces that carry a load, gets NaN.
        shapes = {_rows(block).shape[1:] for block in blocks if block is not None}
        if len(shapes) == 1:
            grid.cell_data[name] = np.concatenate(
                [
                    np.full((len(cells), *min(shapes)), np.nan) if block is None else _rows(block)
                    for block, cells in zip(blocks, mesh.cells, strict=True)
                ]
            )
    return grid


def _rows(values: np.ndarray) -> np.ndarray:
    rows = np.asarray(values, dtype=float).reshape(len(values), -1)
    return rows[:, 0] if rows.shape[1] == 1 else rows


def _gmsh(path: Path, _: int | None) -> ResultMesh:
    """Reads the arrays at the nodes. meshio keeps the last of several with one name."""
    import meshio

    mesh = meshio.gmsh.read(path)
    rows, has_several = data_rows(path.read_bytes())
    mesh.point_data = {name: mesh.point_data[name][order] for name, order in rows.items()}
    if not mesh.point_data:
        raise InputError(f"{path}: has no $NodeData. Export the stresses at the nodes.")
    mesh.cell_data = {}
    return ResultMesh(_grid(mesh), ["The file's last step is read."] if has_several else [])


def _xdmf(path: Path, step: int | None) -> ResultMesh:
    import meshio

    try:
        series = meshio.xdmf.TimeSeriesReader(path)
    except meshio.ReadError:
        return ResultMesh(_grid(meshio.xdmf.read(path)))
    with series:
        points, cells = series.read_points_cells()
        index, notes = _chosen_step(path, series.num_steps, step)
        _, point_data, cell_data = series.read_data(index)
    return ResultMesh(_grid(meshio.Mesh(points, cells, point_data, cell_data)), notes, True)


def _med(path: Path, step: int | None) -> ResultMesh:
    """Reads Code_Aster's results, with the names of their components."""
    import h5py
    import meshio

    mesh = meshio.med.read(path)
    # MED numbers the nodes in the faces otherwise than VTK, and meshio does not reorder them.
    mesh.cells = [
        meshio.CellBlock("hexahedron20", block.data[:, :20])
        if block.type == "hexahedron27"
        else block
        for block in mesh.cells
    ]
    with h5py.File(path, "r") as file:
        fields = file.get("CHA", {})
        labels = {name: fields[name].attrs.get("NOM", b"").decode().split() for name in fields}
        steps = {name: sorted(fields[name]) for name in fields}
    every_step = sorted(set().union(*steps.values()))
    index, notes = _chosen_step(path, max(len(every_step), 1), step)
    grid = _grid(mesh)
    for data in (grid.point_data, grid.cell_data):
        for key in list(data):
            name, number = re.findall(r"^(.*?)(?:\[(\d+)\] - \S+)?$", key)[0]  # meshio's mark
            values = data.pop(key)
            if name in steps and steps[name][int(number or 0)] == every_step[index]:
                data[name] = values
                array = data.VTKObject.GetArray(name)
                for k in range(array.GetNumberOfComponents() if labels[name] else 0):
                    array.SetComponentName(k, labels[name][k % len(labels[name])])
    return ResultMesh(grid, notes, True)


def _tecplot(path: Path, _: int | None) -> ResultMesh:
    import meshio

    if len(re.findall(rb"^\s*ZONE\b", path.read_bytes(), re.I | re.M)) > 1:
        raise InputError(f"{path}: has several zones. Export the one that the section is in.")
    return ResultMesh(_grid(meshio.tecplot.read(path)))


def _avs(path: Path, _: int | None) -> ResultMesh:
    import meshio

    return ResultMesh(_grid(meshio.avsucd.read(path)))


FORMATS: dict[str, tuple[str, Callable[[Path, int | None], ResultMesh]]] = {
    ".vtu": ("VTU", _vtk),
    ".vtk": ("legacy VTK", _legacy_vtk),
    **dict.fromkeys((".pvtu", ".pvd", ".vtm", ".vtp", ".vts", ".vtr", ".vti"), ("VTK XML", _vtk)),
    **dict.fromkeys((".xdmf", ".xmf"), ("XDMF", _xdmf)),
    **dict.fromkeys((".med", ".rmed"), ("MED", _med)),
    **dict.fromkeys((".tec", ".dat"), ("Tecplot", _tecplot)),
    ".msh": ("Gmsh", _gmsh),
    ".avs": ("AVS UCD", _avs),
}
