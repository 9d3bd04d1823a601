"""Every row of the shipped expected.csv, whose values come from other programs and from closed forms."""

import json
from collections import defaultdict

import pytest

from columnfe.validation.shipped import shipped_rows

RUNS = defaultdict(list)
for row in shipped_rows("cases/expected.csv"):
    RUNS[row["command"], row["case"], row["set"]].append(row)


@pytest.mark.parametrize("run", RUNS, ids=" ".join)
def test_expected_values(run, columnfe, cases):
    command, case, changes = run
    finished = columnfe(command, cases / case, "--json", *(f"--set={each}" for each in changes.split()))
    assert finished.status == 0
    for row in RUNS[run]:
        value = json.loads(finished.out)
        for key in row["quantity"].split("."):
            value = value[int(key) if key.isdigit() else key]
        assert value == pytest.approx(float(row["value"]), rel=float(row["tolerance"])), row
