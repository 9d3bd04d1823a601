"""Every command that takes a case passes on the warning of a likely slip."""

from pathlib import Path

import pytest

CASE = Path(__file__).parents[2] / "examples/mangut.toml"
COARSE = ["--set", "mesh.size=300", "--set", "mesh.layers=4", "--set", "analysis.modes=1"]
SEARCH = ["--vary", "section.thickness", "--between", "4", "8", "--step", "4", "--until"]
RELIABILITY = ["--set", "reliability.limit_state=compression", "--set", "reliability.preset=mangut"]
COMMANDS = {
    "capacity": ["--set", "capacity.nonlinear=false", "--json"],
    "sweep": ["--set", "sweep.section.thickness=[4]", "--workers", "1", "--no-figures"],
    "search": [*SEARCH, "buckling.critical_loads.0 >= 100 kN"],
    "converge": ["--set", "analysis.modes=0"],
    "reliability": [*RELIABILITY, "--json"],
    "export": ["job.inp"],
}


@pytest.fixture
def said(columnfe):
    def run(command, *flags):
        finished = columnfe(command, CASE, *COARSE, *flags)
        assert finished.status == 0, finished.err
        return " ".join(finished.out.split())

    return run


@pytest.mark.parametrize("command", COMMANDS)
def test_a_modulus_in_gpa(said, command):
    output = said(command, *COMMANDS[command], "--set", "materials.aluminium.E=70")
    assert output.count("materials.aluminium.E = 70 is read as 70 MPa") == 1


def test_a_target_in_kn(said):
    assert 'write "1200 kN"' in said("search", *SEARCH, "buckling.critical_loads.0 >= 1200")


def test_an_imposed_load_in_kn_explains_a_column_that_cannot_fail(columnfe):
    finished = columnfe("reliability", CASE, *RELIABILITY, "--set", "reliability.imposed_load=15")
    assert "cannot fail" in finished.err
    assert 'write "15 kN"' in finished.err
