"""What a sweep hands to its workers. The process that only plans it need not load the solvers."""

from collections.abc import Sequence
from typing import NamedTuple

from columnfe.errors import ColumnfeError
from columnfe.meshing.plan import MeshPlan
from columnfe.results.sweep import Row
from columnfe.studies.job import Job
from columnfe.studies.sweeping.saved_runs import SavedRuns


class Batch(NamedTuple):
    """Runs that share a body, by their keys."""

    jobs: Sequence[tuple[str, Job]]
    solver: str
    saved: SavedRuns | None
    threads: int | None
    plan: MeshPlan


def failed(reason: BaseException | str) -> Row:
    is_plain = isinstance(reason, ColumnfeError | str)
    return {"status": f"failed: {reason}" if is_plain else f"failed: {type(reason).__name__}: {reason}"}
