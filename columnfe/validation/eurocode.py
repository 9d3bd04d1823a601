"""A published worked example of EN 1995-1-1, 6.3.2."""

from columnfe.capacity.methods.survey import capacity_of
from columnfe.validation.checks import VERIFICATION, Check, Topic
from columnfe.validation.shipped import shipped_case

_NOTE = (
    "C24, 97 x 97 mm, 2700 mm long, 30 kN, k_mod 0.8 and gamma_M 1.3. Each tolerance is half a unit of the "
    "last printed digit. The standard itself was not read: check its values against the edition that governs "
    "your design."
)


def topics() -> list[Topic]:
    methods = capacity_of(shipped_case("eurocode")).methods
    design = methods["en1995"]
    rows = (
        ("slenderness", 96.42, 0.01, methods["transformed_section"].values["slenderness_about_y"], ""),
        ("relative slenderness", 1.635, 0.001, design.values["relative_slenderness_about_y"], ""),
        ("k_c", 0.326, 0.001, design.values["k_c_about_y"], ""),
        ("f_c,0,d", 12.92, 0.01, design.values["compressive_strength"], "MPa"),
        ("utilisation", 0.76, 0.01, design.utilisation, ""),
    )
    checks = tuple(
        Check(name, printed, ours, unit, digit / 2 / printed) for name, printed, digit, ours, unit in rows
    )
    return [
        Topic(VERIFICATION, "Column buckling to EN 1995-1-1", "a worked example, second-hand", checks, _NOTE)
    ]
