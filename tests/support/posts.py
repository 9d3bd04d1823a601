"""Small columns that collapse in a fraction of a second."""

import columnfe as cf
from columnfe.models.case_file import build_case

WOOD = {"E_L": 10000, "E_R": 700, "E_T": 700, "G_LR": 700, "G_LT": 700, "G_RT": 70}
WOOD |= {"nu_LR": 0.3, "nu_LT": 0.3, "nu_RT": 0.3, "f_c": 30, "f_t": 50, "density": 500}
STEEL = {"E": 200000, "nu": 0.3, "f_y": 250, "alpha": 1e-5}
BAR = {"kind": "solid", "width": 60, "depth": 100, "core": "wood"}
SHEETED = BAR | {"kind": "laminated", "laminate": "metal", "thickness": 2, "faces": ["x-", "x+"]}


def post(section=BAR, length=1500, restraint="pinned-pinned", load=None, **changes):
    """Changes are given as column__bow=0."""
    tables = {
        "section": section,
        "column": {"length": length, "restraint": restraint},
        "load": load or {"axial": 10000},
        "materials": {"wood": WOOD, "metal": STEEL},
        "mesh": {"size": 30, "layers": 12},
        "collapse": {"until": 1},
        "capacity": {"shear": True},
    }
    return build_case(tables, {key.replace("__", "."): value for key, value in changes.items()})


def collapsed(*arguments, **changes):
    return cf.collapse(post(*arguments, **changes)).collapse
