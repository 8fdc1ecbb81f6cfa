"""What nbval cannot see: a notebook that is stored in a state where it would check nothing."""

import re
import sys
from pathlib import Path

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_notebook, new_output
from sphinx_external_toc.parsing import parse_toc_yaml

ROOT = Path(__file__).resolve().parents[2]
BOOK = ROOT / "book"
LARGEST_IMAGE = 120_000  # bytes
EXEMPTION = re.compile("nbval[-_]|pytest.validate|raises-exception|skip-execution", re.IGNORECASE)
PLACES = "|".join(re.escape(f"{place}/") for place in (ROOT, sys.prefix))
MACHINE_PATH = re.compile(
    rf"(?<![\w.])({PLACES}|/(home|Users|root|tmp|var)/|[A-Z]:\\+Users)|site-packages"
)


def cell_faults(cell):
    shown = [output.data for output in cell.outputs if "data" in output]
    images = [data for data in shown if any(kind.startswith("image/") for kind in data)]
    texts = [output.get("text", "") for output in cell.outputs]
    texts += [str(text) for data in shown for kind, text in data.items() if "image/" not in kind]
    text = "\n".join(texts)
    options = cell.metadata.get("mystnb", {})
    checks = {
        "an error": any(output.output_type == "error" for output in cell.outputs),
        "stderr": any(output.get("name") == "stderr" for output in cell.outputs),
        "an exemption": EXEMPTION.search(f"{cell.source} {cell.metadata.get('tags')}"),
        "a machine's path": MACHINE_PATH.search(f"{cell.source}\n{text}"),
        "a truncated table": re.search(r"\d+ rows [x×] \d+ columns|<t[dh]>\.\.\.<", text),
        "a lost figure": "chapter.show(" in cell.source and not images,
        "a figure without chapter.show": images
        and ("chapter.show(" not in cell.source or "<Figure size" in text),
        "a large image": any(len(str(data)) * 3 / 4 > LARGEST_IMAGE for data in images),
        "no alt text": images and not options.get("image", {}).get("alt"),
        "no caption": images and not options.get("figure", {}).get("caption"),
    }
    return [fault for fault, found in checks.items() if found]


def faults(notebook):
    """Each fault, with the id of a cell that has it."""
    cells = [cell for cell in notebook.cells if cell.cell_type == "code"]
    code = "\n".join(cell.source for cell in cells)
    counts = [cell.execution_count for cell in cells]
    checks = {
        "no outputs": not any(cell.outputs for cell in cells),
        "not executed from the top": counts != list(range(1, len(cells) + 1)),
        "figures not stored": code.rfind("chapter.show(") > code.rfind("chapter.finish()"),
        "another kernel": notebook.metadata.get("kernelspec", {}).get("name") != "python3",
    }
    found = {fault: "the notebook" for fault, failed in checks.items() if failed}
    return found | {fault: cell.id for cell in cells for fault in cell_faults(cell)}


@pytest.mark.parametrize("path", sorted(BOOK.glob("*.ipynb")), ids=lambda path: path.stem)
def test_notebook_is_stored_soundly(path):
    assert faults(nbformat.read(path, 4)) == {}


def test_every_page_is_in_the_table_of_contents():
    pages = {path.stem for path in BOOK.iterdir() if path.suffix in (".ipynb", ".md")}
    assert pages == {Path(name).stem for name in parse_toc_yaml(BOOK / "_toc.yml")}


def figure(image="AAAA", text="<Fig. 1>"):
    return new_output("display_data", {"image/png": image, "text/plain": text})


def printed(text, name="stdout"):
    return new_output("stream", name=name, text=text)


SHOW, FINISH = 'chapter.show(fig, "Fig. 1")', "chapter.finish()"
DESCRIBED = {"image": {"alt": "A curve."}, "figure": {"caption": "The density."}}


@pytest.mark.parametrize(
    ("change", "expected"),
    [
        ({}, set()),
        ({"outputs": []}, {"no outputs", "a lost figure"}),
        ({"execution_count": None}, {"not executed from the top"}),
        ({"outputs": [figure(), new_output("error", ename="E", evalue="")]}, {"an error"}),
        ({"outputs": [figure(), printed("careful", "stderr")]}, {"stderr"}),
        ({"outputs": [figure(), printed(f"in {BOOK}")]}, {"a machine's path"}),
        ({"outputs": [figure(), printed("[99 rows x 2 columns]")]}, {"a truncated table"}),
        ({"outputs": [figure("A" * 2 * LARGEST_IMAGE)]}, {"a large image"}),
        ({"outputs": [figure(text="<Figure size 9x9>")]}, {"a figure without chapter.show"}),
        ({"source": "plt.show()"}, {"a figure without chapter.show"}),
        ({"source": SHOW}, {"figures not stored"}),
        ({"source": f"# NBVAL_IGNORE_OUTPUT\n{SHOW}\n{FINISH}"}, {"an exemption"}),
        ({"metadata": {"mystnb": DESCRIBED, "tags": ["nbval-skip"]}}, {"an exemption"}),
        ({"metadata": {}}, {"no alt text", "no caption"}),
    ],
)
def test_a_planted_fault_is_found(change, expected):
    sound = {
        "source": f"{SHOW}\n{FINISH}",
        "execution_count": 1,
        "outputs": [figure()],
        "metadata": {"mystnb": DESCRIBED},
    }
    kernel = {"kernelspec": {"name": "python3", "display_name": "Python 3"}}
    notebook = new_notebook(cells=[new_code_cell(**sound | change)], metadata=kernel)
    assert set(faults(notebook)) == expected
