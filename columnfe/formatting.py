"""Numbers and users' text as they are shown."""


def number(value: float, noise: float = 0.0) -> str:
    """Four significant digits, with no exponent for everyday sizes. Anything within `noise` is zero."""
    if abs(value) <= noise:
        return "0"
    return f"{value:.0f}" if 1e3 <= abs(value) < 1e9 else f"{value:.4g}"


def printable(text: str) -> str:
    """Text without the control characters that a terminal would obey."""
    return "".join(each if each.isprintable() or each == "\n" else " " for each in text)


def shortened(name: str, most: int = 22) -> str:
    """A long name without its middle, since names often differ only at the end."""
    return name if len(name) <= most else f"{name[: most // 2]}…{name[1 + most // 2 - most :]}"
