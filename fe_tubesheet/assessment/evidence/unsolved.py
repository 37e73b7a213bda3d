"""Load cases that a tubesheet needs, and that one of its meshes was not solved for."""

from collections.abc import Iterator, Mapping, Sequence

from ...model.vessel.corrosion import Condition
from ..basis.assessment_inputs import AssessmentInputs
from ..checks import Check, Name, Need, not_assessed

REASON = "This mesh was not solved for it. Pass all of required_cases() to one call of solve()."


def unsolved_cases(
    inputs: AssessmentInputs, solved: Mapping[str, Sequence[tuple[Condition, set[str]]]]
) -> Iterator[Check]:
    """Yields an open check for each. `solved` has each model's solutions, by their cases' names.

    One solution must have all the cases of a condition, since the range of P+Q is between them.
    """
    for model, solutions in solved.items():
        for condition in inputs.conditions:
            fullest = max(
                (names for at, names in solutions if at == condition), key=len, default=()
            )
            for assessed in inputs.assessed_cases:
                if assessed.case.name not in fullest:
                    need = Need(Name.UNSOLVED, "plate", assessed.case.name, condition)
                    yield not_assessed(need, REASON, model)
