"""Every rule set, by its name in `analysis.models`. A new one is a module and a line here."""

from typing import TYPE_CHECKING, Literal

from .codes import en13445, tema, uhx, wudt
from .rule_set import RuleSet

RULE_SETS: dict[str, RuleSet] = {
    "en13445": en13445.RULE_SET,
    "wudt": wudt.RULE_SET,
    "uhx": uhx.RULE_SET,
    "tema": tema.RULE_SET,
}
UNCHECKED = "They were not checked against the standard's own text: check them against your copy."

if TYPE_CHECKING:
    RuleName = str
else:
    RuleName = Literal[tuple(RULE_SETS)]
