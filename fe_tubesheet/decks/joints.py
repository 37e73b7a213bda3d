"""The nodes midway between two tubesheets, on which the springs of both sheets end."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..analyses.vessel.coupling import real_joint_forces, real_joints
from ..analyses.vessel.results.tubes import sector_tubes
from .cards import comment, line
from .sheet import SheetCards


@dataclass(frozen=True)
class Joints:
    """The connecting nodes: one for each tube of the sector, and then one for a fixed shell."""

    front: SheetCards
    rear: SheetCards

    @cached_property
    def _plan(self) -> np.ndarray:
        """The x and y of each joint, shape (joints, 2) [mm]."""
        vessel = self.front.vessel
        tubes = sector_tubes(vessel)
        assert tubes
        if vessel.sheet.exchanger != "fixed":
            return tubes.centres
        on_shell = vessel.space.mesh.face_nodes(vessel.surfaces.ends["shell"])[0, 0]
        return np.vstack([tubes.centres, vessel.space.points[on_shell, :2]])

    def far_ends(self, sheet: SheetCards) -> np.ndarray:
        """Returns the number of the joint on which the spring of each of a sheet's nodes ends."""
        return real_joints(sheet.vessel) + self.rear.last_node + 1

    def cards(self) -> Iterator[str]:
        """Yields the joints' nodes and boundary conditions."""
        vessel, first = self.front.vessel, self.rear.last_node + 1
        midway = vessel.sheet.thickness + vessel.bundle.half_length
        yield comment("The rear faces the front, so its own axis z points the other way.")
        yield comment("Each tube, and a fixed exchanger's shell, has a joint between the sheets.")
        yield "*NODE, NSET=JOINTS"
        for number, (x, y) in enumerate(self._plan.tolist(), first):
            yield line(number, x, y, midway)
        yield comment("The loads are in balance. One joint is held, or the exchanger would drift.")
        yield from ("*BOUNDARY", "JOINTS, 1, 2", line(first + len(self._plan) - 1, 3, 3))

    def forces(self, number: int) -> Iterator[str]:
        """Yields a step's forces on the joints, from the free growth of the tubes and the shell."""
        front, rear = self.front.steps[number], self.rear.steps[number]
        forces = real_joint_forces(front.vessel, front.action)
        forces -= real_joint_forces(rear.vessel, rear.action)
        for joint in np.flatnonzero(forces):
            yield line(joint + self.rear.last_node + 1, 3, forces[joint])
