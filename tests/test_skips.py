"""In CI, only a test that is marked `unshipped` may be skipped."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest


@pytest.mark.parametrize(("mark", "status"), [("", 1), ("@pytest.mark.unshipped", 0)])
def test_a_skip_fails_the_run_whatever_its_reason(tmp_path, mark, status):
    shutil.copy(Path(__file__).with_name("conftest.py"), tmp_path)
    (tmp_path / "test_one.py").write_text(
        f"import pytest\n{mark}\ndef test_it(): pytest.skip('needs abaqus')"
    )
    environment = os.environ | {"COLUMNFE_NO_SKIPS": "1"}
    finished = subprocess.run(
        [sys.executable, "-m", "pytest"], cwd=tmp_path, env=environment, capture_output=True
    )
    assert (finished.returncode, b"1 skipped" in finished.stdout) == (status, True)
