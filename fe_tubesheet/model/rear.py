"""The exchanger's second tubesheet, where it differs from the first."""

from typing import TYPE_CHECKING, Annotated, Any

from pydantic import ValidationError, create_model

from .input.omitted import absent
from .input.table import ConflictError, Table, explain
from .loading.loads import LoadCase
from .materials.material import Material
from .tubesheet import Plate, Tubesheet
from .vessel.sides import SIDES, Side, SideName

_GASKET = (
    *("gasket_diameter", "gasket_width", "gasket_factor", "gasket_seating_stress"),
    *("bolt_load", "bolts", "bolt_circle_diameter"),
)
# A gasketed side keeps these. Its wall and its junction with the plate are the front's own.
_OF_ANY_SIDE = (*_GASKET, "material", "end_thrust")
_OF_FIXED_SHELL = (
    *("inner_diameter", "outer_diameter", "thickness", "corrosion", "expansion_joint"),
    *("weld_efficiency", "compressive_allowable", "buckling_chart"),
)
# Keys that say the same thing, so that the rear's takes the front's away.
_ALTERNATIVES = (("outer_diameter", "thickness"), ("pass_groove", "groove_depth"))
_BOLTING = ("bolt_load", "bolts")


def _changes_to(table: type[Table], *fixed: str) -> Any:
    """A table with the same keys, none of which is needed."""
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
    RearPlate = _changes_to(Plate, "hole_circle_diameter", "untubed_area")
    RearMaterial = _changes_to(Material)
    RearSide = _changes_to(Side, "expansion_joint")


class Rear(Table):
    """What it leaves out is the front's. Both sheets have the same holes."""

    plate: RearPlate | None = absent("It does not differ from the front's.")
    material: RearMaterial | None = absent("It does not differ from the front's.")
    channel: RearSide | None = absent("It does not differ from the front's.")
    shell: RearSide | None = absent("It does not differ from the front's.")


class PackedShell(Side):
    """The shell at the stationary sheet, whose other end slides on a packing of this diameter."""

    packing_diameter: float


def _given(table: Table | None) -> dict[str, Any]:
    return table.model_dump(mode="json", exclude_none=True) if table else {}


def _plate(front: Plate, own: dict[str, Any]) -> dict[str, Any]:
    keys = _given(front)
    if own.keys() & _ALTERNATIVES[1]:
        keys = {key: value for key, value in keys.items() if key not in _ALTERNATIVES[1]}
    return keys | own


def _material(front: Material, own: dict[str, Any]) -> dict[str, Any]:
    """A metal of another name takes nothing from the front's."""
    if own.get("name", front.name) != front.name:
        return own
    keys = _given(front)
    for name in own:
        keys.get("by_temperature", {}).pop(name, None)
    for name in own.get("by_temperature", {}):
        keys.pop(name, None)
    if "by_temperature" in own and front.by_temperature:
        lost = keys["by_temperature"].keys() - own["by_temperature"].keys()
        if lost:
            raise ConflictError(
                f"rear.material.by_temperature lacks {min(lost)}, which the front's table has"
            )
    return keys | own


def _side(front: Tubesheet, rear: Rear, name: SideName) -> dict[str, Any] | None:
    """A gasket_diameter makes it gasketed, and an inner_diameter with none makes it integral."""
    side, own = front.sides.get(name), _given(getattr(rear, name))
    keys = _given(side)
    if not (keys or own):
        return None
    if "gasket_diameter" in own and side and side.integral:
        is_fixed_shell = (name, front.exchanger) == ("shell", "fixed")
        kept = (*_OF_ANY_SIDE, *(_OF_FIXED_SHELL if is_fixed_shell else ()))
        keys = {key: value for key, value in keys.items() if key in kept}
    elif "inner_diameter" in own and "gasket_diameter" not in own:
        keys = {key: value for key, value in keys.items() if key not in _GASKET}
    if own.keys() & _ALTERNATIVES[0]:
        keys = {key: value for key, value in keys.items() if key not in _ALTERNATIVES[0]}
    rear_sides = (rear.channel, rear.shell)
    if any(_given(each).keys() & _BOLTING for each in rear_sides):  # two gaskets share their bolts
        keys = {key: value for key, value in keys.items() if key not in _BOLTING}
    return keys | own


def rear_sheet(front: Tubesheet, rear: Rear) -> Tubesheet:
    """As a tubesheet of its own, whose z runs from its tube-side face towards the front."""
    if not front.has_straight_tubes:
        raise ConflictError("rear is for a fixed or a floating exchanger, which has two sheets")
    tables: dict[str, Any] = {name: getattr(front, name) for name in Tubesheet.model_fields}
    tables["plate"] = _plate(front.plate, _given(rear.plate))
    tables["material"] = _material(front.material, _given(rear.material))
    for name in SIDES:
        tables[name] = side = _side(front, rear, name)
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
    bores = [each.shell.inner_diameter for each in (front, sheet) if each.shell]
    if front.exchanger == "fixed" and len(set(bores)) > 1:
        raise ConflictError("rear.shell.inner_diameter must be the front's: a cone is not modelled")
    return sheet


def front_sheet(front: Tubesheet, rear: Tubesheet) -> Tubesheet:
    """The end load of a packed exchanger's shell is that which the rear's packing leaves it."""
    if front.exchanger in ("fixed", "floating") or not (front.shell and rear.shell):
        return front
    packing = 2 * rear.shell.sealed_radius
    shell = PackedShell.model_construct(**dict(front.shell), packing_diameter=packing)
    return front.model_copy(update={"shell": shell})


def at_front(case: LoadCase) -> LoadCase:
    return case.model_copy(update={"rear": None})


def at_rear(case: LoadCase) -> LoadCase:
    """With the rear's own temperatures in place of the front's."""
    if case.rear is None:
        return case
    if not case.thermal:
        raise ConflictError(
            f'load_case "{case.name}" gives temperatures at the rear alone. Give the front\'s too'
        )
    try:
        own = case.rear.model_copy(update={"tube_side_temperature": None})
        return LoadCase.model_validate(_given(at_front(case.with_rear_fluid())) | _given(own))
    except ValidationError as error:
        faults = (f'At the rear, load_case "{case.name}" {fault}' for fault in explain(error))
        raise ConflictError("\n".join(faults)) from None


def difference(front: Tubesheet, rear: Tubesheet, is_hotter: bool) -> str | None:
    """How the sheets differ, in what a code rule for like ones rests on.

    A floating sheet may have its own size and sides. `is_hotter` if their temperatures differ.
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
    side = sheet.sides.get(name)
    keys = _given(side) | {"material": sheet.metal_of(name)}
    if side and side.has_wall:
        keys |= dict.fromkeys(_ALTERNATIVES[0], round(side.wall, 6))
    return keys
