"""The order in which neighbouring segments are merged."""

from collections import Counter
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from columnfe.arrays import Integers


@dataclass(frozen=True, eq=False, repr=False)
class Merge:
    """Joins two kinds of segment into a new kind, wherever they lie side by side."""

    lower_kind: int
    upper_kind: int
    new_kind: int
    below: Integers  # the plane under each pair,
    shared: Integers  # the plane within it, which is eliminated,
    above: Integers  # and the plane over it


def merge_schedule(layer_kinds: Integers) -> list[Merge]:
    """Merge the commonest pair first, so that N equal layers take about log2 N factorisations."""
    kinds, planes = np.array(layer_kinds), np.arange(len(layer_kinds) + 1)
    merges: list[Merge] = []
    while len(kinds) > 1:
        (lower, upper), _ = Counter(pairwise(kinds.tolist())).most_common(1)[0]
        starts = np.flatnonzero((kinds[:-1] == lower) & (kinds[1:] == upper))
        # Pairs overlap within a run of equal segments: take every second one.
        run_starts = np.maximum.accumulate(np.where(np.diff(starts, prepend=-2) > 1, starts, 0))
        starts = starts[(starts - run_starts) % 2 == 0]
        new_kind = int(layer_kinds.max()) + 1 + len(merges)
        merges.append(Merge(lower, upper, new_kind, planes[starts], planes[starts + 1], planes[starts + 2]))
        kinds[starts] = new_kind
        kinds, planes = np.delete(kinds, starts + 1), np.delete(planes, starts + 1)
    return merges
