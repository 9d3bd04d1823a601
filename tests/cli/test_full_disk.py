"""Standard output that cannot be written to."""

import subprocess
import sys
from pathlib import Path

import pytest

from columnfe.validation.shipped import CASES

FULL = Path("/dev/full")
RUN = ["run", str(CASES / "thesis.toml"), "--set", "mesh.size=300", "--no-figures"]


@pytest.mark.skipif(not FULL.exists(), reason="this system has no /dev/full")
@pytest.mark.parametrize(
    "arguments",
    [["--version"], ["--help"], ["materials"], ["materials", "C24", "--json"], RUN, [*RUN, "--json"]],
    ids=lambda arguments: f"{arguments[0]} {arguments[-1]}",
)
def test_a_full_disk_gives_one_line(arguments, tmp_path):
    with FULL.open("w") as full:
        command = [sys.executable, "-m", "columnfe", *arguments]
        done = subprocess.run(command, stdout=full, stderr=subprocess.PIPE, text=True, cwd=tmp_path)
    assert done.returncode == 1
    assert done.stderr.splitlines()[-1] == "Error: cannot write to standard output: No space left on device"
    assert "Traceback" not in done.stderr
