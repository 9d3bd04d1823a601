"""The two kinds of result: a column's, and an Abaqus deck's."""

from importlib import import_module
from types import ModuleType
from typing import Any, TypeAlias

# Result or DeckResult. They share most attributes, and `is_deck` says which others a result has.
AnyResult: TypeAlias = Any


def is_deck(result: AnyResult) -> bool:
    return "deck" in result.inputs


def tables_module(result: AnyResult) -> ModuleType:
    """Where this kind's `description` and `tables_of` are."""
    return import_module(f"columnfe.postprocess.tables.{'deck' if is_deck(result) else 'column'}")
