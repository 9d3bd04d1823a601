"""CalculiX as a peer: the deck of a case on our own mesh, and the answers in its output."""

import json
import re
import sys
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from columnfe.abaqus.writing.writer import deck_text
from columnfe.analysis.columns.export import deck_plan
from columnfe.meshing.planning import plan_mesh
from columnfe.models.case import Case
from columnfe.models.case_file import load_case


class Answers(NamedTuple):
    shortening: float
    factors: list[float]


def write_deck(case: Case, folder: Path, job: str = "job") -> list[str]:
    """Write the deck, and return the command that runs it in `folder`."""
    plan = deck_plan(case, plan_mesh(case))
    if case.analysis.modes:  # its buckling step solves the static load on the way
        plan = replace(plan, steps=plan.steps[:-1])
    (folder / f"{job}.inp").write_text(deck_text(plan, "calculix"), encoding="utf-8")
    return ["ccx", job]


def read_answers(folder: Path, job: str = "job") -> Answers:
    text = (folder / f"{job}.dat").read_text(encoding="ascii")
    number = r"[-+]?\d\.\d+E[-+]\d+"
    # The static state comes first. Its rows are the base's two nodes, and then the top's.
    rows = re.findall(rf"^\s+\d+\s+{number}\s+{number}\s+({number})\s*$", text, re.MULTILINE)
    factors = re.findall(rf"^\s+\d+\s+({number})\s*$", text, re.MULTILINE)
    return Answers(-float(rows[2]), [float(factor) for factor in factors])


if __name__ == "__main__":
    if sys.argv[1] == "write":
        write_deck(load_case(sys.argv[3]), Path(sys.argv[2]))
    else:
        print(json.dumps(read_answers(Path(sys.argv[2]))))
