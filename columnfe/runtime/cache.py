"""Work that is done once and shared."""

from collections.abc import Callable, Hashable
from functools import cached_property
from typing import Any, TypeVar

Value = TypeVar("Value")


class Remembering:
    @cached_property
    def _memory(self) -> dict[Hashable, Any]:
        return {}

    def remembered(self, key: Hashable, compute: Callable[[], Value], version: object = None) -> Value:
        """Work that every model on this object can share. Only a key's latest `version` is kept.

        The value must not refer back to the object, whose memory would then wait for the garbage collector.
        """
        if key not in self._memory or self._memory[key][0] != version:
            self._memory.pop(key, None)
            self._memory[key] = version, compute()
        return self._memory[key][1]
