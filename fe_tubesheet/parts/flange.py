"""A gasketed side's flange, which bears on the plate through its gasket and its bolts."""

from collections.abc import Iterator
from functools import partial

from ..model.loading.loads import LoadCase
from ..model.vessel.sides import SideName
from ..rules.shared.gasket import bolt_load
from .lines import PlannedLine
from .part import ConflictCheck, RingLoad, Seat
from .side import SidePart, end_thrust


class Flange(SidePart):
    """A gasket and its bolts. The mating flange itself is not modelled."""

    @property
    def is_present(self) -> bool:
        return super().is_present and not self.side.integral

    def conflicts(self) -> list[ConflictCheck]:
        return [partial(self.side.check, self.name), self._require_on_plate]

    def _require_on_plate(self) -> None:
        self.require_within_plate("gasket_diameter", self.side.gasket_diameter)
        self.require_within_plate("bolt_circle_diameter", self.side.bolt_circle_diameter)

    def seats(self) -> Iterator[Seat]:
        side = self.side
        back: SideName = "shell" if self.name == "channel" else "channel"
        for face, diameter in (
            (self.name, side.gasket_diameter),
            (back, side.bolt_circle_diameter),
        ):
            if diameter:
                yield Seat(face, (*self.sheet.seat(diameter, side), diameter / 2))

    def lines(self) -> Iterator[PlannedLine]:
        return self.line_inside()

    def ring_loads(self, case: LoadCase) -> Iterator[RingLoad]:
        circle = self.side.bolt_circle_diameter
        is_clamped = len(self.sheet.gaskets) == 2  # the bolts then go from flange to flange
        # With a lone gasket and no bolt circle, nothing says where the bolts bear.
        bolts = bolt_load(self.sheet, case) if is_clamped or circle else 0.0
        yield RingLoad(self.name, end_thrust(self.sheet, self.name, case) - bolts)
        if circle:
            yield RingLoad(self.name, 0.0 if is_clamped else bolts, circle)
