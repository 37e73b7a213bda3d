"""The JSON Schema of study files, and the unit of each key in it."""

import functools
from collections.abc import Sequence
from typing import Any

from ..pipeline.records.outcome import Record
from .kinds import KINDS, inputs_of


@functools.cache
def _of_kind(kind: str) -> Record:
    return inputs_of(kind).model_json_schema()


def _without(schema: Any, *keys: str) -> Any:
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
    """No key is required, for a sweep may give it."""
    definitions: Record = {}
    branches = []
    for kind in KINDS:
        schema = _without(_of_kind(kind), "required", "title", "gt", "ge", "lt", "le")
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
    """Of a key's parts, or "". A list's entry is a place from 0, a name, or left out."""
    root = _of_kind(kind)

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
        if isinstance(schema.get("additionalProperties"), dict):  # by the user's own names
            return find(schema["additionalProperties"], rest[1:])
        return find(schema.get("properties", {}).get(rest[0], {}), rest[1:])

    return find(root, path)
