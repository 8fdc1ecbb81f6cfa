"""Imports run one way, however they are written, and the core never imports the extras."""

import ast
from graphlib import TopologicalSorter
from importlib.util import resolve_name
from pathlib import Path

import pytest

import lifecore

ROOT = Path(lifecore.__file__).parent
# A part of the package may import itself, and the parts in the rows above its own.
CORE = [
    {"_checks", "_progress", "_wording"},
    {"_numerics", "lifetimes", "simulation", "claims"},
    {"distributions", "datasets"},
    {"estimators", "summaries"},
    {"inference", "papers", "_styles"},
    {"plots", "bayes"},
]
EXTRAS = [
    {"extras.__init__", "extras.files", "extras.define", "extras.reading", "extras.choice"},
    {"_stored"},
    {"__init__"},
    {"extras.book", "extras.review"},
    {"extras.cli", "review"},
    {"__main__"},
]
HEIGHT = {part: height for height, parts in enumerate(CORE + EXTRAS) for part in parts}


def module_name(path):
    return ".".join(path.relative_to(ROOT.parent).with_suffix("").parts)


SOURCES = {module_name(path): path.read_text(encoding="utf-8") for path in ROOT.rglob("*.py")}


def imported_names(module, source):
    """Each dotted name that a module imports, inside functions and for type checking too."""
    package = module.rpartition(".")[0]
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            base = resolve_name("." * node.level + (node.module or ""), package)
            yield from (f"{base}.{alias.name}" for alias in node.names)
        elif isinstance(node, ast.Call) and ast.unparse(node.func).endswith("import_module"):
            written = [name.value for name in node.args[:1] if isinstance(name, ast.Constant)]
            yield from (resolve_name(name, package) for name in written)


def file_of(name):
    """The module of lifecore that holds a dotted name."""
    for candidate in (name, f"{name}.__init__"):
        if candidate in SOURCES:
            return candidate
    return file_of(name.rpartition(".")[0])


def imports(module, source):
    names = imported_names(module, source)
    return {file_of(name) for name in names if name.split(".")[0] == "lifecore"}


def part_of(module):
    return ".".join(module.split(".")[1 : 3 if module.startswith("lifecore.extras.") else 2])


def forbidden(module, source):
    """What a module imports against the layout."""
    mine = part_of(module)
    found = {name for name in imported_names(module, source) if name.startswith("lifecore_book")}
    parts = {part_of(target) for target in imports(module, source)} - {mine}
    return found | {part for part in parts if HEIGHT[part] >= HEIGHT[mine]}


def test_every_part_has_a_place_in_the_layout():
    assert {part_of(module) for module in SOURCES} == set(HEIGHT)


def test_no_module_imports_against_the_layout():
    faults = {module: forbidden(module, source) for module, source in SOURCES.items()}
    assert {module: parts for module, parts in faults.items() if parts} == {}


def test_there_is_no_cycle():
    graph = {module: imports(module, source) for module, source in SOURCES.items()}
    assert "lifecore.lifetimes" in graph["lifecore.datasets"]
    TopologicalSorter(graph).prepare()  # raises CycleError, which names the cycle


@pytest.mark.parametrize(
    ("module", "source"),
    [
        ("distributions.base", "import lifecore.extras.cli"),
        ("distributions.base", "from lifecore.extras.cli import main"),
        ("distributions.base", "from lifecore.extras import cli"),
        ("distributions.base", "from lifecore import fit"),
        ("distributions.base", "import lifecore as lc"),
        ("distributions.base", "def later():\n    from ..estimators import fit_many"),
        ("distributions.base", "importlib.import_module('lifecore.plots')"),
        ("plots.__init__", "from ..extras.reading import read_lifetimes"),
        ("extras.define.law", "from .. import review"),
        ("claims", "import lifecore_book"),
    ],
)
def test_an_import_against_the_layout_is_seen(module, source):
    assert forbidden(f"lifecore.{module}", source)
