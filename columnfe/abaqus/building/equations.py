"""A deck's *Equation lines, and its ties, as the model's equations."""

from dataclasses import replace

import numpy as np
from scipy import sparse

from columnfe.abaqus.building.dofs import DegreesOfFreedom
from columnfe.abaqus.deck import InputDeck, Terms
from columnfe.arrays import node_dofs
from columnfe.errors import InputError
from columnfe.fem.elimination import Equations
from columnfe.fem.rigid_bodies import along
from columnfe.fem.surfaces.weights import above_drop_tolerance, joined, spread
from columnfe.meshing.mesh import Ties


def equations_as_ties(deck: InputDeck) -> tuple[InputDeck, Ties]:
    """The deck without the equations that make a node follow others alike in x, y and z, and those as ties.

    Decks often write ties in this way, and ties can be merged or swept.
    """
    terms, count = deck.equations, len(deck.nodes)
    nothing = deck, joined([], count)
    if not len(terms.nodes):
        return nothing
    firsts = np.flatnonzero(np.diff(terms.equations, prepend=-1))
    own = firsts[terms.equations]
    is_plain = np.isin(terms.nodes, np.setdiff1d(deck.elements, list(deck.node_axes)))
    is_plain &= (terms.dofs == terms.dofs[own]) & (terms.dofs < 3)
    heads = firsts[np.bincount(terms.equations, ~is_plain) == 0]
    uses = np.bincount(3 * terms.nodes[heads] + terms.dofs[heads], minlength=3 * count).reshape(-1, 3)
    dependent = np.flatnonzero(abs(uses - 1).max(axis=1) == 0)
    taken = np.isin(own, heads) & np.isin(terms.nodes[own], dependent)
    leads = taken & (own != np.arange(len(own)))
    if not leads.any():
        return nothing

    rows = terms.dofs * len(dependent) + np.searchsorted(dependent, terms.nodes[own])
    entries = (-terms.coefficients / terms.coefficients[own])[leads], (rows[leads], terms.nodes[leads])
    stacked = sparse.csr_array(entries, shape=(3 * len(dependent), count))
    weights = stacked[: len(dependent)]
    misfit = abs(weights @ deck.nodes - deck.nodes[dependent]).max() / abs(deck.nodes).max()
    is_exact = max(misfit, abs(weights.sum(axis=1) - 1).max()) <= 1e-11
    if not is_exact or (stacked != sparse.vstack([weights] * 3)).nnz:
        return nothing
    numbers = np.unique(terms.equations[~taken], return_inverse=True)[1]
    others = Terms(numbers, terms.nodes[~taken], terms.dofs[~taken], terms.coefficients[~taken])
    return replace(deck, equations=others), Ties(dependent, weights)


def tie_equations(ties: Ties, dof_map: DegreesOfFreedom) -> Equations:
    count, rows = len(dof_map.moves), np.ones((len(ties.dependent), 1))
    to_triples = spread(dof_map.moves[:, None], np.ones((count, 1)), dof_map.size // 3)
    scalar = (spread(ties.dependent[:, None], rows, count) - ties.weights) @ to_triples
    matrix = sparse.kron(above_drop_tolerance(scalar), sparse.eye_array(3), format="csr")
    return Equations(matrix, np.zeros(matrix.shape[0]), node_dofs(dof_map.moves[ties.dependent]))


def own_equations(deck: InputDeck, dof_map: DegreesOfFreedom) -> Equations:
    terms = deck.equations
    triples, directions = dof_map.locate(terms.nodes, terms.dofs)
    if (lacking := np.flatnonzero(triples < 0)).size:
        raise InputError(
            f"an *Equation uses a rotation of node {deck.node_labels.name(terms.nodes[lacking[0]])}, and a "
            "solid's node has none",
            deck.path.name,
        )
    firsts = np.flatnonzero(np.diff(terms.equations, prepend=-1))
    scaled = terms.coefficients / terms.coefficients[firsts][terms.equations]
    summing = sparse.csr_array((scaled, (terms.equations, np.arange(len(scaled)))))
    preferred = 3 * triples[firsts] + abs(directions[firsts]).argmax(axis=1)
    return Equations(summing @ along(triples, directions, dof_map.size), np.zeros(len(firsts)), preferred)
