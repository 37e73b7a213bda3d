"""The interface of a part, and the plain descriptions that a part returns.

Lengths are in mm, forces in N and temperatures in °C. z runs from the tube side to the shell side.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import ClassVar, NamedTuple

from ..model.loading.loads import LoadCase
from ..model.tubesheet import Tubesheet
from ..model.vessel.sides import MetalPart, SideName
from .lines import PlannedLine

OUTWARD = {"channel": -1, "shell": 1}  # the sign of z in the direction away from the plate
ConflictCheck = Callable[[], None]  # it raises a ConflictError if keys disagree


class Block(NamedTuple):
    """A rectangle of metal in radius and z. Its bounds may be infinite."""

    inner: float
    outer: float
    bottom: float
    top: float


class Corner(NamedTuple):
    """A radius at which a wall of this thickness meets the plate, so that stress is singular."""

    radius: float
    wall: float


class Seat(NamedTuple):
    """A ring on one of the plate's faces, on which a gasket or a circle of bolts bears."""

    face: SideName
    radii: tuple[float, float, float]  # the inner edge, the outer edge and the nominal circle


class RingLoad(NamedTuple):
    """An axial force that is spread over a ring. It is positive in the side's outward direction."""

    side: SideName
    force: float
    bolt_circle: float | None = None  # its diameter. None for a cylinder's end or a gasket's seat


class MissingKey(NamedTuple):
    """An input for which the models use a stand-in, so that their checks cannot pass."""

    reason: str
    matters_in: Callable[[LoadCase], bool] | None = None  # None if it matters in every check


@dataclass(frozen=True)
class Part(ABC):
    """One part of an exchanger. By default a method contributes nothing."""

    sheet: Tubesheet

    # Whether the meshes have its metal, so that it needs the checks of linearised stress.
    is_meshed: ClassVar[bool] = False
    # Whether a plastic analysis takes it to give way, so that the shell carries no axial load.
    releases_shell: ClassVar[bool] = False

    @property
    @abstractmethod
    def name(self) -> MetalPart:
        """The name under which its material is given and its checks are listed."""

    @property
    @abstractmethod
    def is_present(self) -> bool:
        """Whether the exchanger has this part."""

    def conflicts(self) -> Iterable[ConflictCheck]:
        """Returns the checks of its main dimensions, which may not assume that others are sound."""
        return ()

    def detail_conflicts(self) -> Iterable[ConflictCheck]:
        """Returns the checks that are made once every part's main dimensions are sound."""
        return ()

    def missing_keys(self) -> Iterable[MissingKey]:
        """Returns the inputs that it lacks, and without which a pass cannot be trusted."""
        return ()

    @property
    def corrodes(self) -> bool:
        """Whether it differs between the new and the corroded exchanger."""
        return False

    def corroded(self, sheet: Tubesheet) -> Tubesheet:
        """Returns `sheet` with this part corroded. Other parts of it may be corroded already."""
        return sheet

    def new(self, sheet: Tubesheet) -> Tubesheet:
        """Returns `sheet` with no allowance deducted from this part."""
        return sheet

    def blocks(self) -> Iterable[Block]:
        """Returns its metal in the outline, without holes, fillets, hubs or grooves."""
        return ()

    def corners(self) -> Iterable[Corner]:
        """Returns the radii towards which a mesh of the rim must be graded."""
        return ()

    def seats(self) -> Iterable[Seat]:
        """Returns the rings on the plate's faces that need element edges."""
        return ()

    def lines(self) -> Iterable[PlannedLine]:
        """Returns its automatic stress classification lines."""
        return ()

    def ring_loads(self, case: LoadCase) -> Iterable[RingLoad]:
        """Returns the forces on its end or its seats, apart from those of any springs."""
        return ()

    def axial_forces(self, case: LoadCase) -> Iterable[float]:
        """Returns its forces along z on the whole vessel, from exact dimensions."""
        return [OUTWARD[load.side] * load.force for load in self.ring_loads(case)]

    # Between the mesh and the middle of a fixed exchanger, the shell's parts are springs in series.

    def shell_flexibility(self, temperature: float | None) -> float:
        """Returns the axial flexibility that it adds to the unmeshed shell [mm/N]."""
        return 0.0

    def pressure_growth(self, case: LoadCase, temperature: float | None) -> float:
        """Returns the free elongation that it adds to the unmeshed shell under pressure."""
        return 0.0

    def thermal_growth(self, temperature: float) -> float:
        """Returns the free elongation that it adds to the unmeshed shell at a temperature."""
        return 0.0

    def released_thrust(self, case: LoadCase) -> float:
        """Returns the pressure's push on the shell that remains once this part has given way."""
        return 0.0
