import errno
import json
import os
import shutil
from dataclasses import fields, is_dataclass
from itertools import count
from pathlib import Path

import meshio
import numpy as np
import pytest

import columnfe as cf
from tests.support import decks

COARSE = {"mesh.size": 300, "mesh.layers": 4, "analysis.modes": 1}


def assert_same(first, second):
    assert type(first) is type(second) or isinstance(first, np.floating)
    if is_dataclass(first):
        for each in fields(first):
            assert_same(getattr(first, each.name), getattr(second, each.name))
    elif isinstance(first, dict | tuple | list):
        assert len(first) == len(second)
        for key in first if isinstance(first, dict) else range(len(first)):
            assert_same(first[key], second[key])
    else:
        np.testing.assert_array_equal(first, second)


@pytest.fixture(scope="module")
def two(laminated):
    return [cf.analyse(laminated(load__axial=load, **COARSE)) for load in (1000, 2000)]


@pytest.fixture
def deck_result(tmp_path):
    step = "*Dsload\nAZ1, P, 1"
    brick = decks.Brick("A", (1, 1, 9), (1, 1, 3))
    return decks.run(
        tmp_path,
        brick.text(),
        decks.material(),
        "*Boundary\nAZ0, 1, 3\n",
        decks.static(step),
        decks.buckle(step),
    )


def test_a_result_reopens_whole(laminated, tmp_path):
    slip = {"interface.kind": "slip", "interface.stiffness": 5, "column.braces": [1000]}
    for changes in (slip, {"capacity.nonlinear": True}):
        result = cf.analyse(laminated(**COARSE, **changes))
        result.save(tmp_path, figures=False)
        assert_same(result, reopened := cf.load_result(tmp_path / "result.json"))
    assert reopened.capacity.nonlinear.ultimate_load > 0
    assert str(reopened) == str(result)


def test_a_decks_result_reopens_whole_and_takes_its_tables_with_it(deck_result, two, tmp_path):
    deck_result.save(tmp_path, figures=False)
    assert_same(deck_result, cf.load_result(tmp_path))
    assert (tmp_path / "stresses.csv").is_file()
    two[0].save(tmp_path, figures=False)
    assert not list(tmp_path.glob("*.csv"))


def test_files_that_are_not_ours_stay(two, tmp_path):
    for name in ("modes.png", "stresses.csv", "notes.txt"):
        (tmp_path / name).write_text("mine")
    two[0].save(tmp_path, figures=False)
    assert [(tmp_path / name).read_text() for name in ("modes.png", "stresses.csv", "notes.txt")] == [
        "mine"
    ] * 3


@pytest.mark.parametrize(
    ("name", "edit", "message"),
    [
        ("result.json", lambda data: data.replace(b'"format": 1', b'"format": 2'), "newer columnfe"),
        ("result.json", lambda data: data.replace(b"pinned-pinned", b"fixed-free"), "has been edited"),
        ("result.json", lambda data: data[:200], "not valid JSON"),
        ("result.json", lambda data: b"[]", "not a columnfe result"),
        ("result.npz", lambda data: data[:-500], "damaged"),
        ("result.npz", lambda data: data[:400] + b"0123" + data[404:], "damaged"),
    ],
)
def test_a_spoilt_result_is_refused(two, tmp_path, name, edit, message):
    two[0].save(tmp_path, figures=False)
    (tmp_path / name).write_bytes(edit((tmp_path / name).read_bytes()))
    with pytest.raises(cf.InputError, match=message):
        cf.load_result(tmp_path)


def test_a_full_disk_leaves_the_earlier_result(two, tmp_path, monkeypatch):
    def full(*_, **__):
        raise OSError(errno.ENOSPC, "No space left on device")

    two[0].save(tmp_path, figures=False)
    before = {path.name: path.read_bytes() for path in tmp_path.iterdir()}
    for owner, name in ((Path, "write_text"), (os, "fsync")):
        with monkeypatch.context() as patch, pytest.raises(cf.AnalysisError, match="No space left"):
            patch.setattr(owner, name, full)
            two[1].save(tmp_path, figures=False)
        assert {path.name: path.read_bytes() for path in tmp_path.iterdir()} == before


def test_a_kill_at_any_step_leaves_one_whole_result(two, tmp_path, monkeypatch):
    """A copy of the folder before each change to it is what a kill at that moment would leave."""
    folder, numbers = tmp_path / "result", count()
    two[0].save(folder, figures=False)
    with monkeypatch.context() as patch:
        for name in ("rename", "replace", "unlink", "rmdir"):

            def copy_first(*arguments, original=getattr(Path, name), **keywords):  # noqa: B008
                shutil.copytree(folder, tmp_path / f"killed-{next(numbers):02}")
                return original(*arguments, **keywords)

            patch.setattr(Path, name, copy_first)
        two[1].save(folder, figures=False)

    loads = []
    for left in sorted(tmp_path.glob("killed-*")):
        loads.append(cf.load_result(left).inputs["load"]["axial"])
        if (left / "result.json").exists():
            moved = json.loads((left / "result.json").read_text())["static"]["max_displacement"][2]
            assert abs(meshio.read(left / "result.vtu").point_data["displacement"][:, 2]).max() == moved
    assert len(loads) > 8
    assert loads == [1000] + [2000] * (len(loads) - 1)

    stopped = next(left for left in tmp_path.glob("killed-*") if not (left / "result.json").exists())
    two[0].save(stopped, figures=False)
    assert cf.load_result(stopped) == two[0]
