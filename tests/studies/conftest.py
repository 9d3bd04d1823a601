import pytest

# With no Poisson effect, the shortening is P L / EA exactly, on any mesh.
STRUT = """
title = "A strut"
section = { kind = "laminated", width = 40, depth = 80, core = "timber", laminate = "sheet", thickness = 2 }
column = { length = 2000, restraint = "pinned-pinned" }
load = { axial = 1000 }
mesh = { element = "hex20", size = 80, layers = 8 }
analysis = { modes = 1 }
materials.timber = { E = 10000, nu = 0 }
materials.sheet = { E = 70000, nu = 0 }
"""


@pytest.fixture
def strut(tmp_path):
    """Write the case, with more lines at its end."""

    def write(*lines):
        path = tmp_path / "strut.toml"
        path.write_text(STRUT + "\n".join(lines), encoding="utf-8")
        return path

    return write


@pytest.fixture
def analysed(monkeypatch):
    """The cases that this process has analysed for a sweep."""
    from columnfe.studies.sweeping import worker

    cases, original = [], worker.solved
    monkeypatch.setattr(worker, "solved", lambda case, *rest: cases.append(case) or original(case, *rest))
    return cases
