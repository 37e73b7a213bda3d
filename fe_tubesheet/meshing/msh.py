"""Export of a finished mesh to gmsh, to save it or to view it."""

from pathlib import Path

import numpy as np

from ..fem.mesh import Faces, Mesh
from .session import gmsh_model, load_gmsh

_TYPES = {3: 8, 8: 16, 9: 10, 20: 17}  # gmsh's number for an element with this many nodes


def to_gmsh(mesh: Mesh, faces: dict[str, Faces], path: Path | None) -> None:
    """Writes `path`, or opens gmsh's window. Named faces become physical groups."""
    with gmsh_model({}) as model:

        def add(dim: int, local: np.ndarray, elements: np.ndarray, entity: int) -> None:
            kind = _TYPES[len(local)]
            wanted = model.mesh.getElementProperties(kind)[4].reshape(-1, dim)
            order = (wanted[:, None] == 2 * local - 1).all(axis=2).argmax(axis=1)
            model.mesh.addElementsByType(entity, kind, [], elements[:, order].ravel() + 1)

        body = model.addDiscreteEntity(mesh.dim)
        points = np.pad(mesh.points, ((0, 0), (0, 3 - mesh.dim)))
        model.mesh.addNodes(mesh.dim, body, np.arange(len(points)) + 1, points.ravel())
        add(mesh.dim, mesh.reference.doflocs, mesh.elements, body)
        model.addPhysicalGroup(mesh.dim, [body], name="metal")
        for name, group in faces.items():
            entity = model.addDiscreteEntity(mesh.dim - 1)
            for side in np.unique(group.side):
                local = mesh.reference.doflocs[mesh.side_nodes[side]]
                local = local[:, np.ptp(local, axis=0) > 0]
                add(mesh.dim - 1, local, mesh.face_nodes(group[group.side == side]), entity)
            model.addPhysicalGroup(mesh.dim - 1, [entity], name=name)
        if path:
            load_gmsh().write(str(path))
        else:
            load_gmsh().fltk.run()
