"""What import-linter cannot hold: no cycle by any kind of import, and one meaning for each class name."""

import ast
import re
from collections import Counter
from graphlib import TopologicalSorter
from pathlib import Path

ROOT = Path(__file__).parents[1]
TREES = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): ast.parse(
        path.read_bytes()
    )
    for path in (ROOT / "columnfe").rglob("*.py")
}


def imported(module):
    """Also within functions. A module that calls `import_module` may import any that it spells out."""
    nodes = list(ast.walk(TREES[module]))
    is_dynamic = any(getattr(node, "id", "") == "import_module" for node in nodes)
    package = module.rpartition(".")[0]
    for node in nodes:
        if isinstance(node, ast.Import):
            yield from (each.name for each in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from (
                name if (name := f"{node.module}.{each.name}") in TREES else node.module
                for each in node.names
            )
        elif is_dynamic and isinstance(node, ast.Constant) and isinstance(node.value, str):
            yield from (name for name in (node.value, f"{package}.{node.value}") if name.count(".") > 1)
        elif getattr(node, "id", "") == "iter_modules":
            yield from (name for name in TREES if re.fullmatch(rf"{module}\.\w+", name))


def test_no_import_comes_back_to_its_module():
    graph = {module: set(imported(module)) & TREES.keys() - {module} for module in TREES}
    assert "columnfe.validation.lin" in graph["columnfe.validation.suite"]
    assert len(list(TopologicalSorter(graph).static_order())) == len(TREES)


def test_a_class_name_has_one_meaning():
    names = Counter(
        node.name for tree in TREES.values() for node in ast.walk(tree) if isinstance(node, ast.ClassDef)
    )
    assert [name for name, count in names.items() if count > 1] == []
