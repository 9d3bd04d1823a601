"""The elements by name. Each file here lists its own in `ELEMENTS`, so a new element is one new file."""

from importlib import import_module
from pkgutil import iter_modules

from columnfe.fem.elements.element import Element

ELEMENTS: dict[str, Element] = {
    element.name: element
    for module in iter_modules(__path__)
    for element in getattr(import_module(f"{__name__}.{module.name}"), "ELEMENTS", ())
}
