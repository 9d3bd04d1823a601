"""A table as rows of text, which the terminal, a page and a notebook each lay out."""

from collections.abc import Sequence
from typing import NamedTuple


class TableData(NamedTuple):
    headers: list[str]
    rows: list[list[str]]
    notes: Sequence[str] = ()
    left: int = 1  # this many columns hold words, and the rest numbers
