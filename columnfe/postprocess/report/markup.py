"""HTML and SVG in which every plain string is text. Importing a template engine takes longer than a page."""

from collections.abc import Iterable
from html import escape

from columnfe.formatting import printable

_VOID = ("img", "input", "meta")


class Markup(str):
    """Text that is already HTML. Anything joined to it with + or an f-string is plain text again."""


Content = str | Iterable["Content"] | None


def tag(name: str, /, *content: Content, **attributes: str | float | None) -> Markup:
    """An element. `class_` gives class and `aria_label` gives aria-label; None leaves an attribute out."""
    opening = name + "".join(
        f' {key.rstrip("_").replace("_", "-")}="{_attribute(value)}"'
        for key, value in attributes.items()
        if value is not None
    )
    return Markup(f"<{opening}>" if name in _VOID else f"<{opening}>{_rendered(content)}</{name}>")


def _attribute(value: str | float) -> str:
    return _escaped(value) if isinstance(value, str) else f"{round(value, 2):g}"


def _rendered(content: Content) -> str:
    if isinstance(content, str):
        return content if isinstance(content, Markup) else _escaped(content)
    return "".join(map(_rendered, content or ()))


def _escaped(text: str) -> str:
    return escape(text if text.isprintable() else printable(text))
