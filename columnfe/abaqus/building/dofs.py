"""Where each of a deck's nodes has its degrees of freedom in the model, which counts them in triples."""

import numpy as np

from columnfe.abaqus.building.meshes import DeckMesh
from columnfe.abaqus.deck import Deck
from columnfe.arrays import Floats, Integers
from columnfe.errors import InputError
from columnfe.fem.model import Plate


class DegreesOfFreedom:
    """A node of no element, if any constraint uses it, is a plate with nothing glued to it.

    `moves` and `turns` hold each node's triple of translations and of rotations, or -1 if it has none.
    """

    def __init__(self, deck: Deck, meshed: DeckMesh) -> None:
        self._deck, self.node_count = deck, len(meshed.mesh.nodes)
        self.moves, self.turns = meshed.places.copy(), np.full(len(deck.nodes), -1)
        self.plates: list[Plate] = []
        self.positions = np.where(self.moves[:, None] < 0, deck.nodes, meshed.mesh.nodes[self.moves])
        self.references = [
            self._reference(each.reference, each.surface.nodes, each.name) for each in deck.couplings
        ]
        for coupling, (_, turn) in zip(deck.couplings, self.references, strict=True):
            if (node := coupling.rotation_node) is not None:
                if self.moves[node] >= 0:
                    raise InputError("the rot node is in use elsewhere", str(coupling.place))
                self.moves[node] = turn
        constrained = [deck.equations.nodes, meshed.ties.dependent, meshed.ties.weights.indices]
        constrained += [each.nodes for each in deck.springs]
        nodes = np.unique(np.concatenate([*constrained, *(each.surface.nodes for each in deck.couplings)]))
        for node in nodes[self.moves[nodes] < 0].tolist():
            self._reference(node, nodes, "")

        self._axes = np.array([*deck.node_axes.values(), np.eye(3)])
        self._which_axes = np.full(len(deck.nodes), -1)
        self._which_axes[list(deck.node_axes)] = np.arange(len(deck.node_axes))

    @property
    def size(self) -> int:
        return 3 * self.node_count + 6 * len(self.plates)

    def add_plate(self, name: str, point: Floats, noun: str) -> tuple[int, int]:
        """Gives its two triples."""
        self.plates.append(Plate(name, point, np.zeros(0, dtype=np.int64), noun))
        return self.size // 3 - 2, self.size // 3 - 1

    def _reference(self, node: int | None, followers: Integers, name: str) -> tuple[int, int]:
        if node is None:
            return self.add_plate(repr(name), self.positions[followers].mean(axis=0), "rigid body")
        if self.turns[node] < 0:
            title = f"reference node {self._deck.node_labels.name(node)}"
            move, self.turns[node] = self.add_plate(
                title, self.positions[node], f"of {name!r}" if name else "of an equation or tie"
            )
            if self.moves[node] < 0:
                self.moves[node] = move
        return int(self.moves[node]), int(self.turns[node])

    def locate(self, nodes: Integers, dofs: Integers) -> tuple[Integers, Floats]:
        """The triple, or -1, and the direction of degrees of freedom from 0 to 5 in the nodes' own axes."""
        triples = np.where(dofs < 3, self.moves[nodes], self.turns[nodes])
        directions = self._axes[self._which_axes[nodes], dofs % 3]
        return triples, np.where(abs(directions) < 1e-12, 0, directions)

    def at_nodes(self, values: Floats) -> Floats:
        """(deck nodes, 6) from a (model size,) vector. What a node lacks is zero."""
        triples = np.vstack([values.reshape(-1, 3), np.zeros(3)])
        return np.hstack([triples[self.moves], triples[self.turns]])
