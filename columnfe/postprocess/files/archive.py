"""A whole result in one NumPy .npz file: its arrays, and a JSON tree of all else. Nothing is pickled."""

import json
from collections.abc import Mapping
from dataclasses import fields, is_dataclass
from functools import cache
from pathlib import Path
from types import NoneType, UnionType
from typing import Any, Union, get_args, get_origin, get_type_hints

import numpy as np

_TREE, _ARRAY = "tree", "$array"
_hints = cache(get_type_hints)


def write_archive(path: Path, content: Mapping[str, Any]) -> None:
    arrays: dict[int, tuple[str, Any]] = {}  # by identity, so that a shared array is stored once

    def packed(value: Any) -> Any:
        if isinstance(value, np.ndarray):
            return {_ARRAY: arrays.setdefault(id(value), (f"array_{len(arrays)}", value))[0]}
        if is_dataclass(value):
            return {each.name: packed(getattr(value, each.name)) for each in fields(value)}
        if isinstance(value, Mapping):
            return {key: packed(item) for key, item in value.items()}
        if isinstance(value, tuple | list):
            return [packed(item) for item in value]
        return value.item() if isinstance(value, np.generic) else value

    tree = np.frombuffer(json.dumps(packed(content)).encode(), dtype=np.uint8)
    named: dict[str, Any] = dict([(_TREE, tree), *arrays.values()])
    np.savez(path, **named)


def read_archive(path: Path) -> dict[str, Any]:
    """What was written, with dataclasses as dictionaries and tuples as lists."""
    with path.open("rb") as file, np.load(file, allow_pickle=False) as archive:
        arrays = dict(archive)
    return json.loads(
        arrays[_TREE].tobytes(), object_hook=lambda each: arrays[each[_ARRAY]] if _ARRAY in each else each
    )


def rebuilt(kind: Any, value: Any) -> Any:
    """A value of the annotated `kind`. A field that an earlier version did not have keeps its default."""
    origin, arguments = get_origin(kind) or kind, get_args(kind)
    if not isinstance(value, dict | list) or kind is Any:
        return value
    if origin in (Union, UnionType):
        choices = [each for each in arguments if each is not NoneType]
        return rebuilt(max(choices, key=lambda each: _fit(each, value)), value)
    if hasattr(origin, "__dataclass_fields__"):
        hints = _hints(origin)
        return origin(**{key: rebuilt(hints[key], item) for key, item in dict(value).items() if key in hints})
    if isinstance(value, dict):
        items = {key: rebuilt(arguments[-1] if arguments else Any, item) for key, item in value.items()}
        return origin(items) if issubclass(origin, dict) else items
    if hasattr(origin, "_fields"):
        return origin(*map(rebuilt, _hints(origin).values(), value))
    kinds = (
        arguments if len(arguments) > 1 and ... not in arguments else (arguments or (Any,))[:1] * len(value)
    )
    return (list if origin is list else tuple)(map(rebuilt, kinds, value))


def _fit(kind: Any, value: Any) -> int:
    """How many of the value's keys are fields of `kind`."""
    return sum(each.name in value for each in fields(kind)) if is_dataclass(kind) else 0
