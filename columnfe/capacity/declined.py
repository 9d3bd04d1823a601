"""A method that has no answer for a case."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    pass


class Declined(Exception):
    """The method has no answer for this case."""

    def __init__(self, status: str, reason: str) -> None:
        self.status, self.reason = status, reason
