"""FORM on fe-buckling with six random variables, against single analyses of the same case in one process.

Run it with `python -m benchmarks.reliability`. It fails if FORM takes longer than 100 analyses.
"""

import statistics
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

from columnfe.runtime.process import tune_process

CASE = Path(__file__).parents[1] / "examples" / "mangut.toml"
CHANGES = {"load.axial": "400 kN"}
# The load is left fixed, since it would need no solves: each of these six needs its own.
RANDOM = {
    "materials.itako.E_L": {"distribution": "lognormal", "cov": 0.13},
    "materials.aluminium.E": {"distribution": "lognormal", "cov": 0.1},
    "section.width": {"distribution": "normal", "cov": 0.05},
    "section.depth": {"distribution": "normal", "cov": 0.05},
    "section.thickness": {"distribution": "normal", "cov": 0.1},
    "column.length": {"distribution": "normal", "cov": 0.05},
}
MOST_ANALYSES = 100
ANALYSES = 5  # before FORM, and as many after it


def timed(task: Callable[[], Any]) -> tuple[float, Any]:
    start = time.perf_counter()
    outcome = task()
    return time.perf_counter() - start, outcome


def main() -> None:
    tune_process()
    import columnfe as cf

    def analyses() -> list[float]:
        return [timed(lambda: cf.analyse(cf.load_case(CASE, CHANGES)))[0] for _ in range(ANALYSES)]

    before = analyses()  # the median leaves out the first one's imports, while FORM's time includes its own
    form, result = timed(lambda: cf.reliability(CASE, "fe-buckling", random=RANDOM, changes=CHANGES))
    single = statistics.median(before + analyses())
    print(f"one analysis: {single:.3f} s")
    print(f"FORM: {form:.2f} s, {result.reliability.model_runs} model runs, beta = {result.beta:.3f}")
    print(f"FORM takes as long as {form / single:.0f} analyses; the limit is {MOST_ANALYSES}.")
    sys.exit(form > MOST_ANALYSES * single)


if __name__ == "__main__":
    main()
