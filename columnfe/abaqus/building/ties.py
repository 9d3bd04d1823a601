"""All of a deck's ties together: each node follows once, and no chain of them closes on itself."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from columnfe.abaqus.building.pairing import Pairing
from columnfe.abaqus.building.swept_pairing import Layers
from columnfe.abaqus.deck import InputDeck, Pair
from columnfe.arrays import Floats, Integers, Mask
from columnfe.errors import InputError
from columnfe.fem.surfaces.weights import chosen, is_single, joined, spread
from columnfe.meshing.mesh import Ties

_SLENDER = 4  # a face's length over its width
_ADJUSTMENTS = 50  # passes along chains of ties


class Tied(NamedTuple):
    ties: Ties  # over the deck's nodes. They may chain, and a node may follow several single nodes
    nodes: Floats  # with the secondary ones in place
    warnings: list[str]


def tie_surfaces(deck: InputDeck, pairs: list[Pair]) -> Tied:
    tying = _Tying(deck)
    pairings = [Pairing(deck, pair, pair.tolerance) for pair in pairs]
    pieces = [tying.add(each) for each in sorted(pairings, key=lambda each: not each.matches)]
    nodes = deck.nodes.copy()
    for _ in range(_ADJUSTMENTS):
        before = nodes.copy()
        for pairing, ties in pieces:
            gaps = ties.weights @ nodes - nodes[ties.dependent]
            moves = pairing.pair.adjust | (np.linalg.norm(gaps, axis=1) <= 2 * pairing.noise)
            nodes[ties.dependent[moves]] += gaps[moves]
        if abs(nodes - before).max() <= 1e-14 * abs(nodes).max():
            break
    finished = []
    for pairing, ties in pieces:
        gaps = nodes[ties.dependent] - ties.weights @ nodes
        gaps[np.linalg.norm(gaps, axis=1) <= 1e-11 * abs(nodes).max()] = 0
        if gaps.any():
            ties = Ties(ties.dependent, ties.weights + pairing.across(ties.dependent, gaps, nodes))
        finished.append(ties)
        moved = np.linalg.norm(nodes - deck.nodes, axis=1)[ties.dependent].max(initial=0)
        if moved > 20 * pairing.noise:
            tying.warn(pairing.pair, f"moves nodes by up to {moved:.3g} onto its main surface")
    return Tied(joined(finished, len(nodes)), nodes, tying.warnings)


class _Tying:
    def __init__(self, deck: InputDeck) -> None:
        self._deck, self._count = deck, len(deck.nodes)
        self._earlier: list[Ties] = []
        self._layers = Layers(deck)
        self._taken, self._follows_several, self._has_twin = np.zeros((3, self._count), dtype=bool)
        self._bodies = np.full(self._count, -1)  # the rigid body or kinematic coupling of each node
        for index, coupling in enumerate(deck.couplings):
            if not coupling.weighting and {0, 1, 2} <= set(coupling.dofs):
                self._bodies[coupling.surface.nodes] = index
        constrained = np.zeros((self._count, 6), dtype=bool)
        for step in deck.steps:
            constrained[step.boundaries.nodes, step.boundaries.dofs] = True
        self._burdens: Integers = constrained[:, :3].sum(axis=1) + 16 * (self._bodies >= 0)
        self.warnings: list[str] = []

    def warn(self, pair: Pair, text: str) -> None:
        self.warnings.append(f"{pair.place}: the tie {pair.name!r} {text}.")

    def add(self, pairing: Pairing) -> tuple[Pairing, Ties]:
        pair, bound = pairing.pair, self._taken | self._has_twin | (self._bodies >= 0)
        if len(pair.main.faces) and _lost(pairing, bound).any() and not pairing.matches:
            swapped = replace(pair, secondary=pair.main, main=pair.secondary)
            other = Pairing(self._deck, swapped, pairing.tolerance)
            if _lost(other, bound).mean() < _lost(pairing, bound).mean():
                pairing = other
        ties = self._ties(pairing, bound)
        self._check_reach(pair, pairing, ties)
        spent = self._taken | self._closing(self._fresh(ties, self._taken, pairing))
        if (spent > self._taken).any():
            ties = self._ties(pairing, bound | spent)
        meets = bool(spent[pairing.pair.secondary.nodes].any())
        if not pairing.matches and _may_lock(self._deck, pairing, meets):
            self.warn(
                pair,
                "joins long eight-node elements of unequal lengths, which can stiffen bending by a tenth or "
                "far more. Use elements of one length, shorter ones, or C3D20R"
                + ("" if meets else ", or name the side with the longer ones first"),
            )
        ties = self._fresh(ties, spent, pairing)
        self._earlier.append(ties)
        self._taken[ties.dependent] = True
        self._has_twin[ties.weights.indices] |= pairing.matches
        self._follows_several[ties.dependent[~is_single(ties)]] = True
        return pairing, ties

    def _ties(self, pairing: Pairing, bound: Mask) -> Ties:
        return self._layers.ties(pairing, bound) or pairing.ties(bound, self._burdens)

    def _check_reach(self, pair: Pair, pairing: Pairing, ties: Ties) -> None:
        total = len(pairing.pair.secondary.nodes)
        reach = f"within {pairing.tolerance:.3g} of {pairing.pair.main.name!r}"
        if not len(ties.dependent):
            raise InputError(
                f"the tie {pair.name!r} ties nothing: no node of {pairing.pair.secondary.name!r} lies "
                f"{reach}. Check the instances' positions, or raise the position tolerance",
                str(pair.place),
            )
        if len(ties.dependent) < total:
            self.warn(
                pair, f"leaves {total - len(ties.dependent):,} of {total:,} nodes loose, as not {reach}"
            )

    def _fresh(self, ties: Ties, spent: Mask, pairing: Pairing) -> Ties:
        """Without what is said already. To say it again in other weights would stiffen the main surface."""
        rows = ties.dependent
        repeats = spent[rows] & (self._follows_several[rows] | ~is_single(ties))
        needed = np.isin(rows, pairing.faces[_lost(pairing, spent)])  # or nothing would hold these faces
        return chosen(ties, (needed | ~repeats) & ~self._within_one_body(ties, pairing))

    def _within_one_body(self, ties: Ties, pairing: Pairing) -> Mask:
        """Ties that a rigid body makes needless, and that are not exact enough to be harmless."""
        entries = ties.weights.tocoo()
        own = self._bodies[ties.dependent[entries.row]]
        is_outside = (own < 0) | (self._bodies[entries.col] != own)
        outside = np.bincount(entries.row, abs(entries.data) * is_outside, len(ties.dependent))
        gaps = np.linalg.norm(ties.weights @ self._deck.nodes - self._deck.nodes[ties.dependent], axis=1)
        return (outside < 1e-2) & ((outside > 0) | ~(pairing.pair.adjust | (gaps <= pairing.noise)))

    def _closing(self, ties: Ties) -> Mask:
        """The nodes that would come to follow themselves, as where three parts are tied in a ring."""
        every = joined([*self._earlier, ties], self._count)
        owners = spread(every.dependent[:, None], np.ones((len(every.dependent), 1)), self._count)
        rings = connected_components(sparse.csr_array(owners.T @ abs(every.weights)), connection="strong")[1]
        several = self._follows_several.copy()
        several[ties.dependent[~is_single(ties)]] = True
        closing = (np.bincount(rings) > 1)[rings] & (np.bincount(rings, several) > 0)[rings]
        self._follows_several |= closing
        return closing


def _lost(pairing: Pairing, bound: Mask) -> Mask:
    """The secondary faces that have no node left to tie."""
    return np.count_nonzero(~bound[pairing.faces] & (pairing.faces >= 0), axis=1) == 0


def _may_lock(deck: InputDeck, pairing: Pairing, meets_others: bool) -> bool:
    """A long linear face stays straight as the member bends, and so must the shorter ones that follow it.

    Longer ones follow it only on average, which is harmless unless other ties hold them as well.
    """
    faces, natural = pairing.opposite()
    if not len(faces) or not len(pairing.faces):
        return False
    sides, own = (
        np.linalg.norm(deck.nodes[each[:, :2]] - deck.nodes[each[:, 1:3]], axis=2)
        for each in (faces, pairing.faces)
    )
    is_long = (faces[:, 4] < 0) & (sides.max(axis=1) > _SLENDER * sides.min(axis=1))
    is_between = abs(natural[np.arange(len(faces)), sides.argmax(axis=1)]) < 0.95
    is_shorter = np.median(own.max(axis=1)) < 1.05 * np.median(sides.max(axis=1))
    return bool((is_long & is_between).mean() > 0.2 and (is_shorter or meets_others))
