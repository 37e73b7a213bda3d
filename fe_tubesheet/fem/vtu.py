"""Writes fields as VTU files with raw appended data, and reads them back through meshio.

meshio's writer compresses either every array or none, and encodes the bytes as text. On a 3D field
it takes 0.04 s for each megabyte, which is a sixth of the run of an exchanger with 3,752 tubes;
without compression its files are two to four times as large. This writer compresses a mesh once for
all its fields, and any other array only if it shrinks well.
"""

import zlib
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from xml.sax.saxutils import quoteattr

import numpy as np

BLOCK = 2**22  # bytes
SAMPLE = 2**13  # bytes, which show whether an array packs
WORTH_PACKING = 0.7  # of an array's size
CELL_TYPES = {"quad9": 28, "hexahedron20": 25}
_TYPE_NAMES = {"<f8": "Float64", "<f4": "Float32", "<i4": "Int32", "u1": "UInt8"}
_BYTES_FOLLOW = '<AppendedData encoding="raw">\n_'


@dataclass(frozen=True)
class Packed:
    attributes: str
    parts: list[bytes]


def packed(name: str, values: np.ndarray, kind: str) -> Packed:
    """Returns an array as VTK's zlib blocks, with the attributes of its XML tag."""
    data = np.ascontiguousarray(values, kind).reshape(-1).view(np.uint8).data
    sample = data[len(data) // 2 :][:SAMPLE]
    level = int(len(zlib.compress(sample, 1)) < WORTH_PACKING * len(sample))
    blocks = [zlib.compress(data[at : at + BLOCK], level) for at in range(0, len(data), BLOCK)]
    last = len(data) - BLOCK * (len(blocks) - 1)
    header = np.array([len(blocks), BLOCK, last, *map(len, blocks)], "<u4").tobytes()
    attributes = f'type="{_TYPE_NAMES[kind]}" Name={quoteattr(name)}'
    if values.ndim == 2:
        attributes += f' NumberOfComponents="{values.shape[1]}"'
    return Packed(attributes, [header, *blocks])


class VtuMesh:
    """The compressed points and cells of a mesh, on which any number of fields can be written."""

    def __init__(self, points: np.ndarray, cell_type: str, cells: np.ndarray) -> None:
        self.points, self.cells = points, cells
        count, nodes = cells.shape
        self._groups = {
            "Points": [packed("Points", points, "<f8")],
            "Cells": [
                packed("connectivity", cells.ravel(), "<i4"),
                packed("offsets", nodes * np.arange(1, count + 1), "<i4"),
                packed("types", np.full(count, CELL_TYPES[cell_type]), "u1"),
            ],
        }

    def write(
        self, path: Path, point_data: Mapping[str, np.ndarray], cell_data: Mapping[str, np.ndarray]
    ) -> None:
        groups = dict(self._groups)
        for tag, data in (("PointData", point_data), ("CellData", cell_data)):
            if data:
                groups[tag] = [packed(name, values, "<f4") for name, values in data.items()]
        # The bytes go in the opposite order to their tags. meshio changes each tag's offset as it
        # reads, and could otherwise take a changed one for the next.
        arrays = [array for group in groups.values() for array in group]
        offset = sum(len(part) for array in arrays for part in array.parts)
        lines = [
            '<?xml version="1.0"?>',
            '<VTKFile type="UnstructuredGrid" version="0.1" byte_order="LittleEndian" '
            'compressor="vtkZLibDataCompressor">',
            "<UnstructuredGrid>",
            f'<Piece NumberOfPoints="{len(self.points)}" NumberOfCells="{len(self.cells)}">',
        ]
        for tag, group in groups.items():
            lines.append(f"<{tag}>")
            for array in group:
                offset -= sum(map(len, array.parts))
                lines.append(f'<DataArray {array.attributes} format="appended" offset="{offset}"/>')
            lines.append(f"</{tag}>")
        lines += ["</Piece>", "</UnstructuredGrid>", _BYTES_FOLLOW]
        with path.open("wb") as file:
            file.write("\n".join(lines).encode())
            file.writelines(part for array in arrays[::-1] for part in array.parts)
            file.write(b"\n</AppendedData>\n</VTKFile>\n")


@dataclass(frozen=True)
class SavedField:
    points: np.ndarray
    cell_type: str
    cells: np.ndarray
    point_data: dict[str, np.ndarray]
    cell_data: dict[str, np.ndarray]


def read_saved_field(path: Path) -> SavedField:
    """Returns a field of a result folder, in any of the released formats."""
    import meshio

    mesh = meshio.vtu.read(path)
    (block,) = mesh.cells
    in_cells = {name: values for name, (values,) in mesh.cell_data.items()}
    return SavedField(mesh.points, block.type, block.data, mesh.point_data, in_cells)
