"""Standard output that fails with a message, as on a full disk."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout, suppress
from typing import Any, TextIO

from columnfe.errors import AnalysisError


class _Checked:
    """Tells this stream's errors from those of any other file, whichever library writes to it."""

    def __init__(self, stream: TextIO) -> None:
        self._stream, self.has_failed = stream, False

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)

    def write(self, text: str) -> int:
        try:
            count = self._stream.write(text)
            self._stream.flush()  # or the error would come only as Python exits
        except BrokenPipeError:  # the reader has had enough, and typer ends quietly
            raise
        except OSError as error:
            self.has_failed = True
            raise AnalysisError(f"cannot write to standard output: {error.strerror or error}") from None
        return count


@contextmanager
def checked_output() -> Iterator[None]:
    if sys.stdout is None:
        raise AnalysisError("cannot write to standard output: it is closed")
    checked: Any = _Checked(sys.stdout)
    try:
        with redirect_stdout(checked):
            yield
    finally:
        if checked.has_failed:  # Python would try the buffered text again as it exits
            with suppress(OSError):
                sys.stdout.close()
