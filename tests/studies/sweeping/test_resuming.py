import os
import signal
import subprocess
import sys
import time

import pandas
import psutil
import pytest

import columnfe as cf
from columnfe.studies.sweeping import worker
from tests.support.strut import shortening

HERE = {"workers": 1, "progress": False, "figures": False}
GRID = {"section.thickness": [1, 2, 3]}


def test_only_missing_or_damaged_runs_are_done(strut, tmp_path, analysed):
    first = cf.sweep(strut(), GRID, out=tmp_path, **HERE)
    assert cf.sweep(strut(), GRID, out=tmp_path, changes={"title": "Renamed"}, **HERE).equals(first)
    assert len(analysed) == 3
    damaged = next(tmp_path.glob("runs/*.json"))
    damaged.write_bytes(damaged.read_bytes()[:100])
    runs = cf.sweep(strut(), {"section.thickness": [4, 3, "2 mm", 1]}, out=tmp_path, **HERE)
    assert len(analysed) == 5
    assert list(runs["static.shortening"]) == pytest.approx([shortening(t) for t in (4, 3, 2, 1)])


@pytest.mark.parametrize(
    "changed",
    [
        {"changes": {"materials.timber.E": 10000.001}},
        {"changes": {"materials.sheet.f_y": 100}},
        {"changes": {"mesh.layers": 9}},
        {"changes": {"analysis.modes": 2}},
        {"solver": "direct"},
    ],
)
def test_a_changed_case_reuses_nothing(strut, tmp_path, analysed, changed):
    for arguments in ({}, changed):
        cf.sweep(strut(), {"load.axial": [1]}, out=tmp_path, **arguments, **HERE)
    assert len(analysed) == 2


def test_an_edited_table_is_read_again(strut, tmp_path):
    for load in (1000, 2000):
        (tmp_path / "loads.csv").write_text(f"load.axial\n{load}\n")
        runs = cf.sweep(strut('sweep.table = "loads.csv"'), out=tmp_path, **HERE)
        assert runs["static.shortening"][0] == pytest.approx(shortening(load=load))


@pytest.mark.parametrize("stop", [KeyboardInterrupt, MemoryError])
def test_a_run_that_was_stopped_is_done_next_time(columnfe, strut, tmp_path, analysed, monkeypatch, stop):
    counting = worker.solved

    def stopping(case, *rest):
        if case.column.section.thickness == 3:
            raise stop
        return counting(case, *rest)

    command = (
        "sweep",
        strut("sweep.section.thickness = [1, 2, 3]"),
        "--workers=1",
        "--no-figures",
        "--out=.",
    )
    monkeypatch.setattr(worker, "solved", stopping)
    assert columnfe(*command).status == (130 if stop is KeyboardInterrupt else 1)
    assert list(pandas.read_csv("results.csv")["status"] == "ok") == [True, True, False]
    monkeypatch.setattr(worker, "solved", counting)
    assert "3 runs, 2 of them from earlier" in columnfe(*command).out
    assert [case.column.section.thickness for case in analysed] == [1, 2, 3]


@pytest.mark.skipif(sys.platform == "win32", reason="the signals are POSIX's")
@pytest.mark.parametrize("name", ["SIGINT", "SIGKILL"])
def test_a_signal_loses_no_finished_run_and_leaves_no_worker(strut, tmp_path, analysed, name):
    loads = list(range(1, 401))
    command = [sys.executable, "-m", "columnfe", "sweep", strut(f"sweep.load.axial = {loads}"), "--workers=2"]
    sweep = psutil.Popen(
        [*command, "--no-figures", "--out", tmp_path],
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # a background job ignores it
    )
    while len(list(tmp_path.glob("runs/*.json"))) < 3:
        assert sweep.poll() is None
        time.sleep(0.01)
    workers = sweep.children(recursive=True)
    # Ctrl-C reaches every process of the job, and a kill only the one.
    (os.killpg if name == "SIGINT" else os.kill)(sweep.pid, getattr(signal, name))
    message = sweep.communicate(timeout=60)[1]  # it returns when the workers have closed the pipe too
    assert len(workers) >= 2
    if name == "SIGINT":
        assert (sweep.returncode, "Traceback" in message) == (130, False)
        assert "the same command does the rest" in message

    saved = len(list(tmp_path.glob("runs/*.json")))
    assert 3 <= saved < len(loads)
    # Runs are handed out in order, so these are all that were saved and a few more.
    asked = loads[: saved + 32]
    runs = cf.sweep(strut(), {"load.axial": asked}, out=tmp_path, **HERE)
    assert len(analysed) == len(asked) - saved
    assert list(runs["static.shortening"]) == pytest.approx([shortening(load=load) for load in asked])
