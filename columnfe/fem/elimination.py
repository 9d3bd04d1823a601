"""Elimination of linear equations, whatever way they chain or repeat each other."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from columnfe.arrays import Floats, Integers, Mask, Sparse

# A sum this small beside its terms has cancelled. Mesh coordinates are good to about 1e-11.
_CANCELLED = 1e-8
_USABLE_PIVOT = 0.1


class Contradiction(Exception):
    """The equation with this index cannot hold together with the others."""


@dataclass(frozen=True, eq=False, repr=False)
class Equations:
    """matrix @ u = values. Each is solved, if it can be, for its `preferred` unknown of coefficient 1."""

    matrix: Sparse
    values: Floats
    preferred: Integers


@dataclass(frozen=True, eq=False, repr=False)
class Substitution:
    """u = basis @ u + offset, where the square `basis` has entries only in the columns that are `free`."""

    basis: Sparse
    offset: Floats
    free: Mask

    @staticmethod
    def identity(size: int) -> "Substitution":
        return Substitution(sparse.eye_array(size, format="csr"), np.zeros(size), np.ones(size, dtype=bool))


def eliminate(start: Substitution, equations: Equations, priority: Floats) -> tuple[Substitution, Integers]:
    """Add equations to a substitution. Also gives the unknown each was solved for, or -1 if redundant.

    Each round solves at once a set of equations that do not hold each other's pivots. Where the preferred
    unknown is gone, the pivot is the largest coefficient times the `priority` of its unknown.
    """
    current = start
    solved_for = np.full(len(equations.values), -1)
    waiting: Integers = np.arange(len(equations.values))
    # Random priorities halve a chain in each round; taking them in order would shorten it by one.
    priorities = np.random.default_rng(0).permutation(len(waiting))
    while len(waiting):
        rows, values, waiting = _restate(equations, waiting, current, start)
        if not len(waiting):
            break
        pivots = _choose_pivots(rows, equations.preferred[waiting], priority)
        # Those with their own pivot go first: another's may be small, and would magnify rounding.
        is_own = pivots == equations.preferred[waiting]
        chosen = _independent(rows, pivots, priorities[waiting] + len(priorities) * is_own)
        current = _substitute(current, rows[chosen], values[chosen], pivots[chosen])
        solved_for[waiting[chosen]] = pivots[chosen]
        waiting = waiting[~chosen]
    return current, solved_for


def _restate(
    equations: Equations, waiting: Integers, known: Substitution, start: Substitution
) -> tuple[Sparse, Floats, Integers]:
    """The waiting equations in the free unknowns, without those that already hold."""
    matrix, given = equations.matrix[waiting], equations.values[waiting]
    rows = matrix @ known.basis
    values = given - matrix @ known.offset
    # What has cancelled in an earlier round is rounding, and no measure of its own size.
    term_sizes = abs(matrix) @ np.maximum(abs(known.basis).sum(axis=1), abs(start.basis).sum(axis=1))
    empty = abs(rows) @ np.ones(len(known.free)) <= _CANCELLED * term_sizes
    violated = empty & (
        abs(values) > _CANCELLED * (abs(equations.values).max() + abs(matrix) @ abs(known.offset))
    )
    if violated.any():
        raise Contradiction(int(waiting[violated][0]))
    return rows[~empty], values[~empty], waiting[~empty]


def _choose_pivots(rows: Sparse, preferred: Integers, priority: Floats) -> Integers:
    row_of = np.repeat(np.arange(rows.shape[0]), np.diff(rows.indptr))
    merit = abs(rows.data) * priority[rows.indices]
    merit[(rows.indices == preferred[row_of]) & (abs(rows.data) >= _USABLE_PIVOT)] = np.inf
    best = np.flatnonzero(merit == np.maximum.reduceat(merit, rows.indptr[:-1])[row_of])
    pivots = np.empty(rows.shape[0], dtype=np.int64)
    pivots[row_of[best]] = rows.indices[best]
    return pivots


def _independent(rows: Sparse, pivots: Integers, priorities: Integers) -> Mask:
    """The rows that outrank every row which holds their pivot, or whose pivot they hold."""
    holder, owner = rows[:, pivots].tocoo().coords
    clash = holder != owner
    chosen = np.ones(len(pivots), dtype=bool)
    chosen[np.where(priorities[holder] < priorities[owner], holder, owner)[clash]] = False
    return chosen


def _substitute(known: Substitution, rows: Sparse, values: Floats, pivots: Integers) -> Substitution:
    entries = rows.tocoo()
    is_pivot = entries.col == pivots[entries.row]
    coefficients = entries.data[is_pivot]
    free = known.free.copy()
    free[pivots] = False
    kept, row = np.flatnonzero(free), entries.row[~is_pivot]
    step = sparse.csr_array(
        (
            np.concatenate([np.ones(len(kept)), -entries.data[~is_pivot] / coefficients[row]]),
            (np.concatenate([kept, pivots[row]]), np.concatenate([kept, entries.col[~is_pivot]])),
        ),
        shape=known.basis.shape,
    )
    shift = np.zeros(len(free))
    shift[pivots] = values / coefficients
    return Substitution(known.basis @ step, known.offset + known.basis @ shift, free)
