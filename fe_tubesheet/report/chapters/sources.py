"""The sources of a study's methods, and how far each was checked."""

from collections.abc import Iterator

from ...assessment.checks import Name
from ...model.methods import MeshModel
from ...rules.life import fatigue
from ...rules.papers import rcc_mr
from ...rules.registry import RULE_SETS, UNCHECKED
from ...study.running.results import Results

LIMITS = (
    "The limits on Pm, Pm+Pb, the sum of the principal stresses and the range of P+Q follow ASME "
    "VIII-2, as public programs have them. Those of a pressure test are from memory."
)
MESHES = (
    "The finite-element models were checked against closed forms, NAFEMS benchmarks, published "
    "results, CalculiX and NGSolve. The command fe-tubesheet verify reruns those checks."
)
COLUMN = (
    "In a calculation sheet, the column Sources says how many independent sources agree on an "
    'equation. "Memory" has none, and "ours" is statics or our own choice.'
)
BY_CHECK = {
    Name.PM: LIMITS,
    Name.FATIGUE: fatigue.SOURCE,
    Name.COLLAPSE: "Collapse follows ASME VIII-2's limit-load method, from one public source.",
    Name.SHAKEDOWN: "Shakedown is by Melan's theorem, and is no code's own procedure.",
    Name.CREEP_FATIGUE: "Creep-fatigue follows Argonne's program srlife, with the study's curves.",
}
BY_KIND = {
    "double_tubesheet": "Soler, Analysis of closely spaced double tubesheets, ASME, 1977.",
    "condenser_strip": "Soler and Hill, ASME 76-WA/Pwr-1.",
    "bend_test": "Soler and Hill, ASME 76-WA/Pwr-1.",
    "inelastic_cell": "Kasahara, Kawasaki, Wakai and Takasho, SMiRT 19, 2007.",
    "cyclic_plate": "Kasahara, Kawasaki, Wakai and Takasho, SMiRT 19, 2007.",
}
STANDING = (
    "No rule or limit was checked against a standard's own text. The engineer who signs must check "
    "them against their copy."
)


def sources(results: Results) -> Iterator[str]:
    """Yields a paragraph on the source of each method that the study used."""
    models = dict.fromkeys(row.model for row in results.tables.rows)
    rules = [RULE_SETS[name] for name in models if name in RULE_SETS]
    yield from (rule.source for rule in rules)
    if rules:
        yield COLUMN
    if paper := BY_KIND.get(results.study["kind"]):
        yield f"The method is that of {paper}"
    if len(rules) < len(models):
        yield MESHES
    if any(name in list(MeshModel) and MeshModel(name).by_rcc_mr for name in models):
        yield rcc_mr.SOURCE
    with_limits = [check for check in results.tables.checks if check.limit is not None]
    made = {check.check for check in with_limits if check.model not in RULE_SETS}
    yield from (text for name, text in BY_CHECK.items() if name in made)
    if rules or made:
        yield STANDING


def other_assumptions(results: Results) -> list[str]:
    """Returns the saved assumptions, without those that only repeat one of the `sources`."""
    said = {fatigue.SOURCE, rcc_mr.SOURCE, *(f"{r.source} {UNCHECKED}" for r in RULE_SETS.values())}
    return [text for text in results.assumptions if text not in said]
