"""The category of limits for each load case, and the cases that the assessment adds."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum, auto

import numpy as np

from ...model.loading.loads import BoltedCase, LoadCase
from ...model.tubesheet import Tubesheet
from ...rules.shared.gasket import bolt_load, bolt_load_is_known, bolts_bend_plate

BOLT_UP = "bolt-up"


class Category(Enum):
    """The kind of load case, which selects the limits that apply."""

    DESIGN = auto()
    OPERATING = auto()
    TEST = auto()
    BOLT_UP = auto()


@dataclass(frozen=True)
class AssessedLoadCase:
    """A load case with its category and its design temperature [°C]."""

    case: LoadCase
    category: Category
    design_temperature: float | None  # or the case's own hottest, if that is more
    covered: bool = False  # whether design cases bound this operating case's pressures
    listed: bool = True  # False if the assessment added it

    @property
    def as_design(self) -> bool:
        """Whether its pressures must meet the allowables at the design temperature."""
        untyped = self.category is Category.OPERATING and self.case.type is None
        return self.category is Category.DESIGN or untyped

    @property
    def needs_primary_checks(self) -> bool:
        return self.category is not Category.OPERATING or (self.as_design and not self.covered)


def hottest(cases: Sequence[LoadCase]) -> float | None:
    return max((value for case in cases for value in case.temperatures), default=None)


def _category(case: LoadCase) -> Category:
    if case.type == "test":
        return Category.TEST
    return Category.OPERATING if case.operating else Category.DESIGN


def listed_cases(
    cases: Sequence[LoadCase], design_temperature: float | None = None
) -> list[AssessedLoadCase]:
    """Returns the study's own load cases, each with its category and design temperature.

    The design temperature [°C] defaults to the highest that any case gives.
    """
    if design_temperature is None:
        design_temperature = hottest(cases)
    design_cases = [case for case in cases if _category(case) is Category.DESIGN]
    assessed_cases = []
    for case in cases:
        highest = hottest([case])
        if highest is not None and design_temperature is not None and highest > design_temperature:
            # The design cases were judged at a lower temperature, and say nothing of this one.
            assessed_cases.append(
                AssessedLoadCase(case, _category(case), highest, covered=not any(case.pressures))
            )
        else:
            covered = is_bounded(case, design_cases)
            assessed_cases.append(
                AssessedLoadCase(case, _category(case), design_temperature, covered)
            )
    return assessed_cases


def is_bounded(case: LoadCase, others: Sequence[LoadCase]) -> bool:
    """Whether the case's pressures lie between those of the others and no load.

    Its stresses then do too. Higher pressures on both sides are not enough: they may cancel.
    """
    # The plain answers spare a short run the import.
    if any(case.pressures == other.pressures for other in others):
        return True
    if not others:
        return not any(case.pressures)
    from scipy.optimize import nnls

    size = max(map(abs, case.pressures)) or 1.0
    corners = np.array([(0.0, 0.0, 0.0), *(other.pressures for other in others)]) / size
    # Shares of the corners that add up to one, and give the case's pressures.
    wanted = np.append(np.divide(case.pressures, size), 1)
    _, missed = nnls(np.vstack([corners.T, np.ones(len(corners))]), wanted)
    return bool(missed < 1e-6)


def with_free_name(case: LoadCase, assessed_cases: Sequence[AssessedLoadCase]) -> LoadCase:
    """Returns the case under a name that none of the assessed cases has."""
    name, taken = case.name, {assessed_case.case.name for assessed_case in assessed_cases}
    while name in taken:
        name += " (added)"
    return case.model_copy(update={"name": name})


def design_bolt_load(sheet: Tubesheet, assessed_cases: Sequence[AssessedLoadCase]) -> float:
    """Returns the design bolt load W [N], or 0 if it is not known.

    Bolts are tightened once, for the case in service that needs the most.
    """
    if not bolt_load_is_known(sheet):
        return 0.0
    in_service = [
        assessed_case.case
        for assessed_case in assessed_cases
        if assessed_case.category is not Category.TEST
    ]
    return max(bolt_load(sheet, case) for case in (LoadCase(name=BOLT_UP), *in_service))


def bolted_cases(
    sheet: Tubesheet, assessed_cases: Sequence[AssessedLoadCase]
) -> list[AssessedLoadCase]:
    """Returns the cases to add if the bolts bend the plate.

    They are bolt-up, and a fully bolted copy of each design case that needs less than the full bolt
    load.
    """
    if not (bolts_bend_plate(sheet) and bolt_load_is_known(sheet)):
        return []
    full = design_bolt_load(sheet, assessed_cases)

    def bolted(name: str, pressures: tuple[float, float, float]) -> LoadCase:
        tube_side, shell_side, holes = pressures
        # A name that grows may be longer than a study's can be, so it is not validated.
        case = BoltedCase.model_construct(
            name=name,
            tube_side_pressure=tube_side,
            shell_side_pressure=shell_side,
            hole_pressure=holes,
            bolt_load=full,
        )
        return with_free_name(case, assessed_cases)

    added = [
        AssessedLoadCase(bolted(BOLT_UP, (0.0, 0.0, 0.0)), Category.BOLT_UP, None, listed=False)
    ]
    for assessed_case in assessed_cases:
        in_service = assessed_case.category is not Category.TEST
        if (
            in_service
            and assessed_case.needs_primary_checks
            and bolt_load(sheet, assessed_case.case) < full
        ):
            case = bolted(f"{assessed_case.case.name}, fully bolted", assessed_case.case.pressures)
            added.append(
                AssessedLoadCase(
                    case, Category.DESIGN, assessed_case.design_temperature, listed=False
                )
            )
    return added
