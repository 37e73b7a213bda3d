"""The assumptions of a `tubesheet` study, as sentences for the report."""

from collections.abc import Iterator

from ...assessment.basis.allowables import metal_parts
from ...assessment.basis.assessment_inputs import AssessmentInputs
from ...assessment.basis.load_cases import Category
from ...errors import warn
from ...model.input.table import listed
from ...model.materials.fatigue import NO_LOAD, occurrences
from ...model.perforation.layout_notes import layout_assumptions
from ...model.vessel.corrosion import new
from ...model.vessel.pass_grooves import pass_grooves
from ...model.vessel.tube_credit import wall_share
from ...rules.life import fatigue
from ...rules.papers import rcc_mr
from ...rules.registry import RULE_SETS, UNCHECKED

SUPPORTS = {
    "channel_end": "The channel's far end is held axially, and is free radially.",
    "shell_end": "The shell's far end is held axially, and is free radially.",
    "channel_gasket": "The channel's gasket holds the plate axially.",
    "shell_gasket": "The shell's gasket holds the plate axially.",
    "simply_supported_edge": "The plate's edge is held axially, and is free to turn.",
    "clamped_edge": "The plate's edge is held in every direction.",
    "none": "The vessel's loads balance, and deflection is from the plate's edge.",
}


def assumptions(inputs: AssessmentInputs, rules: list[str]) -> list[str]:
    """Returns the assumptions of a sheet's models and code rules, and warns of unused inputs."""
    notes = []
    for rule in (RULE_SETS[name] for name in rules):
        notes += [
            f"{rule.source} {UNCHECKED}",
            *rule.assumptions(inputs.sheet, inputs.rule_options),
        ]
    notes += layout_assumptions(inputs.sheet.holes, inputs.sheet.drilling)
    if inputs.meshed:
        notes += _mesh_assumptions(inputs)
    if inputs.cycles:
        notes += _cycle_assumptions(inputs)
    if len(inputs.conditions) > 1:
        notes.append(
            "The rows and the fields are of the corroded vessel. The checks have it new too."
        )
    _warn_of_uncredited(inputs)
    return [*notes, *_temperature_assumptions(inputs), *_pass_assumptions(inputs)]


def _cycle_assumptions(inputs: AssessmentInputs) -> Iterator[str]:
    sheet, counted = inputs.sheet, occurrences(inputs.cycles)
    yield fatigue.SOURCE
    if left_out := [f'"{case.name}"' for case in inputs.cases if case.name not in counted]:
        yield f"Fatigue and ratcheting leave out what is in no cycle: {listed(left_out)}."
    if NO_LOAD in counted and any(
        assessed_case.category is Category.BOLT_UP for assessed_case in inputs.assessed_cases
    ):
        yield 'In a cycle, the bolts stay tight under "no load".'
    one_way = [
        f'"{case.name}"'
        for case in inputs.cases
        if case.name in counted and any(h[0][1] != h[-1][1] for h in case.fluids.values())
    ]
    if one_way:
        yield (
            f"The fluids end at other temperatures than they start in {listed(one_way)}. A change "
            "that no transient describes, such as the way back, is taken as too slow to matter."
        )
    if sheet.tubes and sheet.tubes.credit_wall:
        yield (
            "A tube's wall earns no credit in fatigue: Kf at the holes includes the ratio of the "
            "meshed ligament's width to the drilled one's."
        )
    if sheet.plate.groove and sheet.material.fatigue:
        yield (
            "A pass groove's sharp corners take the linearised stress under the groove, with "
            f"Kf = {sheet.material.fatigue.groove_factor:g} (fatigue.groove_factor)."
        )
    metals = [sheet.metal_of(part).fatigue for part in ("plate", *sheet.cylinders)]
    for divisor in sorted({fatigue.master_divisor(f) for f in metals if f and f.master_curve}):
        yield (
            f"On the master curve, a weld's life is divided by fE = {divisor:g} "
            "(fatigue.environment_factor), and fMT comes from the modulus in the hotter state."
        )
    for name in sheet.cylinders:
        given = sheet.metal_of(name).fatigue
        if sheet.sharp_corners(name) and given and not (given.weld_factor or given.master_curve):
            yield (
                f"The {name}'s sharp junction is taken as a weld that is not examined, with Kf = "
                f"{fatigue.UNEXAMINED_WELD:g}. Give fatigue.weld_factor, or its fillets."
            )


def _temperature_assumptions(inputs: AssessmentInputs) -> Iterator[str]:
    is_assumed = inputs.design_temperature is not None and not inputs.has_design_temperature
    if inputs.asks_for_verdict and is_assumed:
        yield (
            "With no design.temperature, the design cases' allowables are at the hottest "
            "temperature that the study gives."
        )


def _warn_of_uncredited(inputs: AssessmentInputs) -> None:
    """Warns of inputs that no model uses, where that is conservative or changes nothing."""
    sheet = inputs.sheet
    if (
        inputs.meshed
        and sheet.plate.untubed_area
        and not (sheet.drilling.lanes or sheet.drilling.holes)
    ):
        warn(
            "Only the code rules use plate.untubed_area. "
            "Give drilling.lanes for the finite-element models."
        )
    added = [
        f"{name}.{key}"
        for name, side in sheet.cylinders.items()
        for key in ("fillet_radius", "outer_fillet_radius", "hub")
        if getattr(side, key)
    ]
    if added and not inputs.meshed:
        warn(f"The code rules take no credit for {listed(added)}. Add a finite-element model.")
    sharp = [name for name in sheet.cylinders if sheet.sharp_corners(name)]
    if sharp and inputs.meshed and inputs.options.limits.peak:
        warn(
            f"The {sharp[0]} has a sharp corner, whose stress has no bound, so "
            "analysis.limits.peak is not checked there. A fillet would give it a peak."
        )
    tabled = [part for part in metal_parts(sheet) if sheet.metal_of(part).varies("design_stress")]
    if tabled and all(
        assessed_case.design_temperature is None for assessed_case in inputs.assessed_cases
    ):
        warn(
            f"The study gives no temperature, so {sheet.material_key(tabled[0])}.by_temperature is "
            "not used. Give design.temperature."
        )


def _mesh_assumptions(inputs: AssessmentInputs) -> Iterator[str]:
    sheet, options = inputs.sheet, inputs.options
    yield SUPPORTS[sheet.support.at]
    yield (
        "A side's pressure acts on the metal of that "
        "face inside its bore or gasket, and on that bore."
    )
    if sheet.exchanger is None:
        yield "Tubes add neither stiffness nor load."
    elif sheet.has_straight_tubes:
        reach = "between the two sheets" if inputs.other_end else "to a plane of symmetry midway"
        yield (
            f"Tubes are axial springs {reach}, with Poisson and thermal "
            "effects. Buckling has UHX's safety factor, or else one from 1.25 to 2."
        )
        if sheet.metal_of("tubes").first_yield is None:
            yield (
                "The tubes have no yield_stress. Their buckling_margin is Euler's, which is too "
                "high for a short span, and their check takes the design stress for it."
            )
    else:
        yield "Each U-tube pulls on its hole with its bend's thrust."
    from_fluids = any(case.fluids and not case.given_tube_temperatures for case in inputs.cases)
    if sheet.has_straight_tubes and from_fluids and sheet.tube_side_share is not None:
        yield (
            f"With no tube_temperature, the tubes take {sheet.tube_side_share:.0%} of the tube "
            "side's fluid temperature and the rest of the shell side's, as films.holes and "
            "films.shell_face give them. They follow the fluids at once."
        )
    if len(sheet.cylinders) < len(sheet.sides):
        yield (
            "A gasket and its bolts are rings of even load, with no stiffness, so the plate's "
            "bending does not change the bolt load."
        )
    if sharp := [
        f"the {name} {corner}" for name in sheet.cylinders for corner in sheet.sharp_corners(name)
    ]:
        yield f"A sharp corner has no peak stress, and none is given for {listed(sharp)}."
    if sheet.is_shaped:
        yield (
            "A fillet is of the plate's metal, and at its temperature, as far as the farther toe. "
            "The junction's lines stand at the toes."
        )
    if pass_grooves(new(sheet)):
        yield (
            "The 3D models have a pass groove along the middle of each lane, with the tube side's "
            "pressure in it and no partition. An axisymmetric model has none."
        )
    elif sheet.plate.groove:
        yield "The finite-element models have no groove."
    if sheet.cladding:
        yield (
            "The base metal alone carries the primary stress. The cladding is in the deflection, "
            "P+Q and the peaks, and its own stress and its bond are not checked."
        )
    if sheet.tubes and sheet.tubes.credit_wall:
        yield (
            f"The finite-element models count {wall_share(sheet):.0%} of each tube's wall as "
            "plate, as the codes do through d*, so their holes are smaller than the drilled ones."
        )
    elif sheet.tubes and sheet.tubes.expanded_length:
        yield "Without tubes.credit_wall, the finite-element models do not count the tubes' walls."
    if sheet.exchanger and sheet.tubes:
        given = "half their longest span" if sheet.tubes.span else "the shortest plausible span"
        given = "tubes.first_span" if sheet.tubes.first_span else given
        yield f"The plate's turn bends the tubes, which are taken as clamped at {given}."
    bent = "has a" if options.through_thickness_bending else "has no"
    yield (
        f"Intensities are by {options.intensity.title()}, from linearised tensors. "
        f"Through-thickness stress {bent} bending part."
    )
    yield (
        "Pressure and bolt loads give primary stress, and heat secondary. A cylinder's bending "
        f"at the plate counts as {options.junction_bending}."
    )
    if any(model.by_rcc_mr for model in inputs.meshed):
        curve = "the study's own" if sheet.effective.biaxiality else "computed from the cell"
        yield rcc_mr.SOURCE
        yield (
            f"RCC-MR's multiplier K is {curve}. Its Pm+Pb is the largest in-plane stress whichever "
            "intensity is chosen. Its check takes the modified rule's where that is larger."
        )


def _pass_assumptions(inputs: AssessmentInputs) -> Iterator[str]:
    sheet = inputs.sheet
    cases = [case for case in inputs.cases if case.passes_differ]
    if not (cases and any(model.has_real_holes for model in inputs.meshed)):
        return
    yield (
        "Each pass's fluid wets its holes, and the tube-side face and the channel's bore up to "
        "the middle of each lane. The partition plates are not modelled: they carry no load, "
        "conduct no heat and are not checked."
    )
    if "channel" in sheet.cylinders:
        yield (
            "The channel has no flange or cover to keep its far end round as the passes heat it "
            "unequally. The stress that a flange would cause there, and its leakage, are not "
            "checked."
        )
    if sheet.exchanger == "u_tube":
        yield (
            "A U-tube's bend takes up the unequal growth of its two legs, so they put no thermal "
            "load on the plate. The stress that this causes in the bend is not checked."
        )
    if sheet.has_straight_tubes:
        yield (
            "Each half of a pass's tubes is between the shell's fluid and that pass's at "
            "its own tubesheet, unless pass_tube_temperatures is given. The far tubesheet has the "
            "same passes, equally hot unless a load case's rear says otherwise."
        )
    if sheet.has_straight_tubes and sheet.exchanger != "fixed":
        yield (
            "The floating tubesheet is free to tilt as the passes grow unequally. A guide or a "
            "packing that stops it would load the tubes more."
        )
