import os
import shutil
import subprocess
import sys
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from functools import partial
from multiprocessing import get_context
from pathlib import Path

import pandas
import pytest

import columnfe as cf
from columnfe.studies.sweeping import pool
from tests.support import dying
from tests.support.launch import MPI_ENVIRONMENT
from tests.support.strut import shortening

THICKNESSES = [1, 2, 3, 4]
EXPECTED = pytest.approx([shortening(each) for each in THICKNESSES])


@pytest.mark.parametrize(
    "kind", [ThreadPoolExecutor, partial(ProcessPoolExecutor, mp_context=get_context("spawn"))]
)
def test_any_executor_runs_the_sweep_and_stays_open(strut, analysed, kind):
    with kind(2 if kind is ThreadPoolExecutor else 1) as executor:
        runs = cf.sweep(strut(), {"section.thickness": THICKNESSES}, executor=executor, progress=False)
        assert executor.submit(abs, -1).result() == 1
    assert list(runs["static.shortening"]) == EXPECTED
    assert len(analysed) == (4 if kind is ThreadPoolExecutor else 0)


def test_a_killed_worker_costs_only_the_run_that_killed_it(strut, monkeypatch):
    monkeypatch.setattr(pool, "run_batch", dying.run_batch)
    monkeypatch.setenv("PYTHONPATH", str(Path(__file__).parents[3]), prepend=os.pathsep)
    runs = cf.sweep(strut(), {"load.axial": [1, dying.FATAL_LOAD, 3, 4]}, workers=2, progress=False)
    assert "ended by the system" in runs["status"][1]
    assert list(runs["static.shortening"].dropna()) == pytest.approx([shortening(load=n) for n in (1, 3, 4)])


def test_local_ranks(strut, tmp_path):
    pytest.importorskip("mpi4py", reason="mpi4py is not installed: run make petsc")
    if shutil.which("mpiexec") is None:
        pytest.skip("mpiexec is not installed")
    case = strut(f"sweep.section.thickness = {THICKNESSES}")
    arguments = ["columnfe", "sweep", case, "--no-figures", "--out=out"]
    finished = subprocess.run(
        ["mpiexec", "-n", "3", sys.executable, "-m", *arguments],
        cwd=tmp_path,
        env=MPI_ENVIRONMENT,
        capture_output=True,
        text=True,
        timeout=200,
    )
    assert finished.returncode == 0, finished.stderr
    assert finished.stderr.count("4/4 runs") == 1
    assert list(pandas.read_csv(tmp_path / "out/results.csv")["static.shortening"]) == EXPECTED
