"""The gmsh session, and the patches of elements that plane meshes are joined from."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from ..errors import AnalysisError
from ..fem.mesh import Mesh
from ..machine import install_line
from .spacing import with_middles

QUAD9 = 10
REVERSED = [0, 3, 2, 1, 7, 6, 5, 4, 8]  # the nodes of a 9-node element, in the opposite sense
# The nodes of a 9-node element, from its corners.
BILINEAR = np.vstack([np.eye(4), (np.eye(4) + np.roll(np.eye(4), 1, axis=1)) / 2, [[0.25] * 4]])


def load_gmsh() -> Any:
    """Returns the gmsh module, or raises an AnalysisError with advice if it does not load."""
    try:
        import gmsh
    except (ImportError, OSError) as error:
        raise AnalysisError(f"gmsh does not load ({error}). {install_line('meshing')}") from None
    return gmsh


@contextmanager
def gmsh_model(options: dict[str, float]) -> Iterator[Any]:
    """Yields an empty gmsh model. A caller who has gmsh open gets their model and options back."""
    gmsh = load_gmsh()
    owns_session = not gmsh.isInitialized()
    if owns_session:
        gmsh.initialize(readConfigFiles=False, interruptible=False)
    options = {"General.Terminal": 0, "General.NumThreads": 1} | options
    earlier = {name: gmsh.option.getNumber(name) for name in options}
    earlier_model = gmsh.model.getCurrent()
    try:
        for name, value in options.items():
            gmsh.option.setNumber(name, value)
        gmsh.model.add("fe_tubesheet")
        yield gmsh.model
    finally:
        if owns_session:
            gmsh.finalize()
        else:
            gmsh.model.remove()
            gmsh.model.setCurrent(earlier_model)
            for name, value in earlier.items():
                gmsh.option.setNumber(name, value)


@dataclass(frozen=True)
class Patch:
    """Unconnected 9-node quadrilaterals, as the positions (elements, 9, 2) of their nodes."""

    nodes: np.ndarray

    @classmethod
    def from_gmsh(cls, model: Any) -> "Patch":
        if list(model.mesh.getElementTypes(2)) != [QUAD9]:
            raise AnalysisError("gmsh made cells that are not quadrilaterals.")
        tags, coordinates, _ = model.mesh.getNodes()
        points = np.zeros((int(tags.max()) + 1, 2))
        points[tags] = coordinates.reshape(-1, 3)[:, :2]
        return cls(points[model.mesh.getElementsByType(QUAD9)[1].reshape(-1, 9)])

    @classmethod
    def grid(cls, nodes: np.ndarray) -> "Patch":
        """Returns a structured patch from positions (2m + 1, 2n + 1, 2).

        Element (i, j) has the index i n + j.
        """
        i, j = np.mgrid[: nodes.shape[0] - 1 : 2, : nodes.shape[1] - 1 : 2].reshape(2, -1, 1)
        across = np.array([0, 2, 2, 0, 1, 2, 1, 0, 1])
        along = np.array([0, 0, 2, 2, 0, 1, 2, 1, 1])
        return cls(nodes[i + across, j + along])


def rectangle(x: np.ndarray, y: np.ndarray) -> Mesh:
    """Returns the structured mesh of a rectangle, with its element ends at `x` and `y`."""
    nodes = np.stack(np.meshgrid(with_middles(x), with_middles(y), indexing="ij"), axis=-1)
    return weld([Patch.grid(nodes)], 1e-9 * np.ptp(x))


def weld(patches: list[Patch], tolerance: float) -> Mesh:
    """Returns one mesh of the patches, joined where their nodes coincide.

    Its elements are anticlockwise, and are in the order of the patches.
    """
    nodes = np.vstack([patch.nodes for patch in patches])
    a, b = nodes[:, 2] - nodes[:, 0], nodes[:, 3] - nodes[:, 1]
    clockwise = a[:, 0] * b[:, 1] < a[:, 1] * b[:, 0]
    points = np.where(clockwise[:, None, None], nodes[:, REVERSED], nodes).reshape(-1, 2)
    first, second = KDTree(points).query_pairs(tolerance, output_type="ndarray").T
    links = coo_array((np.ones(len(first)), (first, second)), shape=(len(points),) * 2)
    count, node = connected_components(links, directed=False)
    welded = np.empty((count, 2))
    welded[node] = points
    return Mesh(welded, node.reshape(-1, 9))
