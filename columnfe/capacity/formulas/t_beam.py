"""Rules for a concrete flange on a timber stem (Lin 1949, after the Oregon State Highway Department)."""


def effective_width(span: float, spacing: float, web_width: float, flange_depth: float) -> float:
    """The least of the limits in "Evolution of Theory". The tests allow four stem widths, not six."""
    return min(span / 4, spacing, 4 * web_width, 8 * flange_depth + web_width)


def thermal_stress(concrete_modulus: float, eigenstrain: float, stiffness_ratio: float) -> float:
    """2 E_c alpha t / (1 + A_c E_c / A_t E_t), at the flange's underside ("Temperature Effect").

    The timber's own expansion is left out, which is the more severe of the source's two assumptions.
    """
    return 2 * concrete_modulus * eigenstrain / (1 + stiffness_ratio)


def thermal_force(stress: float, concrete_area: float) -> float:
    """A_c f_c / 2, which the connectors of each half of the span pass on top of the load's shear."""
    return concrete_area * stress / 2
