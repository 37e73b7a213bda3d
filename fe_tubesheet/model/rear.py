"""The exchanger's second tubesheet, where it differs from the first."""

from typing import TYPE_CHECKING, Annotated, Any

from pydantic import ValidationError, create_model

from .input.omitted import absent
from .input.table import ConflictError, Table, explain
from .loading.loads import LoadCase
from .materials.material import Material
from .tubesheet import Plate, Tubesheet
from .vessel.sides import SHELL_ONLY, SIDES, Side, SideName

_GASKET = (
    *("gasket_diameter", "gasket_width", "gasket_factor", "gasket_seating_stress"),
    *("bolt_load", "bolts", "bolt_circle_diameter"),
)
# A side that is gasketed only at the rear inherits these, and not the front's wall or junction.
_INHERITED_BY_GASKET = (*_GASKET, "material", "end_thrust")
_INHERITED_BY_FIXED_SHELL = (
    *("inner_diameter", "outer_diameter", "thickness", "corrosion", "expansion_joint"),
    *SHELL_ONLY,
)
# Pairs of alternative keys. If the rear gives either, it inherits neither from the front.
_ALTERNATIVES = (("outer_diameter", "thickness"), ("pass_groove", "groove_depth"))
_BOLTING = ("bolt_load", "bolts")


def _optional_keys_of(table: type[Table], *fixed: str) -> Any:
    """Returns a table class with the keys of `table`, all optional, except the `fixed` ones."""
    keys: dict[str, Any] = {
        name: (
            Annotated[(field.annotation, *field.metadata, None)] | None,
            absent("It does not differ from the front's."),
        )
        for name, field in table.model_fields.items()
        if name not in fixed
    }
    return create_model(f"Rear{table.__name__}", __base__=Table, **keys)


if TYPE_CHECKING:
    RearPlate = Table
    RearMaterial = Table
    RearSide = Table
else:
    RearPlate = _optional_keys_of(Plate, "hole_circle_diameter", "untubed_area")
    RearMaterial = _optional_keys_of(Material)
    RearSide = _optional_keys_of(Side, "expansion_joint")


class Rear(Table):
    """The keys in which the rear tubesheet differs from the front. Both have the same holes.

    Attributes:
        plate: The keys of the plate that differ.
        material: The keys of the plate's material that differ.
        channel: The keys of the channel that differ.
        shell: The keys of the shell that differ.
    """

    plate: RearPlate | None = absent("It does not differ from the front's.")
    material: RearMaterial | None = absent("It does not differ from the front's.")
    channel: RearSide | None = absent("It does not differ from the front's.")
    shell: RearSide | None = absent("It does not differ from the front's.")


class PackedShell(Side):
    """The shell at the stationary tubesheet, whose far end slides on a packing.

    Attributes:
        packing_diameter: Diameter at which the packing seals [mm].
    """

    packing_diameter: float


def _given_keys(table: Table | None) -> dict[str, Any]:
    return table.model_dump(mode="json", exclude_none=True) if table else {}


def _rear_plate(front: Plate, changes: dict[str, Any]) -> dict[str, Any]:
    keys = _given_keys(front)
    if changes.keys() & _ALTERNATIVES[1]:
        keys = {key: value for key, value in keys.items() if key not in _ALTERNATIVES[1]}
    return keys | changes


def _rear_material(front: Material, changes: dict[str, Any]) -> dict[str, Any]:
    """Returns the keys of the rear's material. One with another name inherits nothing."""
    if changes.get("name", front.name) != front.name:
        return changes
    keys = _given_keys(front)
    for name in changes:
        keys.get("by_temperature", {}).pop(name, None)
    for name in changes.get("by_temperature", {}):
        keys.pop(name, None)
    if "by_temperature" in changes and front.by_temperature:
        lost = keys["by_temperature"].keys() - changes["by_temperature"].keys()
        if lost:
            raise ConflictError(
                f"rear.material.by_temperature lacks {min(lost)}, which the front's table has"
            )
    return keys | changes


def _rear_side(front: Tubesheet, rear: Rear, name: SideName) -> dict[str, Any] | None:
    """Returns the keys of a side at the rear, or None if neither end has that side.

    A gasket_diameter makes the side gasketed, and an inner_diameter without one makes it integral.
    """
    side, changes = front.sides.get(name), _given_keys(getattr(rear, name))
    keys = _given_keys(side)
    if not (keys or changes):
        return None
    if "gasket_diameter" in changes and side and side.integral:
        is_fixed_shell = (name, front.exchanger) == ("shell", "fixed")
        kept = (*_INHERITED_BY_GASKET, *(_INHERITED_BY_FIXED_SHELL if is_fixed_shell else ()))
        keys = {key: value for key, value in keys.items() if key in kept}
    elif "inner_diameter" in changes and "gasket_diameter" not in changes:
        keys = {key: value for key, value in keys.items() if key not in _GASKET}
    if changes.keys() & _ALTERNATIVES[0]:
        keys = {key: value for key, value in keys.items() if key not in _ALTERNATIVES[0]}
    rear_sides = (rear.channel, rear.shell)
    # Two gaskets share their bolts.
    if any(_given_keys(rear_side).keys() & _BOLTING for rear_side in rear_sides):
        keys = {key: value for key, value in keys.items() if key not in _BOLTING}
    return keys | changes


def rear_sheet(front: Tubesheet, rear: Rear) -> Tubesheet:
    """Returns the rear as a tubesheet, whose z runs from its tube-side face towards the front."""
    if not front.has_straight_tubes:
        raise ConflictError("rear is for a fixed or a floating exchanger, which has two sheets")
    tables: dict[str, Any] = {name: getattr(front, name) for name in Tubesheet.model_fields}
    tables["plate"] = _rear_plate(front.plate, _given_keys(rear.plate))
    tables["material"] = _rear_material(front.material, _given_keys(rear.material))
    for name in SIDES:
        tables[name] = side = _rear_side(front, rear, name)
        if side and rear.material:
            side.setdefault("material", front.material)
    if front.tubes and rear.material:
        tables["tubes"] = front.tubes.model_copy(update={"material": front.metal_of("tubes")})
    if rear.channel or rear.shell:
        tables["configuration"] = None
    try:
        sheet = Tubesheet.model_validate(tables)
    except ValidationError as error:
        faults = (f"At the rear, {fault}" for fault in explain(error))
        raise ConflictError("\n".join(faults)) from None
    bores = [end.shell.inner_diameter for end in (front, sheet) if end.shell]
    if front.exchanger == "fixed" and len(set(bores)) > 1:
        raise ConflictError("rear.shell.inner_diameter must be the front's: a cone is not modelled")
    return sheet


def front_sheet(front: Tubesheet, rear: Tubesheet) -> Tubesheet:
    """Returns the front tubesheet, with the end load that a rear packing puts on its shell."""
    if front.exchanger in ("fixed", "floating") or not (front.shell and rear.shell):
        return front
    packing = 2 * rear.shell.sealed_radius
    shell = PackedShell.model_construct(**dict(front.shell), packing_diameter=packing)
    return front.model_copy(update={"shell": shell})


def at_front(case: LoadCase) -> LoadCase:
    """Returns the load case as it acts on the front tubesheet."""
    return case.model_copy(update={"rear": None})


def at_rear(case: LoadCase) -> LoadCase:
    """Returns the load case with the rear's temperatures in place of the front's."""
    if case.rear is None:
        return case
    if not case.thermal:
        raise ConflictError(
            f'load_case "{case.name}" gives temperatures at the rear alone. Give the front\'s too'
        )
    try:
        changes = case.rear.model_copy(update={"tube_side_temperature": None})
        return LoadCase.model_validate(
            _given_keys(at_front(case.with_rear_fluid())) | _given_keys(changes)
        )
    except ValidationError as error:
        faults = (f'At the rear, load_case "{case.name}" {fault}' for fault in explain(error))
        raise ConflictError("\n".join(faults)) from None


def difference(front: Tubesheet, rear: Tubesheet, is_hotter: bool) -> str | None:
    """Returns what breaks a code rule's assumption of two identical tubesheets, or None.

    A floating tubesheet may have its own diameter and sides. `is_hotter` says whether the two
    tubesheets' temperatures differ.
    """
    if (front.plate.thickness, front.thickness) != (rear.plate.thickness, rear.thickness):
        return "thickness"
    if front.material != rear.material:
        return "material"
    if front.exchanger != "fixed":
        return None
    if front.plate.outer_diameter != rear.plate.outer_diameter:
        return "outer diameter"
    for name in SIDES:
        if _as_built(front, name) != _as_built(rear, name):
            return name
    return "temperature" if is_hotter else None


def _as_built(sheet: Tubesheet, name: SideName) -> dict[str, Any]:
    """Returns a side's keys in a form that is equal for equal sides, however they are given."""
    side = sheet.sides.get(name)
    keys = _given_keys(side) | {"material": sheet.metal_of(name)}
    if side and side.has_wall:
        keys |= dict.fromkeys(_ALTERNATIVES[0], round(side.wall, 6))
    return keys
