import json
import subprocess
import sys

import numpy as np
import pytest
import pyvista

import columnfe as cf
from columnfe.postprocess import saving

QUICK = ["--set", "mesh.size=80", "--set", "mesh.layers=12"]


def test_json_is_alone_on_the_output_and_writes_nothing(columnfe, cases, laminated, tmp_path):
    finished = columnfe("run", cases / "laminated.toml", "--json", *QUICK)
    result = cf.analyse(laminated(mesh__size=80, mesh__layers=12))
    assert json.loads(finished.out) == result.to_dict()
    assert not list(tmp_path.iterdir())


def test_the_table_sets_results_beside_closed_forms(columnfe, cases, tmp_path):
    title = "[bold]x[/red] :smile: \\u001b[2J"
    finished = columnfe("run", cases / "laminated.toml", "--no-figures", "--set", f'title="{title}"', *QUICK)
    assert "[bold]x[/red] :smile:" in finished.out
    assert "\x1b" not in finished.out
    # P L / E A and Euler's load, in mm and kN.
    assert all(word in finished.out for word in ("0.08587", "975.7", "Engesser", "Crushing comes first"))
    assert sorted(path.name for path in (tmp_path / "results/laminated").iterdir()) == [
        "report.html",
        "result.json",
        "result.npz",
        "result.vtu",
    ]


def test_the_vtu_opens_in_vtk_with_each_part_s_own_stress(columnfe, cases):
    columnfe("run", cases / "laminated.toml", "--no-figures", "--out", "out", *QUICK)
    mesh = pyvista.read("out/result.vtu")
    assert set(mesh.celltypes) == {pyvista.CellType.QUADRATIC_HEXAHEDRON}
    assert mesh.volume == pytest.approx(116 * 300 * 3500)
    cell = mesh.get_cell(0)
    for edge in (cell.get_edge(index).points for index in range(12)):
        assert edge[2] == pytest.approx((edge[0] + edge[1]) / 2)
    on_interface = np.isclose(mesh.points, [50, 0, 1750], atol=1e-6).all(axis=1)
    assert sorted(mesh["stress"][on_interface, 2]) == pytest.approx([-1.71737, -0.22522], rel=0.005)
    assert {"displacement", "von_mises", "grain_stress", "mode_4", "interface_shear"} <= set(mesh.point_data)


def test_a_failed_write_leaves_the_earlier_result_whole(columnfe, cases, tmp_path, monkeypatch):
    arguments = ["run", cases / "laminated.toml", "--no-figures", "--out", tmp_path, *QUICK]
    columnfe(*arguments)
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}

    def full_disk(_result, path):
        path.write_text("half")
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(saving, "write_grid", full_disk)
    finished = columnfe(*arguments, "--set", "load.axial=1")
    assert (finished.status, "No space left" in finished.err) == (1, True)
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


def test_the_starter_case_runs_and_is_never_overwritten(columnfe, tmp_path):
    assert columnfe("init").status == 0
    result = json.loads(columnfe("run", "column.toml", "--json", *QUICK).out)
    assert result["static"]["shortening"] == pytest.approx(0.085736, rel=0.005)  # CalculiX
    (tmp_path / "column.toml").write_text("mine")
    assert columnfe("init").status == 2
    assert (tmp_path / "column.toml").read_text() == "mine"


def test_materials_lists_names_and_sources(columnfe):
    listing = columnfe("materials").out
    assert all(
        word in listing for word in ("Strombosia pustulata", "Mangut", "GL24h", "EN 338", "cube_strength")
    )
    assert "68*" in columnfe("materials", "itako").out
    assert json.loads(columnfe("materials", "--json").out)["C24"]["E_L"] == 11000


@pytest.mark.parametrize(
    ("statement", "absent"),
    [
        ("import columnfe", "numpy gmsh pint vtkmodules pandas petsc4py"),
        ("sys.argv = ['columnfe', '--help']; main()", "numpy gmsh pint vtkmodules pandas petsc4py"),
        (
            "sys.argv = ['columnfe', 'run', 'examples/mangut.toml', '--json']; main()",
            "pint vtkmodules pandas petsc4py",
        ),
    ],
)
def test_heavy_libraries_load_only_when_needed(statement, absent, pytestconfig):
    script = (
        "import atexit, sys; from columnfe.cli.main import main; "
        f"atexit.register(lambda: print('loaded:', *set({absent.split()}) & set(sys.modules))); {statement}"
    )
    finished = subprocess.run(
        [sys.executable, "-c", script], cwd=pytestconfig.rootpath, capture_output=True, text=True
    )
    assert (finished.returncode, finished.stdout.splitlines()[-1]) == (0, "loaded:")


def test_a_full_disk_leaves_no_half_of_a_starter_case(columnfe, monkeypatch, tmp_path):
    def full(_descriptor):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr("os.fsync", full)
    assert columnfe("init").status == 1
    assert list(tmp_path.iterdir()) == []
