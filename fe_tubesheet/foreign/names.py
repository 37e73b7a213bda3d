"""The meanings of other programs' names for columns and arrays.

The patterns are matched against a name in lower case, without spaces, hyphens or underscores.
"""

import re
from collections.abc import Collection, Mapping, Sequence

from ..errors import InputError
from ..files.tables import name_and_unit

_AXES = {"1": "x", "2": "y", "3": "z"}
_ASTER_FIELD = r".*si(?:gm|ef)(?:noeu|elno|elga)"
_TENSOR = rf"s|sig(?:ma)?|(?!.*(?:princ|dev|back|mises|error)).*stress(?:es)?|{_ASTER_FIELD}"
COMSOL_PHYSICS = r"(?:comp\d+\.)?solid\d*\."
_PREFIX = (
    rf"(?:normal|shear|cauchy|node)?(?:s|sig|sigma|σ|stress|tau|τ)|{_ASTER_FIELD}"
    rf"|{COMSOL_PHYSICS}s(?:gp)?|stresstensor(?:,gausspointevaluation)?"
)
_COMPONENT = re.compile(
    rf"(?:(?:{_PREFIX})[.:,]?)?(?:s|si|sig|σ)?([xyz]{{1,2}}|[123]{{2}})(?:component)?(?:@.*)?"
)
_SHEAR = re.compile(r"(?:t|shear)(xy|yx|yz|zy|xz|zx|12|21|23|32|13|31)")  # Tx may be a traction
_NUMBERED = re.compile(rf"(?:{_TENSOR}):?(\d|10)")
_MISES = re.compile(rf"(?:s[.:]?|stress|{COMSOL_PHYSICS})?(?:von)?mises(?:stress|gp)?|seqv|vmis")
_POSITIONS = {
    "s": r"s|pos(ition)?|(true|path)?dist(ance)?(alongpath)?|(arc|path)?length|path|depth|absccurv"
    r"|cln\d+x",
    "r": r"r|radius",
    "x": r"xg?|x(coord(inate)?|location)|points?:?[0x]|(coord\.?)?coord?[1x]",
    "y": r"yg?|y(coord(inate)?|location)|points?:?[1y]|(coord\.?)?coord?[2y]",
    "z": r"zg?|z(coord(inate)?|location)|points?:?[2z]|(coord\.?)?coord?[3z]",
    "valid": r"vtkvalidpointmask",
}
_LABEL = re.compile(r"(node|element)(label|number|no\.?|id)?|noeud")
_STATE = re.compile(
    r"inst|numeordre|numemode|freq|nomcham|nomcas|resu|intitule"
    r"|(step)?time|(load|sub|time)?step(name)?|frame|increment|(load)?case|(path|line|scl)(name|id)"
)
_NO_COMPONENT = re.compile(
    r"mises|tresca|princ|eqv|equiv|intensity|sint|sieq|magnitude|max|min|press|strain|epsi|disp"
    r"|depl|temp|force|error|node|noeud|element|label|material|intitule|ordre|nomcham|^vtk"
    r"|^(row|intpt|note|resu|inst|time|step|frame|odb|section|part|s[123]$)|\.sp[123]"
    r"|^(u|rf|[lpn]?e|ee|ep(el|pl|to|th)?|eps)([.:].*|[xyz\d]*)$"
)
_SURELY_A_COMPONENT = re.compile(
    r"(?!.*(strain|disp|force)).*(hoop|radial|axial(?!ity)|merid|circumf|tangent|longitud)"
    r"|(s|sig|sigma|stress|tau)[.:]?s?([123]{2}|[xyz]{2})"
)
_LIKE_A_COMPONENT = re.compile(r"shear|^(tau|sig|σ|τ)|^(s|t|stress)[.:]?([rtθhz]{2}|[rtθh])$")
IGNORE = "ignore"


def normalise_name(name: str) -> str:
    """Returns the name in lower case, without spaces, hyphens or underscores."""
    return re.sub(r"[\s_-]+", "", name.lower())


def without_unit(heading: str) -> str:
    """Returns a heading's name without its unit, in the form that the table reader uses."""
    return name_and_unit(heading)[0]


def component(name: str, bare: bool = False) -> str | None:
    """Returns the stress component that a name stands for, such as "xy", or else None.

    Names such as "x" and "12" count as stresses only if `bare` is set.
    """
    found = _COMPONENT.fullmatch(name) or _SHEAR.fullmatch(name)
    if found is None:
        return None
    if found.start(1) == 0 and not (bare or re.fullmatch("[xyz]{2}", found[1])):
        return None
    axes = sorted(_AXES.get(axis, axis) for axis in found[1])
    return "".join(axes) if len(axes) == 2 else 2 * axes[0]


def is_tensor(name: str) -> bool:
    """Whether a name is that of a whole stress tensor."""
    return bool(re.fullmatch(_TENSOR, name))


def is_label(name: str) -> bool:
    """Whether a name heads a column of node or element numbers."""
    return bool(_LABEL.fullmatch(name))


def is_state(name: str) -> bool:
    """Whether a name heads a column that says which result, or which path, a row belongs to."""
    return bool(_STATE.fullmatch(name))


def _meaning(name: str) -> str | None:
    for place, rule in _POSITIONS.items():
        if re.fullmatch(rule, name):
            return place
    if _MISES.fullmatch(name):
        return f"mises {name}"  # a table may have several
    numbered = _NUMBERED.fullmatch(name)
    return component(name) or (numbered[1] if numbered else None)


class Vocabulary:
    """The known names of columns and arrays, with the user's --field and --rename applied."""

    def __init__(self, field: str | None, rename: Mapping[str, str]) -> None:
        self._field = normalise_name(field or "")
        self._renamed = {without_unit(old): normalise_name(new) for old, new in rename.items()}
        self._renamed |= {normalise_name(old): normalise_name(new) for old, new in rename.items()}
        self._assumed: Mapping[str, str] = {}
        self._to_find = list(rename)
        self._seen: set[str] = set()
        for old, new in rename.items():
            if normalise_name(new) != IGNORE and _meaning(normalise_name(new)) is None:
                raise InputError(
                    f'--rename: "{old}" cannot become "{new}". Choose from s, r, x, y, z, '
                    f"sxx, syy, szz, sxy, syz, sxz and {IGNORE}."
                )

    def meaning(self, name: str) -> str | None:
        """Returns what a name stands for, or None if it is unknown.

        That is a position ("s", "x"), a component ("xy") or a component's number ("3").
        """
        if name in self._renamed:
            self._seen.add(name)
            return _meaning(self._renamed[name])
        assumed = (new for rule, new in self._assumed.items() if re.fullmatch(rule, name))
        meaning = _meaning(next(assumed, name))
        if not self._field or meaning in _POSITIONS:
            return meaning
        if not name.startswith(self._field):
            return None
        return meaning or _meaning("s" + name.removeprefix(self._field))

    def assume(self, names: Mapping[str, str]) -> bool:
        """Adopts one program's names, given as patterns, and returns whether it did.

        They are not adopted if the user has named any column.
        """
        if set(self._renamed.values()) - {IGNORE}:
            return False
        self._assumed = names
        return True

    def is_renamed(self, name: str) -> bool:
        return name in self._renamed

    def require_all_found(self, source: str) -> None:
        """Raises an InputError if the file that was read lacks a name given to --rename.

        A misspelt name would otherwise leave a stress out.
        """
        for old in self._to_find:
            if not {normalise_name(old), without_unit(old)} & self._seen:
                raise InputError(f'{source}: has no "{old}" for --rename.')

    def unrecognised(
        self, source: str, unused: Sequence[str], missing: Collection[str]
    ) -> list[str]:
        """Returns the unused names that may be a missing component.

        Raises an InputError if one is named like a component, since taking that as 0 is unsafe.
        """
        doubtful = []
        for written in unused if missing else ():
            name = without_unit(written)
            if name in self._renamed or (self._field and _meaning(name)):
                continue
            is_stress = bool(_SURELY_A_COMPONENT.match(name))
            if not is_stress and (_NO_COMPONENT.search(name) or is_state(name) or _meaning(name)):
                continue
            ending = re.search(r"([xyz]{2}|[123]{2})$", name)
            ends_like_one = ending is not None and component("s" + ending[1]) in missing
            if is_stress or ends_like_one or _LIKE_A_COMPONENT.search(name):
                raise InputError(
                    f'{source}: "{written}" looks like a stress, but its component is not '
                    f"recognised, and the file has no {', '.join(missing)}. Name the component, "
                    f'as in --rename "{written}=szz" if it is zz, or leave it out with '
                    f'--rename "{written}={IGNORE}".'
                )
            doubtful.append(written)
        return doubtful
