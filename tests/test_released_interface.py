"""A call that worked in a release still does. `signatures.json` was taken from commit 85887bb.

In it, * marks a keyword-only parameter, and ... a default that is not pinned.
"""

import inspect
import json

import pydantic
import pytest
from samples import ROOT

import fe_tubesheet as ft

RELEASED = json.loads((ROOT / "tests/released/signatures.json").read_text(encoding="utf-8"))
Parameter = inspect.Parameter


def parameters(public):
    if isinstance(public, type) and issubclass(public, pydantic.BaseModel):
        return {
            key: Parameter(
                key, Parameter.KEYWORD_ONLY, default=Parameter.empty if f.is_required() else None
            )
            for key, f in public.model_fields.items()
        }
    return dict(inspect.signature(public).parameters)


@pytest.mark.parametrize("name", RELEASED)
def test_a_released_name_takes_what_it_took(name):
    public = getattr(ft, name)
    assert name in ft.__all__
    if isinstance(public, type) and issubclass(public, Exception):
        assert set(RELEASED[name]) <= {base.__name__ for base in public.__mro__}
        return
    today = parameters(public)
    order = list(today)
    for position, released in enumerate(RELEASED[name]):
        key, _, default = released.removeprefix("*").partition("=")
        parameter = today.pop(key)
        if not released.startswith("*"):
            assert (order[position], parameter.kind) == (key, Parameter.POSITIONAL_OR_KEYWORD)
        if default:
            assert parameter.default is not Parameter.empty
            assert default in ("...", repr(parameter.default))
    assert [key for key, new in today.items() if new.default is Parameter.empty] == []


@pytest.mark.parametrize("name", ft.__all__)
def test_a_public_function_documents_each_argument(name):
    public = getattr(ft, name)
    assert public.__doc__
    if not isinstance(public, type):
        missing = [key for key in parameters(public) if f"{key}:" not in public.__doc__]
        assert missing == []
