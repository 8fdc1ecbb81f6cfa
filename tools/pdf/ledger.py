"""Set the ledger for paper, without its table cells, which each chapter's tables already show."""

from bs4 import BeautifulSoup, Tag

NOTE = (
    "<p>{targets}The verdicts on this paper's {count} table cells are in the web edition, and in"
    " <code>lifecore-ledger.csv</code>.</p>"
)


def _print_once(article: Tag) -> None:
    """On the screen each row stands alone. On paper it can refer to an earlier row."""
    first_rows: dict[str, Tag] = {}
    for part in article.select(".claim > :is(.tried, .stands)"):
        first = first_rows.setdefault(part.text, part.parent)
        if first is not part.parent:
            if part.name == "ul":
                label = first.select_one(".permalink").text
                part.find_previous_sibling("p").append(f" as under {label}.")
            part.extract()


def compact(article: Tag) -> None:
    for element in article.select(".claim :is(details, .links, .authors, .agrees)"):
        element.extract()
    for formula in article.select(".formula"):
        formula.string = rf"\[{formula['data-tex']}\]"
        formula["class"] = "math"
    for heading in article.select(".claim h3"):
        heading.name = "b"  # each heading would be a bookmark
    for claims in article.select(".claims:has(.of-table)"):
        # A link to a cell leads to the note that stands for it.
        ids = [element["id"] for element in claims.select(".of-table, .of-table .group")]
        targets = "".join(f'<span id="{id_}"></span>' for id_ in ids)
        cells = [cell.extract() for cell in claims.select(".of-table")]
        note = NOTE.format(targets=targets, count=len(cells))
        claims.append(BeautifulSoup(note, "html.parser"))
    _print_once(article)
