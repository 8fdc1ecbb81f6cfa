"""Join the built pages into one HTML document, with a title page and contents."""

from html import escape
from pathlib import Path
from urllib.parse import unquote, urlsplit

import home
import yaml
from bs4 import BeautifulSoup, Tag
from compendium import NO_PDF, PDF

import lifecore

from . import ledger

STYLE = Path(__file__).with_name("print.css")
SCREEN_ONLY = (
    "script, noscript, form, .headerlink, .toctree-wrapper, .sd-summary-state-marker,"
    " h1 + blockquote"  # the note on how to run a notebook
)
LEFT_OUT = ("api",)
LINK = f'<a class="offered" href="{PDF}"><code>{PDF}</code></a>'
DOCUMENT = """<!doctype html>
<html lang="en" data-theme="light">
<meta charset="utf-8">
<title>{title}</title>
<link rel="stylesheet" href="{static}/pygments.css">
<link rel="stylesheet" href="{static}/ledger.css">
<style>{style}</style>
<script>MathJax = {{
  startup: {{elements: [".math"]}},
  options: {{menuOptions: {{settings: {{assistiveMml: false}}}}}},
}};</script>
<script defer src="{static}/mathjax/tex-chtml.js"></script>
<header id="title"><p>{title}</p><p>{author}</p><p>Version {version}</p>
<p>The web edition adds the code that is folded away, the library's API, the ledger's table cells
and every result as a file.</p>
</header>
<nav id="contents"><h1>Contents</h1>{contents}</nav>
{articles}
"""


def parts(root: Path) -> list[tuple[str, list[str]]]:
    """The caption and the printed pages of each part."""
    toc = yaml.safe_load((root / "book" / "_toc.yml").read_text("utf-8"))
    found = [("", [toc["root"]])]
    for part in toc.get("parts", []):
        pages = [page["file"] for page in part["chapters"] if page["file"] not in LEFT_OUT]
        found.append((part.get("caption", ""), pages))
    return found


def _unfold(article: Tag) -> None:
    """Print what is folded, except for a cell's code. The code of an answer is the answer."""
    for code in article.select(".cell.tag_hide-input > details.above-input"):
        code.decompose()
    for code in article.select(".cell.tag_hide-cell:not(.tag_answer) .cell_input"):
        code.decompose()
    for fold in article.select(".cell details.hide"):
        fold.summary.decompose()
        fold.unwrap()
    for fold in article.select("details"):
        fold["open"] = ""


def _relink(article: Tag, page: str, pages: list[str], html: Path, address: str) -> None:
    """Give every id its page's name, and turn each link between pages into one within the file.

    A link to any other file of the site leads to the book's public ``address``, if it has one.
    """
    for element in article.select("[id]"):
        element["id"] = f"{page}--{element['id']}"
    article["id"] = page
    for image in article.select("img"):
        image["src"] = (html / unquote(image["src"])).resolve().as_uri()
    for link in article.select("a[href]"):
        url = urlsplit(link["href"])
        if not url.scheme:
            to = url.path.removesuffix(".html") or page
            if to in pages:
                link["href"] = f"#{to}--{url.fragment}" if url.fragment else f"#{to}"
            elif address:
                link["href"] = address + link["href"]
            else:
                if not link.code:  # a file's name says enough
                    link.append(" (in the web edition)")
                link.unwrap()


def _entry(heading: Tag, target: str) -> str:
    title = "".join(map(str, heading.contents))
    return f'<a class="{heading.name}" href="#{target}"><span>{title}</span><span>0</span></a>'


def one_document(root: Path, html: Path) -> str:
    pages = [page for _, names in parts(root) for page in names]
    address = home.of_folder(root).address
    contents, articles = [], []
    for caption, names in parts(root):
        contents.append(f"<p>{escape(caption)}</p>")
        for page in names:
            text = (html / f"{page}.html").read_text("utf-8").replace(NO_PDF, LINK)
            article = BeautifulSoup(text, "html.parser").select_one("article.bd-article")
            for element in article.select(SCREEN_ONLY):
                element.extract()
            ledger.compact(article)
            _unfold(article)
            _relink(article, page, pages, html, address)
            contents.append(_entry(article.h1, page))
            contents += [_entry(h2, h2.parent["id"]) for h2 in article.select("section[id] > h2")]
            articles.append(str(article))
    config = yaml.safe_load((root / "_config.yml").read_text("utf-8"))
    return DOCUMENT.format(
        title=escape(config["title"]),
        author=escape(config["author"]),
        version=lifecore.__version__,
        static=(html / "_static").resolve().as_uri(),
        style=STYLE.read_text("utf-8"),
        contents="\n".join(contents),
        articles="\n".join(articles),
    )
