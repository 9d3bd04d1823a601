"""Local axes: *Orientation, its *Distribution, and *Transform."""

import numpy as np

from columnfe.abaqus.deck import Orientation
from columnfe.abaqus.faults import Fault, Faults, Place, Unsupported, quoted
from columnfe.abaqus.reading.cards import Card, Row, to_integer
from columnfe.abaqus.reading.scopes import Scope, cards_in
from columnfe.arrays import Floats, Integers, position_text


def read_orientation(
    card: Card, scopes: tuple[Scope, Scope], nodes: Floats, elements: Integers | None = None
) -> Orientation:
    """The orientation that a card names, in its own scope or else the model's. It rotates with its scope."""
    name = card.get("orientation")
    scope, key = scopes[0].home(name)
    if scope.named("Orientation", key) is None:
        scope, key = scopes[1], name
    defining = scope.defining("Orientation", key, card.place)
    first, *further = defining.some_rows(1, 2)

    def values(row: Row, index: int, width: int) -> Floats | None:
        distribution = scope.named("Distribution", row.text(index))
        if distribution is None:
            return None
        if elements is None:
            raise Unsupported("a coupling's orientation cannot come from a distribution", card.place)
        return _distributed(distribution, scope, elements, width)

    if defining.choice("definition") == "NODES":
        given = [nodes[scope.one_node(each, first.place)] for each in first.fields[:3]]
        points = np.array([*given, scope.shift, scope.shift][:3])[None]
    elif (spread := values(first, 0, 6)) is not None:
        points = scope.placed(np.pad(spread, ((0, 0), (0, 3))).reshape(-1, 3, 3))
    else:
        points = scope.placed(np.reshape(first.numbers(9), (1, 3, 3)))
    axis = 0
    angles: Floats = np.zeros(1)
    for row in further:
        row.at_most(2)
        axis = to_integer(row.text(0) or "1", row.place, "an axis", 3) - 1
        spread = values(row, 1, 1)
        angles = np.array([row.number(1, 0.0)]) if spread is None else spread[:, 0]
    return Orientation(
        defining.choice("system", "RECTANGULAR"), points, axis, np.radians(angles), defining.place
    )


def _distributed(card: Card, scope: Scope, elements: Integers, width: int) -> Floats:
    """(elements, width). A line without a label is the default."""
    family = scope.families["element"]
    default, given = np.full(width, np.nan), []
    members: list[Integers] = [np.zeros(0, dtype=np.int64)]
    for row in card.rows():
        if row.text(0):
            members.append(scope.find("element", row.text(0), row.place))
            given.append(row.numbers(width, start=1))
        else:
            default = np.array(row.numbers(width, start=1))
    listed = np.concatenate(members)
    lines = np.full(max(listed.max(initial=0), elements.max()) + 1, -1)
    lines[listed] = np.repeat(np.arange(len(given)), [len(each) for each in members[1:]])
    values = np.vstack([*given, default])[lines[elements]]
    if np.isnan(values).any():
        index = elements[np.isnan(values[:, 0])][0] - family.first
        which = f"element {family.labels[index]}" if 0 <= index < len(family.labels) else "some elements"
        raise Fault(f"the distribution {quoted(card.get('name'))} has no value for {which}", card.place)
    return values


def is_uniform(orientation: Orientation) -> bool:
    return orientation.system != "CYLINDRICAL" and len(orientation.points) == len(orientation.angles) == 1


def axes_at(orientation: Orientation, positions: Floats, members: Integers | None = None) -> Floats:
    """(elements, points, 3, 3) rows at (elements, points, 3) positions. `members` are within the section."""
    points, angles = (
        each if len(each) == 1 or members is None else each[members]
        for each in (orientation.points, orientation.angles)
    )
    a, b, origin = (points[:, None, index] for index in range(3))
    if orientation.system == "CYLINDRICAL":
        axes = _cylindrical(a, b, positions, orientation.place)
    else:
        axes = _rectangular(a - origin, b - origin, orientation.place)
        if orientation.system == "ZRECTANGULAR":
            axes = np.roll(axes, -1, axis=-2)
    rotations = rotation_about(np.eye(3)[orientation.axis], angles).mT[:, None]
    return np.broadcast_to(rotations @ axes, (*positions.shape, 3))


def read_transforms(scopes: list[Scope], nodes: Floats, faults: Faults) -> dict[int, Floats]:
    axes: dict[int, Floats] = {}
    for scope, card in cards_in(scopes, "Transform"):
        with faults:
            members = scope.find("node", card.required("nset"), card.place)
            a, b = scope.placed(np.reshape(card.some_rows(1, 1)[0].numbers(6), (2, 3)))
            if card.choice("type") == "C":
                own = _cylindrical(a, b, nodes[members], card.place)
            else:
                own = np.tile(
                    _rectangular(a - scope.shift, b - scope.shift, card.place), (len(members), 1, 1)
                )
            for node, each in zip(members.tolist(), own, strict=True):
                if (earlier := axes.setdefault(node, each)) is not each and abs(earlier - each).max() > 1e-6:
                    raise Fault(
                        f"the node at {position_text(nodes[node])} has another *Transform", card.place
                    )
    return axes


def rotation_about(axis: Floats, angles: Floats) -> Floats:
    """(angles, 3, 3) right-handed rotations about a unit axis, by Rodrigues's formula."""
    skew, angles = np.cross(np.eye(3), axis), angles[:, None, None]
    return np.eye(3) + np.sin(angles) * skew + (1 - np.cos(angles)) * (skew @ skew)


def _rectangular(first: Floats, in_plane: Floats, place: Place) -> Floats:
    """(..., 3, 3) rows: along `first`, towards `in_plane`, and normal to both."""
    first, in_plane = np.broadcast_arrays(first, in_plane)
    normal = np.cross(first, in_plane)
    sizes = [np.linalg.norm(each, axis=-1, keepdims=True) for each in (first, in_plane, normal)]
    if (sizes[2] <= 1e-9 * sizes[0] * sizes[1]).any() or not sizes[2].all():
        raise Fault("these points give no axes: they lie on one line with the origin", place)
    first, normal = first / sizes[0], normal / sizes[2]
    return np.stack([first, np.cross(normal, first), normal], axis=-2)


def _cylindrical(a: Floats, b: Floats, positions: Floats, place: Place) -> Floats:
    """Radial, tangential and axial. On the axis itself, any radius will do."""
    along, outward = np.broadcast_arrays(b - a, positions - a)
    if not np.linalg.norm(along, axis=-1).all():
        raise Fault("the two points of the cylinder's axis are the same", place)
    sizes = [np.linalg.norm(each, axis=-1) for each in (np.cross(along, outward), along, outward)]
    on_axis = sizes[0] <= 2e-9 * sizes[1] * sizes[2]
    outward = np.where(on_axis[..., None], np.eye(3)[abs(along).argmin(axis=-1)], outward)
    return np.roll(_rectangular(along, outward, place), -1, axis=-2)
