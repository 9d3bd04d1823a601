"""The end restraints: the boundary conditions of the two rigid plates."""

from typing import NamedTuple

# A plate's degrees of freedom: 0-2 translate along x, y and z; 3-5 rotate about them.
_FIXED = (0, 1, 2, 3, 4, 5)
_PINNED = (0, 1, 2, 5)
_PINNED_SLIDING = (0, 1, 5)
_SLIDING = (0, 1, 3, 4, 5)


class Restraint(NamedTuple):
    base: tuple[int, ...]
    top: tuple[int, ...]
    effective_length_factor: float
    has_plates: bool = True

    @property
    def base_turns(self) -> bool:
        return 3 not in self.base

    @property
    def top_turns(self) -> bool:
        return 3 not in self.top


RESTRAINTS = {
    "fixed-free": Restraint(_FIXED, (), 2.0),
    "pinned-pinned": Restraint(_PINNED, _PINNED_SLIDING, 1.0),
    "fixed-pinned": Restraint(_FIXED, _PINNED_SLIDING, 0.6991556596),  # pi over the root of tan x = x
    "fixed-fixed": Restraint(_FIXED, _SLIDING, 0.5),
    "simply-supported": Restraint(_PINNED, _PINNED_SLIDING, 1.0, has_plates=False),
}
