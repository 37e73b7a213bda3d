"""The JSON Schema of study files, and the unit of each key in it."""

import functools
from collections.abc import Sequence
from typing import Any

from ..pipeline.records.outcome import Record
from .kinds import KINDS, inputs_of


@functools.cache
def _kind_schema(kind: str) -> Record:
    return inputs_of(kind).model_json_schema()


def _without(schema: Any, *keys: str) -> Any:
    """Returns a schema without these keywords. A property of the same name is kept."""
    if isinstance(schema, list):
        return [_without(entry, *keys) for entry in schema]
    if not isinstance(schema, dict):
        return schema
    return {
        name: {key: _without(entry, *keys) for key, entry in value.items()}
        if name == "properties"
        else _without(value, *keys)
        for name, value in schema.items()
        if name not in keys
    }


def study_schema() -> Record:
    """Returns the JSON Schema of a study file. Only `kind` is required: a sweep may give others."""
    definitions: Record = {}
    branches = []
    for kind in KINDS:
        schema = _without(_kind_schema(kind), "required", "title", "gt", "ge", "lt", "le")
        definitions |= schema.pop("$defs")
        schema["properties"]["sweep"] = {
            "type": "object",
            "description": "Dotted keys, each with a list of values",
        }
        branches.append({"if": {"properties": {"kind": {"const": kind}}}, "then": schema})
    # A material is read from its file before it is validated.
    definitions["Material"]["type"] = ["object", "string"]
    definitions["Material"]["properties"]["file"] = {
        "type": "string",
        "description": "A TOML file of this material, or of many by name",
    }
    return {
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        "title": "An fe-tubesheet study",
        "type": "object",
        "required": ["kind"],
        "properties": {"kind": {"enum": list(KINDS)}},
        "allOf": branches,
        "$defs": definitions,
    }


def unit_of(kind: str, path: Sequence[str | int]) -> str:
    """Returns the unit of the key at `path`, or "" if it has none.

    An entry of a list is given by its index from 0 or by its name, or is left out of the path.
    """
    root = _kind_schema(kind)

    def find(schema: Record, rest: Sequence[str | int]) -> str:
        if "$ref" in schema:
            return find(root["$defs"][schema["$ref"].rpartition("/")[2]], rest)
        if "anyOf" in schema:
            return next(filter(None, (find(option, rest) for option in schema["anyOf"])), "")
        if not rest:
            return schema.get("unit", "")
        if "prefixItems" in schema:
            return find(schema["prefixItems"][rest[0] if isinstance(rest[0], int) else 0], rest[1:])
        if "items" in schema:
            unit = find(schema["items"], rest[1:])
            return unit if isinstance(rest[0], int) else unit or find(schema["items"], rest)
        if isinstance(schema.get("additionalProperties"), dict):  # the keys are the user's names
            return find(schema["additionalProperties"], rest[1:])
        return find(schema.get("properties", {}).get(rest[0], {}), rest[1:])

    return find(root, path)
