"""The finished runs of a sweep folder, one file each, named by what was run."""

import json
import uuid
from dataclasses import dataclass
from pathlib import Path

from columnfe.errors import AnalysisError
from columnfe.results.sweep import Row

FORMAT = 1


@dataclass(frozen=True)
class SavedRuns:
    folder: Path

    def create(self) -> None:
        try:
            self.folder.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise AnalysisError(f"cannot write to {self.folder}: {error.strerror}.") from None

    def read(self, key: str) -> Row | None:
        """A run's results, or None if they are missing or damaged and it has to be run."""
        try:
            saved = json.loads((self.folder / f"{key}.json").read_bytes())
        except (OSError, ValueError):
            return None
        is_whole = (
            isinstance(saved, dict) and saved.get("format") == FORMAT and isinstance(saved.get("row"), dict)
        )
        return saved["row"] if is_whole else None

    def write(self, key: str, row: Row) -> None:
        scratch = self.folder / f".{key}-{uuid.uuid4().hex}.part"
        try:
            scratch.write_text(json.dumps({"format": FORMAT, "row": row}), encoding="utf-8")
            scratch.replace(self.folder / f"{key}.json")
        except OSError as error:
            scratch.unlink(missing_ok=True)
            raise AnalysisError(f"cannot write to {self.folder}: {error.strerror}.") from None
