"""What nbval cannot see: a notebook that would check nothing, or would read badly in Jupyter."""

import ast
import re
import sys
from itertools import pairwise
from pathlib import Path
from statistics import median

import nbformat
import pytest
from colophon import seeds
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output
from pybtex.database import parse_file
from sphinx_external_toc.parsing import parse_toc_yaml

from lifecore import __version__

ROOT = Path(__file__).resolve().parents[2]
BOOK = ROOT / "book"
LARGEST_IMAGE = 120_000  # bytes
EXEMPTION = re.compile("nbval[-_]|pytest.validate|raises-exception|skip-execution", re.IGNORECASE)
PLACES = "|".join(re.escape(f"{place}/") for place in (ROOT, sys.prefix))
MACHINE_PATH = re.compile(
    rf"(?<![\w.])({PLACES}|/(home|Users|root|tmp|var)/|[A-Z]:\\+Users)|site-packages"
)
PAPERS = ["mahmoud", "dey", "rao", "afify", "kayid"]
WHEEL = f"lifecore-{__version__}-py3-none-any.whl"
INSTALL = (
    "> To run this notebook, save [the wheel](reproduce.md) beside it"
    f' and run `pip install "{WHEEL}[book]" jupyterlab`.'
)
# A role, a directive, a target, a substitution, an equation's label, or a link to a target.
MYST = re.compile(
    r"\{[\w:-]+\}`|^\s*(```+|:::+)\s*\{|^\(\S+\)=$|(?<![\w^}])\{\{ ?\w+ ?\}\}|\$\$ *\([\w:-]+\)$"
    r"|\]\([\w-]+\)",
    re.MULTILINE,
)
CAPTION = re.compile(r"\*[^*\s].*[^*\s]\*", re.DOTALL)
FOLDED = {"hide-input", "hide-cell", "remove-input", "remove-cell"}


def tags(cell):
    return set(cell.metadata.get("tags", []))


def is_taught(cell):
    """Whether the page shows this code. A reader's own parameters may take any form."""
    return not tags(cell) & {*FOLDED, "parameters"}


def has_caption(following):
    first = following.source.strip().split("\n\n")[0]
    return following.cell_type == "markdown" and CAPTION.fullmatch(first)


def cell_faults(cell, following):
    if cell.cell_type != "code":
        return ["MyST markup"] if MYST.search(cell.source) else []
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
        "no caption": images and not has_caption(following),
        "MyST markup": any(MYST.search(data.get("text/markdown", "")) for data in shown),
        "a glued value": any("papermill" in kind for data in shown for kind in data),
        "an assert": re.search(r"^\s*assert(\b|_)", cell.source, re.MULTILINE),
        "a long line": is_taught(cell) and re.search(".{81}", cell.source),
    }
    return [fault for fault, found in checks.items() if found]


def faults(notebook):
    """Each fault, with the id of a cell that has it."""
    cells = [cell for cell in notebook.cells if cell.cell_type == "code"]
    code = "\n".join(cell.source for cell in cells)
    counts = [cell.execution_count for cell in cells]
    title, *paragraphs = "\n\n".join(cell.source for cell in notebook.cells[:2]).split("\n\n")
    checks = {
        "no install line": not title.startswith("# ") or paragraphs[:1] != [INSTALL],
        "no outputs": not any(cell.outputs for cell in cells),
        "not executed from the top": counts != list(range(1, len(cells) + 1)),
        "figures not stored": code.rfind("chapter.show(") > code.rfind("chapter.finish()")
        and "this notebook stores nothing" not in code,  # a template, which readers overwrite
        "another kernel": notebook.metadata.get("kernelspec", {}).get("name") != "python3",
    }
    found = {fault: "the notebook" for fault, failed in checks.items() if failed}
    pairs = pairwise([*notebook.cells, new_code_cell()])
    return found | {fault: cell.id for cell, after in pairs for fault in cell_faults(cell, after)}


def code_cells(name):
    cells = nbformat.read(BOOK / f"{name}.ipynb", 4).cells
    return [cell for cell in cells if cell.cell_type == "code"]


def length(cell):
    """Lines of code. A parameter counts as one, however long a reader's value is."""
    if "parameters" in tags(cell):
        return len(ast.parse(cell.source).body)
    return len(cell.source.splitlines())


@pytest.mark.parametrize("path", sorted(BOOK.glob("*.ipynb")), ids=lambda path: path.stem)
def test_notebook_is_stored_soundly(path):
    assert faults(nbformat.read(path, 4)) == {}


@pytest.mark.parametrize("name", PAPERS)
def test_a_papers_chapter_is_short_and_shows_its_study(name):
    cells = code_cells(name)
    lengths = [length(cell) for cell in cells]
    assert sum(lengths) <= 300
    assert sum(length(cell) for cell in cells if not tags(cell) & FOLDED) >= 0.4 * sum(lengths)
    assert median(lengths) <= 12


@pytest.mark.parametrize("name", PAPERS)
def test_a_papers_chapter_has_two_folded_answers(name):
    answers = [cell for cell in code_cells(name) if "answer" in tags(cell)]
    assert [("hide-cell" in tags(cell), bool(cell.outputs)) for cell in answers] == [
        (True, True)
    ] * 2


@pytest.mark.parametrize("name", [*PAPERS, "von-alven"])
def test_a_study_has_one_visible_cell_of_parameters(name):
    (cell,) = [cell for cell in code_cells(name) if "parameters" in tags(cell)]
    assert not tags(cell) & FOLDED
    assert re.search(r"^SEED\b", cell.source, re.MULTILINE)


def test_the_colophon_has_the_seed_of_every_notebook_that_uses_one():
    names = [path.stem for path in BOOK.glob("*.ipynb")]
    code = {name: "\n".join(cell.source for cell in code_cells(name)) for name in names}
    drawing = {name for name in names if re.search(r"SEED|default_rng|rng=", code[name])}
    assert set(seeds(BOOK)) == drawing


def test_every_work_cited_is_in_the_bibliography():
    works = parse_file(BOOK / "references.bib").entries.values()
    known = {
        (str(person.rich_last_names[-1]).split()[-1], work.fields.get("year"))
        for work in works
        for people in work.persons.values()
        for person in people
    }
    texts = [path.read_text("utf-8") for path in BOOK.glob("*.md")]
    for path in BOOK.glob("*.ipynb"):
        texts += [cell.source for cell in nbformat.read(path, 4).cells if cell.cell_type != "code"]
    citation = r"([A-Z][\w-]+)(?:\set\sal\.)?(?:['’]s)?(?:\s\(|,\s)((?:19|20)\d\d)[);]"
    cited = set(re.findall(citation, "\n".join(texts)))
    assert cited and cited - known == set()


def test_every_page_is_in_the_table_of_contents():
    pages = {path.stem for path in BOOK.iterdir() if path.suffix in (".ipynb", ".md")}
    assert pages == {Path(name).stem for name in parse_toc_yaml(BOOK / "_toc.yml")}


def figure(image="AAAA", text="<Fig. 1>"):
    return new_output("display_data", {"image/png": image, "text/plain": text})


def printed(text, name="stdout"):
    return new_output("stream", name=name, text=text)


SHOW, FINISH = 'chapter.show(fig, "Fig. 1")', "chapter.finish()"
DESCRIBED = {"image": {"alt": "A curve."}}


def said(text):
    return new_output("display_data", {"text/markdown": text})


def planted(code=(), opening=f"# Title\n\n{INSTALL}", closing="*The density $f$.*\n\nMore."):
    sound = {
        "source": f"{SHOW}\n{FINISH}",
        "execution_count": 1,
        "outputs": [figure()],
        "metadata": {"mystnb": DESCRIBED},
    }
    cells = [
        new_markdown_cell(opening),
        new_code_cell(**sound | dict(code)),
        new_markdown_cell(closing),
    ]
    kernel = {"kernelspec": {"name": "python3", "display_name": "Python 3"}}
    return set(faults(new_notebook(cells=cells, metadata=kernel)))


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
        ({"metadata": {}}, {"no alt text"}),
        ({"outputs": [figure(), said("See {ref}`the-mode`.")]}, {"MyST markup"}),
        ({"source": f"assert n == 46\n{SHOW}\n{FINISH}"}, {"an assert"}),
        ({"source": f"x = {'1' * 77}\n{SHOW}\n{FINISH}"}, {"a long line"}),
    ],
)
def test_a_planted_fault_is_found(change, expected):
    assert planted(change) == expected


@pytest.mark.parametrize(
    "markup",
    ["{cite:t}`dey`", "```{note}\n```", ":::{tip}\n:::", "(mode)=", "{{ n }}", "[it](the-mode)"],
)
def test_planted_markup_is_found(markup):
    assert planted(closing=f"*The density.*\n\n{markup}") == {"MyST markup"}


def test_a_missing_caption_or_install_line_is_found():
    assert planted(closing="*Some* of it.") == planted(closing="**Bold.**") == {"no caption"}
    assert planted(opening=f"# Title\n\nFirst.\n\n{INSTALL}") == {"no install line"}


def test_a_readers_long_list_of_times_breaks_no_rule():
    source = "TIMES = [\n" + f"{'1.5, ' * 30}\n" * 400 + "]"
    cell = new_code_cell(source, metadata={"tags": ["parameters"]})
    assert length(cell) == 1 and cell_faults(cell, new_code_cell()) == []
