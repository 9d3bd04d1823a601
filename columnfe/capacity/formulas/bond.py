"""The bond between sawn timber and the concrete cast round it (Adeyemi 1990, 3.2.3)."""

BOND_STRENGTH = 1.95  # MPa: the mean of four pull-out tests, 150 to 300 mm long (Table 5)


def bond_stress(force: float, perimeter: float, length: float) -> float:
    """The mean shear stress with which a force passes through an embedded length."""
    return force / (perimeter * length)


def transfer_length(force: float, perimeter: float, strength: float = BOND_STRENGTH) -> float:
    """The length over which the bond can pass a force."""
    return force / (perimeter * strength)
