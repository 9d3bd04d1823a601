"""The settings of a collapse analysis."""

from typing import Annotated, Any

from pydantic import BeforeValidator, Field

from columnfe.errors import InputError
from columnfe.models.base import Frozen, choose
from columnfe.models.units import Count, Length, Ratio

MAX_MODES = 50


def _mode(value: Any) -> int | str:
    if isinstance(value, str) and not value.strip().isdecimal():
        return choose(value, ("local", "twist"), "kind of mode")
    if (
        isinstance(value, bool)
        or not isinstance(value, int | float | str)
        or float(value) not in range(1, MAX_MODES + 1)
    ):
        raise InputError(f'must be a whole number from 1 to {MAX_MODES}, "local" or "twist", not {value!r}')
    return int(value)


class Imperfection(Frozen):
    """A buckling mode, by its number or as the lowest of its kind. `size` is its largest displacement."""

    mode: Annotated[int | str, BeforeValidator(_mode)]
    size: Length


class CollapseSettings(Frozen):
    """`imperfections` are added to the bow. Without the key, a local or twisting mode is, where one is near.

    The falling path ends at the share `until` of the peak. A `refinement` of 2 halves the increments.
    """

    imperfections: tuple[Imperfection, ...] | None = None
    until: Annotated[Ratio, Field(gt=0, le=1)] = 0.9
    refinement: Annotated[Count, Field(ge=1, le=16)] = 1
