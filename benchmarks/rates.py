"""What share of the machine's matrix-multiply rate the layered solver reaches on benchmark.toml."""

import time
from collections import Counter
from collections.abc import Callable
from typing import Any

import numpy as np

import columnfe as cf
from benchmarks.timing import BENCHMARK
from columnfe.solvers.linear.layered.chain import Chain
from columnfe.solvers.linear.layered.solver import LayeredSolver

seconds: Counter[str] = Counter()
flops: Counter[str] = Counter()


def multiply_rate(size: int = 1500) -> float:
    matrix = np.random.default_rng(0).random((size, size))
    times = []
    for _ in range(5):
        start = time.perf_counter()
        matrix @ matrix.copy()
        times.append(time.perf_counter() - start)
    return 2 * size**3 / min(times)


def watch(owner: type, method: str, stage: str, count: Callable[..., float]) -> None:
    original = getattr(owner, method)

    def timed(*arguments: Any) -> Any:
        start = time.perf_counter()
        outcome = original(*arguments)
        seconds[stage] += time.perf_counter() - start
        flops[stage] += count(*arguments)
        return outcome

    setattr(owner, method, timed)


def factorising(chain: Chain, *_: Any) -> float:
    """Per factor: Cholesky, its inverse, the scaled coupling, and a symmetric update."""
    shapes = [each.shape for step in chain.steps for factor in step.factors for each in factor.coupling]
    return sum(own**3 + 2 * own**2 * others + own * others**2 for own, others in shapes)


def solving(solver: LayeredSolver, forces: np.ndarray) -> float:
    levels = np.arange(solver.levels)
    return sum(
        4 * forces.shape[1] * len(levels[step.places.levels]) * (factor.inverse.size + factor.coupling.size)
        for batch in solver.batches
        for step in batch.chain.steps
        for factor in step.factors
    )


if __name__ == "__main__":
    watch(Chain, "__init__", "factorisation", factorising)
    watch(LayeredSolver, "solve", "solves", solving)
    for _ in range(3):
        cf.analyse(cf.load_case(BENCHMARK), solver="layered")
    peak = multiply_rate()
    print(f"  matrix product: {peak / 1e9:.1f} GFLOP/s")
    for stage, spent in seconds.items():
        rate = flops[stage] / spent
        print(f"  {stage}: {spent / 3:.2f} s, {rate / 1e9:.1f} GFLOP/s, {100 * rate / peak:.0f} %")
