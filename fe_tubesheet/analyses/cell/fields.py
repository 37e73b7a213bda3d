"""The fields of a whole unit cell, mirrored from the part that was solved."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property

from ...fem.field import Field
from ...stress.tensor import XX, XY, YY
from .unit_stresses import UnitStresses, image_signs

# Each is 1 MPa of these mean stresses, which have one symmetry.
SHOWN_LOADS = {"equibiaxial": [XX, YY], "uniaxial_x": [XX], "shear": [XY]}


@dataclass(frozen=True, eq=False)
class CellFields(Mapping[str, Field]):
    """The cell's fields, by the load's name. They are made on first use, as few are shown."""

    solved: UnitStresses
    is_thick: bool
    modulus: float

    def __getitem__(self, name: str) -> Field:
        return self._fields[name]

    def __iter__(self) -> Iterator[str]:
        return iter(SHOWN_LOADS)

    def __len__(self) -> int:
        return len(SHOWN_LOADS)

    @cached_property
    def _fields(self) -> dict[str, Field]:
        solved, cell, fields = self.solved, self.solved.cell, {}
        deformation = solved.thick if self.is_thick else solved.thin
        stress = solved.in_thick_plate(solved.stress) if self.is_thick else solved.stress
        image, node = cell.sources
        vector_signs, stress_signs = image_signs(cell)
        for name, loads in SHOWN_LOADS.items():
            solved_part = deformation.displacement[loads].sum(axis=0) / self.modulus
            moved = solved_part[node] * vector_signs[loads[0], image]
            fields[name] = Field(
                cell.whole_points,
                "quad9",
                cell.whole_elements,
                moved - moved.mean(axis=0),
                stress[loads].sum(axis=0)[node] * stress_signs[loads[0], image],
            )
        return fields
