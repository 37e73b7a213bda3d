"""The reasons why a code rule and a finite-element model disagree, where they do."""

from collections.abc import Iterator

from ....assessment.checks import Name, Status
from ....study.running.results import Record, Results
from ....tables.verdict import CheckRow
from ...columns import (
    detailed_points,
    grouped,
)
from ...names import MODELS, RULES, most_detailed
from ...report_parts import (
    Paragraphs,
    Units,
    swept_columns,
)

AGREE = 1.15  # the ratio of two utilisations, within which nothing needs saying
OF_MESH = (Name.PM, Name.PM_PB, Name.RANGE)
OF_BUNDLE = (Name.SHELL_MEMBRANE, Name.SHELL_BUCKLING)
SMEARED = ("uhx", "en13445")  # the rules that solve a thin equivalent plate


def _used(check: CheckRow) -> float:
    return check.utilisation or 0.0


def _highest(checks: list[CheckRow]) -> CheckRow | None:
    measured = [check for check in checks if check.utilisation is not None]
    return max(measured, key=_used, default=None)


def present(results: Results) -> Iterator[Paragraphs]:
    """Yields a comparison with the most detailed model, at a sweep's first point."""
    swept, units = swept_columns(results), Units(results)
    for checks in detailed_points(results.tables.checks, swept)[:1]:
        by_model = grouped(checks, CheckRow.model, CheckRow.part)
        meshed = most_detailed(row.model for row in results.tables.rows if row.model in MODELS)
        sentences = []
        for (model, part), by_rule in by_model.items():
            by_mesh = [c for c in by_model.get((meshed, part), []) if c.check in OF_MESH]
            rule = _highest([c for c in by_rule if c.check not in OF_BUNDLE])
            mesh = _highest(by_mesh)
            if model in RULES and rule and mesh and _disagree(rule, mesh):
                # A rule notes where it lets a cylinder yield, which may be in any load case.
                yields = any(check.note for check in by_rule if check.check == rule.check)
                why = " ".join(_differences(results, rule, mesh, yields))
                sentences.append(f"{_both(rule, mesh, units)} {why}")
        if sentences:
            title = f"Where formula and mesh disagree {units.point(checks[0], swept)}".strip()
            yield Paragraphs(title, sentences)


def _both(rule: CheckRow, mesh: CheckRow, units: Units) -> str:
    return (
        f"In the {rule.part}, {RULES[str(rule.model)]} gives a utilisation of "
        f"{rule.utilisation:.2f} ({rule.check}), and {MODELS[str(mesh.model)]} gives "
        f"{mesh.utilisation:.2f} ({mesh.check}, {units.place(mesh.place or '')})."
    )


def _disagree(rule: CheckRow, mesh: CheckRow) -> bool:
    low, high = sorted([_used(rule), _used(mesh)])
    return high > AGREE * low or low <= 1 < high


def _differences(results: Results, rule: CheckRow, mesh: CheckRow, yields: bool) -> Iterator[str]:
    """Yields the differences between the two methods that can explain which of them is higher."""
    for check, what in ((rule, "The rule"), (mesh, "This model")):
        if check.status == Status.OUT_OF_RANGE:
            yield f"{what} is outside its range here."
    is_mesh_higher = _used(mesh) > _used(rule)
    if is_mesh_higher and mesh.check == Name.RANGE:
        yield "The mesh takes the range between any two states, and the rule each load case alone."
    if rule.part == "plate":
        yield from _in_plate(results, rule, mesh, is_mesh_higher)
    else:
        yield from _in_cylinder(results.study, rule, mesh, is_mesh_higher, yields)
    tubes = results.study.get("tubes", {})
    is_credited = tubes.get("expanded_length") and rule.model in SMEARED
    if is_mesh_higher and is_credited and not tubes.get("credit_wall"):
        yield (
            "The rule counts the expanded tube's wall as plate, through d*, and the mesh does that "
            "only with tubes.credit_wall."
        )


def _in_plate(
    results: Results, rule: CheckRow, mesh: CheckRow, is_mesh_higher: bool
) -> Iterator[str]:
    study = results.study
    if rule.model not in SMEARED:
        yield (
            "The rule is a flat-plate formula with a set factor for the edge, and has its own "
            "allowable. The mesh has the restraint that the cylinders and the tubes really give."
        )
    elif not is_mesh_higher:
        yield "The rule solves a thin plate whose holes are smeared, and the mesh a thick one."
        if study["plate"].get("pass_groove") or study["plate"].get("groove_depth"):
            yield "The rule also takes the pass groove's depth off the whole plate."
    else:
        if study.get("exchanger") == "u_tube" and mesh.check == Name.PM_PB:
            yield "The rule allows a U-tube sheet 2 S in bending, and Pm+Pb is held to 1.5 S."
        yield (
            "The rule has only the radial bending and the mean shear of a smeared plate. The mesh "
            "reads every ligament and line, with the membrane stress and the holes' pressure."
        )


def _in_cylinder(
    study: Record, rule: CheckRow, mesh: CheckRow, is_mesh_higher: bool, yields: bool
) -> Iterator[str]:
    side = study.get(rule.part, {})
    if not is_mesh_higher:
        yield "The rule adds the sizes of a thin shell's axial membrane and bending stresses."
        if any(side.get(key) for key in ("hub", "fillet_radius", "outer_fillet_radius")):
            yield "It takes no credit for the junction's hub or fillets."
    elif mesh.check == Name.PM:
        yield "The mesh has the hoop stress too, and the rule checks only the axial stress."
    else:
        yield "The mesh takes the intensity of all the stresses, and the rule the axial one alone."
        if mesh.check == Name.PM_PB and yields:
            yield (
                "The rule lets the junction yield, up to its limit on secondary stress. The mesh "
                "counts that bending as primary, unless a limit analysis settles it."
            )
