"""Work that is done once and shared."""

from collections.abc import Callable, Hashable
from functools import cached_property
from typing import Any, TypeVar

Value = TypeVar("Value")


class Caching:
    @cached_property
    def _cache(self) -> dict[Hashable, Any]:
        return {}

    def cached(self, key: Hashable, compute: Callable[[], Value], version: object = None) -> Value:
        """Work that every model on this object can share. Only a key's latest `version` is kept.

        The value must not refer back to the object, whose memory would then wait for the garbage collector.
        """
        if key not in self._cache or self._cache[key][0] != version:
            self._cache.pop(key, None)
            self._cache[key] = version, compute()
        return self._cache[key][1]
