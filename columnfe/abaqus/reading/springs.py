"""*Spring on SPRING1 elements: linear springs from nodes to the ground."""

from collections.abc import Collection

import numpy as np

from columnfe.abaqus.deck import GroundSprings
from columnfe.abaqus.faults import Fault, Faults, Unsupported, quoted
from columnfe.abaqus.reading.cards import Card, to_integer
from columnfe.abaqus.reading.scopes import Scope, cards_in


def is_spring(card: Card) -> bool:
    return card.keyword == "ELEMENT" and card.choice("type") == "SPRING1"


def read_springs(scopes: list[Scope], transformed: Collection[int], faults: Faults) -> list[GroundSprings]:
    springs = []
    for scope, card in cards_in(scopes, "Element", "Spring"):
        with faults:
            if is_spring(card):
                springs.append(_springs(card, scope, transformed))
            elif card.keyword == "SPRING" and not _of_set(scope, "Element", card):
                raise Fault("*Spring must name the elset= of an *Element, type=SPRING1", card.place)
    return springs


def _of_set(scope: Scope, keyword: str, card: Card) -> list[Card]:
    card.required("elset")
    named = [each for each in scope.each(keyword) if each.choice("elset") == card.choice("elset")]
    return [each for each in named if keyword == "Spring" or is_spring(each)]


def _springs(elements: Card, scope: Scope, transformed: Collection[int]) -> GroundSprings:
    name, found = elements.get("elset"), _of_set(scope, "Spring", elements)
    if len(found) != 1:
        raise Fault(f"the springs {quoted(name)} need one *Spring, not {len(found)}", elements.place)
    direction, law = found[0].some_rows(2, 2)
    direction.at_most(1)
    if (stiffness := law.numbers(3)[0]) < 0:
        raise Fault("a spring's stiffness cannot be negative", law.place)
    nodes = []
    for row in elements.some_rows():
        row.at_most(2)
        nodes.append(scope.one_node(row.text(1), row.place))
    if any(node in transformed for node in nodes) or not np.allclose(scope.rotation, np.eye(3)):
        raise Unsupported("a spring under a *Transform, or in a rotated instance", elements.place)
    dof = to_integer(direction.text(0), direction.place, "a degree of freedom", 6) - 1
    name = ".".join(filter(None, (scope.name, name)))
    return GroundSprings(name, np.array(nodes), dof, stiffness, elements.place)
