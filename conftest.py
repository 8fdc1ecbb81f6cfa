import os

import numpy as np
import pytest

import lifecore as lc

# Under test, a chapter whose results have moved fails, and leaves the stored ones as they are.
os.environ["LIFECORE_CHECK"] = "1"

CORE_ONLY = ("mahmoud.ipynb", "dey.ipynb", "rao.ipynb", "afify.ipynb", "kayid.ipynb")
NO_EXTRAS = """
import sys
assert "lifecore.extras" not in sys.modules, "a paper's chapter must need only the core"
"""


def pytest_collection_modifyitems(items):
    """nbval gives each notebook a kernel of its own, so its last cell can tell what it imported."""
    last_cells = {item.path: item.cell for item in items if item.path.name in CORE_ONLY}
    for cell in last_cells.values():
        cell.source += NO_EXTRAS


@pytest.fixture(autouse=True, scope="session")
def names_that_the_examples_need(doctest_namespace):
    doctest_namespace.update(lc=lc, np=np)
