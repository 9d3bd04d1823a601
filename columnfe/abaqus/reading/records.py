"""The long tables of a deck: nodes and elements, read in bulk where they are regular."""

import numpy as np

from columnfe.abaqus.faults import Fault, Place
from columnfe.abaqus.reading.cards import LARGEST_LABEL, LARGEST_NUMBER, Card, to_integer
from columnfe.arrays import Floats, Integers


def read_nodes(card: Card) -> tuple[Integers, Floats]:
    """Labels and (nodes, 3) coordinates. A coordinate that is left out is zero."""
    table = _in_bulk(card.lines, 4, float)
    if table is None or not (_are_labels(table[:, 0]) and (abs(table) <= LARGEST_NUMBER).all()):
        # Three more fields may give a normal, which only shells and beams use.
        rows = [(to_integer(row.text(0), row.place), *row.numbers(6, start=1)[:3]) for row in card.rows()]
        table = np.array(rows, dtype=float).reshape(-1, 4)
    return table[:, 0].astype(np.int64), table[:, 1:]


def read_elements(card: Card, count: int) -> Integers:
    """(elements, 1 + count): each one's label, and those of its nodes. A record may take several lines."""
    table = _in_bulk(card.lines, 1 + count, np.int64)
    if table is not None and _are_labels(table):
        return table
    records: list[list[int]] = []
    for row in card.rows():
        if not records or len(records[-1]) > count:
            records.append([])
            start = row.place
        records[-1] += [to_integer(each, row.place) for each in row.fields]
        if len(records[-1]) > 1 + count:
            break
    if records and len(records[-1]) != 1 + count:
        raise Fault(f"element {records[-1][0]} must have {count} nodes, as a {card.choice('type')}", start)
    return np.array(records, dtype=np.int64).reshape(-1, 1 + count)


def place_of(card: Card, label: int) -> Place:
    """The last line of a card that starts with this label, for a message."""
    return next((row.place for row in reversed(list(card.rows())) if row.text(0) == str(label)), card.place)


def plain_labels(card: Card) -> Integers | None:
    """All of a card's fields, if each is a label."""
    table = _in_bulk(card.lines, 1, np.int64)
    return table[:, 0] if table is not None and _are_labels(table) else None


def _in_bulk(lines: list[str], width: int, kind: type) -> np.ndarray | None:
    """(records, width), or None if anything is irregular and the lines must be read one by one."""
    stripped = [line.rstrip(", \t") for line in lines]
    counts = np.array([line.count(",") + 1 for line in stripped], dtype=np.int64)
    ends, text = np.cumsum(counts), ",".join(stripped)
    if not lines or ends[-1] % width or "_" in text or (kind is float and (counts != width).any()):
        return None
    if np.count_nonzero(ends % width == 0) != ends[-1] // width and width > 1:
        return None
    try:
        return np.array(text.split(","), dtype=kind).reshape(-1, width)
    except (ValueError, OverflowError):
        return None


def _are_labels(values: np.ndarray) -> bool:
    return bool(((values >= 1) & (values <= LARGEST_LABEL) & (values == np.floor(values))).all())
