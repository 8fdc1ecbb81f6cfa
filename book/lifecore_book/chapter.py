"""What a notebook calls: hand over a table, show a figure, and store the results."""

import base64
import os
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from IPython.display import display
from matplotlib.figure import Figure

from lifecore import datasets

from . import exhibits, figures, stored
from .audit import Audit
from .checks import Value
from .comparison import Cell, outcomes, show_cells, show_verdicts, to_frame
from .design import check_parameter, design_of, is_designed
from .exhibits import Exhibit
from .labels import head
from .papers import PAPERS
from .readings import check_kindest
from .tables import joined, markdown, table

NOTICE = "This run has left the {} design"
EVERYTHING_FOLLOWS = (
    "The tables, the figures and the text that a cell prints use your values. "
    "The written text and the captions still describe the book's run. "
    "A printed number appears only where it can still be compared. "
    'After the last cell, `chapter.save("my-results")` saves your tables and figures.'
)
WHAT_FOLLOWS = {
    "survey": "Any sets of your own are added to the first figure, and have their own section. "
    "The rest is about the book's sets."
}
STORED = "These verdicts are about the paper's own data and design, so they do not use your values."


class Chapter:
    """One run of a notebook, with the values of its parameters.

    With other values than those of its design, it says so, and stores nothing.
    """

    def __init__(self, key: str, **parameters: Any) -> None:
        design = design_of(key)
        if parameters.keys() != design.keys():
            raise ValueError(f"the parameters of {key} are {list(design)}, not {list(parameters)}")
        self.key = key
        self.changed = [name for name in design if not is_designed(parameters[name], design[name])]
        for name in self.changed:
            check_parameter(key, name, parameters[name])
        self._times = parameters.get("TIMES", [])
        self._audit = Audit(PAPERS[key]) if key in PAPERS else None
        self._exhibits: dict[str, Exhibit] = {}
        plt.style.use(figures.STYLE)
        if self.changed:
            whose = "paper's" if self._audit else "book's"
            markdown(
                f"**{NOTICE.format(whose)}**, because you changed {joined(self.changed)}. "
                f"{WHAT_FOLLOWS.get(key, EVERYTHING_FOLLOWS)} No stored result is overwritten."
            )

    @property
    def audit(self) -> Audit:
        if self._audit is None:
            raise ValueError(f"{self.key} is not the chapter of a paper, so it has no claims")
        return self._audit

    @property
    def is_the_books_run(self) -> bool:
        """Whether this run has the book's design, in a copy of the whole book."""
        return not self.changed and stored.in_compendium()

    @property
    def tables(self) -> dict[str, pd.DataFrame]:
        """The tables shown so far, by name, with unrounded numbers."""
        shown = {name: exhibit.content for name, exhibit in self._exhibits.items()}
        return {name: frame for name, frame in shown.items() if isinstance(frame, pd.DataFrame)}

    @property
    def time_label(self) -> str:
        """The label of a time axis. We do not know the unit of a reader's own times."""
        are_repairs = np.isin(self._times, datasets.repair_times()).all()
        return "repair time (hours)" if are_repairs else "time (in the unit of TIMES)"

    def record(self, name: str, result: Any) -> None:
        """Hand a result to the claims that need it, and show nothing."""
        self.audit.results[name] = result

    def _cells(self, name: str) -> tuple[str, list[Cell]]:
        audit, paper = self.audit, self.audit.paper
        claims = [
            claim
            for claim in paper.claims
            if claim.is_table
            and name in (claim.label, *claim.needs)
            and claim.needs[0] in audit.results
        ]
        if not claims:
            raise ValueError(f"{name!r} is not a table of this paper, or has not been computed")
        found = []
        for claim in claims:
            comparable = not set(claim.requires) & set(self.changed)
            for parts, check in claim.checks(audit.results).items():
                where, ours = claim.where(parts), getattr(check, "recomputed", None)
                # A reader's own design can leave a cell with no estimate, or with no error for it.
                usable = not isinstance(check, Value) or not (
                    np.isnan(check.recomputed) or not np.isfinite(check.standard_error)
                )
                compared = comparable and where in paper.published and usable
                if compared:
                    audit.enter(claim, parts, check)
                error = getattr(check, "own_error", 0.0)
                simulated = getattr(check, "standard_error", 0.0) > 0
                cell = Cell(parts, ours, error=error, simulated=simulated)
                found.append((cell, where if compared else None))
        rows = audit.rows().set_index("where")
        outcome = outcomes(rows)
        cells = [
            replace(cell, printed=paper.published[where], outcome=outcome[where]) if where else cell
            for cell, where in found
        ]
        return claims[0].label, cells

    def keep(self, exhibit: Exhibit) -> None:
        """Add a figure or a table to those that ``save`` writes."""
        self._exhibits[exhibit.name] = exhibit

    def table(self, name: str, result: Any) -> pd.DataFrame:
        """Hand a result to the ledger, show the printed numbers beside ours, and return both."""
        self.record(name, result)
        label, cells = self._cells(name)
        show_cells(self.audit.paper, label, cells)
        frame = to_frame(cells)
        # "estimates" alone could also name a corrected table.
        title = name if name == label else f"{head(label)}, {name}"
        self.keep(Exhibit(title, "printed and ours", frame, number=head(label)))
        return frame

    def show_table(
        self, frame: pd.DataFrame, name: str, form: str | Mapping[str, str] = ".4g"
    ) -> None:
        """Show a table that the paper does not have. ``form`` is as in ``tables.table``."""
        self.keep(Exhibit(name, "our table", frame))
        table(frame, form)

    def verdicts(self, *labels: str) -> None:
        """Check the claims of these sections, and show each verdict with a link to its evidence.

        A verdict is about the paper's design, so a run with other values shows the stored one.
        """
        if self.changed:
            markdown(STORED)
            rows = stored.read_derived("claims", self.key)
        else:
            self.audit.run(claim for label in labels for claim in self.audit.claims_under(label))
            rows = self.audit.rows()
        chosen = rows["where"].map(head).isin(labels)
        show_verdicts(self.audit.paper, rows[chosen])

    def show(self, figure: Figure, name: str) -> None:
        """Show a figure as a small image. A name such as ``Fig. 1`` is the paper's own."""
        self.keep(Exhibit(name, "figure", figure, number=name if name.startswith("Fig.") else ""))
        image = base64.b64encode(figures.png(figure)).decode()
        plt.close(figure)
        display({"image/png": image, "text/plain": f"<{name}>"}, raw=True)

    def save(self, folder: str | Path) -> None:
        """Write each table as CSV, each figure as SVG and CSV, and a list of those files."""
        exhibits.save(Path(folder), self.key, self._exhibits.values(), self.changed)

    def finish(self) -> None:
        """Check the paper's other claims, and store the results, if this is the book's own run.

        A build names in ``LIFECORE_RESULTS`` the folder for the papers' figures and tables.
        """
        if self._audit and (results := os.environ.get("LIFECORE_RESULTS")):
            self.save(results)
        if not self.is_the_books_run:
            return
        # nbval ignores images, so a figure is held by the numbers that it draws.
        numbers = [
            {"where": f"{name}, {series}", **summary}
            for name, exhibit in self._exhibits.items()
            if isinstance(exhibit.content, Figure)
            for series, summary in figures.numbers_behind(exhibit.content).items()
        ]
        tables = {"figures": pd.DataFrame(numbers)}
        if audit := self._audit:
            audit.run(audit.paper.claims)
            tables["claims"] = audit.rows()
            tables["evidence"] = audit.evidence()
            tables["readings"] = audit.readings()
            check_kindest(tables["claims"], tables["readings"])
        stored.store(self.key, **{folder: rows for folder, rows in tables.items() if len(rows)})
