"""The paper's simulation of its estimator, run again.

Two runs of a simulation differ by chance. So a printed cell is compared with ours within the
Monte Carlo error of both, and is called wrong only where nothing else can explain the gap.
"""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy import stats

from lifecore._checks import Array, whole_number
from lifecore._wording import listing
from lifecore.claims import STANDARD_ERRORS, Ledger
from lifecore.distributions import Distribution
from lifecore.estimators import fit_many
from lifecore.simulation import chunk_size_for, simulate

from .printed import Number
from .section import Section, Weight, outcomes, shown_beside

# A paper that gives no number of samples is taken to have used few, which is the kindest reading.
UNSTATED_REPLICATIONS = 100
FALSE_ALARM = 0.01  # the chance of calling some cell wrong in a table that is right
# If more samples than this have no finite estimate, a mean depends on what was done with them.
TOLERABLE_SHARE = 0.005
# If one sample gives more than this share of the squared error, another run may give far more.
ERRATIC_SHARE = 0.25
FEWEST_ESTIMATES = 10  # with fewer, the Monte Carlo error is itself a guess
NO_ESTIMATE = "no finite estimate"


class Mean(NamedTuple):
    """A mean over samples, and the standard deviation of one sample's part in it."""

    value: float
    spread: float

    @classmethod
    def of(cls, values: Array) -> "Mean":
        return cls(float(values.mean()), float(values.std(ddof=1)))

    def size(self) -> "Mean":
        return Mean(abs(self.value), self.spread)

    def root(self) -> "Mean":
        root = np.sqrt(self.value)
        return Mean(root, self.spread / (2 * root))  # by the delta method


# What each heading may mean, the plainest meaning first. Each takes the errors and the true value.
Meaning = Callable[[Array, float], Mean]
MEANINGS: dict[str, dict[str, Meaning]] = {
    "mean": {"the mean estimate": lambda errors, true: Mean.of(true + errors)},
    "bias": {
        "the mean error": lambda errors, _: Mean.of(errors),
        "the size of the mean error": lambda errors, _: Mean.of(errors).size(),
        "the true value less the mean estimate": lambda errors, _: Mean.of(-errors),
        "the mean absolute error": lambda errors, _: Mean.of(np.abs(errors)),
    },
    "mse": {
        "the mean squared error": lambda errors, _: Mean.of(errors**2),
        "the root of the mean squared error": lambda errors, _: Mean.of(errors**2).root(),
    },
    "rmse": {"the root of the mean squared error": lambda errors, _: Mean.of(errors**2).root()},
}
# Another meaning replaces the plainest only on the evidence of at least this many cells.
CELLS_FOR_A_CONVENTION = 2


@dataclass(frozen=True)
class Design:
    """One row of the paper's table."""

    label: str
    n: int
    truth: Distribution
    replications: int | None
    printed: dict[tuple[str, str], Number]  # by heading and parameter

    @classmethod
    def read(cls, given: Mapping[str, Any], law: type[Distribution]) -> "Design":
        names = law._names
        allowed = ["n", "true", "replications", *MEANINGS]
        if not isinstance(given, Mapping) or not {"n", "true"} <= given.keys() <= set(allowed):
            raise ValueError(
                f"each row of simulation must be a dict with 'n' and 'true', and with no keys but "
                f"{allowed}; one is {given!r}"
            )
        if not isinstance(given["true"], Mapping) or given["true"].keys() != set(names):
            raise ValueError(f"'true' must give {list(names)}, but is {given['true']!r}")
        truth = law(**given["true"])
        if any(np.ndim(value) for value in truth.params.values()):
            raise ValueError(f"'true' must give one number for each parameter: {given['true']!r}")
        n = whole_number(given["n"], "n")
        label = ", ".join([f"n={n}", *(f"{k}={v:g}" for k, v in truth.params.items())])

        printed = {}
        for heading in MEANINGS:
            cells = given.get(heading, {})
            if not isinstance(cells, Mapping) or not cells.keys() <= set(names):
                raise ValueError(f"{heading!r} must map some of {list(names)} to printed numbers")
            for name, text in cells.items():
                key = f"Table of simulations, {label}, {heading} of {name}"
                printed[heading, name] = Number.read(key, text)
        stated = given.get("replications")
        replications = None if stated is None else whole_number(stated, "replications")
        return cls(label, n, truth, replications, printed)


def read_designs(rows: Iterable[Mapping[str, Any]], law: type[Distribution]) -> list[Design]:
    designs = [Design.read(row, law) for row in ([rows] if isinstance(rows, Mapping) else rows)]
    for label, count in Counter(design.label for design in designs).items():
        if count > 1:
            raise ValueError(f"simulation has {count} rows for {label}; give each design once")
    return designs


@dataclass(frozen=True)
class Run:
    """Our own run of a design."""

    design: Design
    errors: dict[str, Array]  # estimate less truth, in the samples that have a finite estimate
    failures: Counter[str]  # the other samples, by the kind of their failure
    replications: int

    @property
    def missing_share(self) -> float:
        return self.failures.total() / self.replications

    @property
    def usable(self) -> int:
        return self.replications - self.failures.total()

    def mean(self, heading: str, meaning: str, name: str) -> Mean:
        return MEANINGS[heading][meaning](self.errors[name], self.design.truth.params[name])

    def error_of_difference(self, mean: Mean) -> float:
        theirs = self.design.replications or UNSTATED_REPLICATIONS
        return mean.spread * np.sqrt(1 / self.usable + 1 / theirs)


def run_design(
    design: Design, replications: int, rng: np.random.Generator, n_jobs: int | None
) -> Run:
    truth = design.truth

    def task(size: int, rng: np.random.Generator) -> dict[str, Any]:
        fits = fit_many(type(truth), truth.rvs((size, design.n), rng), errors="skip")
        return {"estimates": np.column_stack([*fits.params.values()]), "kinds": fits.no_estimate}

    found = simulate(
        task, replications, rng=rng, n_jobs=n_jobs, chunk_size=chunk_size_for(design.n)
    )
    finite = np.isfinite(found["estimates"]).all(axis=1)
    failures = Counter(kind or "infinite" for kind in found["kinds"][~finite])
    columns = zip(truth.params.items(), found["estimates"][finite].T, strict=True)
    errors = {name: estimates - true for (name, true), estimates in columns}
    return Run(design, errors, failures, replications)


class Cell(NamedTuple):
    run: Run
    heading: str
    name: str
    number: Number

    def excess(self, meaning: str) -> float:
        """The gap that rounding leaves, in standard errors of the difference."""
        mean = self.run.mean(self.heading, meaning, self.name)
        gap = abs(self.number.value - mean.value) - self.number.unit / 2
        return gap / self.run.error_of_difference(mean)


def check_simulation(ledger: Ledger, runs: list[Run]) -> Section:
    section = Section("The simulation", ledger)
    if not runs:
        return section
    cells = []
    for run in runs:
        for (heading, name), number in run.design.printed.items():
            section.claims.append(number.key)
            if run.usable >= FEWEST_ESTIMATES:
                cells.append(Cell(run, heading, name, number))
            else:
                cause = f"almost every sample has {NO_ESTIMATE}"
                ledger.uncheckable(number.key, "value", cause, number.text)

    for heading in MEANINGS:
        column = [cell for cell in cells if cell.heading == heading]
        meaning = _kindest_meaning(heading, column)
        if meaning != next(iter(MEANINGS[heading])):
            text = f"The simulation's {heading} is best read as {meaning}, and is judged so."
            section.find(Weight.REMARK, text)
        for cell in column:
            _record(ledger, cell, meaning, len(cells))

    section.table = pd.DataFrame([row for run in runs for row in _table_rows(run)])
    _summarise(section, runs)
    return section


def _kindest_meaning(heading: str, column: list[Cell]) -> str:
    """The meaning that most of a column bears out. It must hold for the column as a whole."""

    def misses(meaning: str) -> int:
        return sum(cell.excess(meaning) > STANDARD_ERRORS for cell in column)

    plainest = next(iter(MEANINGS[heading]))
    kindest = min(MEANINGS[heading], key=misses)
    return kindest if misses(plainest) - misses(kindest) >= CELLS_FOR_A_CONVENTION else plainest


def _record(ledger: Ledger, cell: Cell, meaning: str, cells: int) -> None:
    mean = cell.run.mean(cell.heading, meaning, cell.name)
    excess = cell.excess(meaning)
    doubt = _doubt(cell, mean, excess, cells) if excess > STANDARD_ERRORS else None
    if doubt:
        ledger.uncheckable(cell.number.key, "value", doubt, cell.number.text)
        return
    ledger.value(
        cell.number.key,
        cell.number.text,
        mean.value,
        standard_error=cell.run.error_of_difference(mean),
        cause=f"the gap is {excess:.0f} times the Monte Carlo error of the two runs",
    )


def _doubt(cell: Cell, mean: Mean, excess: float, cells: int) -> str | None:
    """Why a cell that misses ours may still be right."""
    ours = f"we get {mean.value:.3g}"
    if cell.run.missing_share > TOLERABLE_SHARE:
        share = f"{cell.run.missing_share:.1%} of samples have {NO_ESTIMATE}"
        return f"{ours}, but {share}, and the paper may treat them otherwise"
    squares = cell.run.errors[cell.name] ** 2
    is_erratic = squares.max() > ERRATIC_SHARE * squares.sum() or cell.run.missing_share > 0
    if is_erratic and abs(cell.number.value) > abs(mean.value):
        return f"{ours}, but a rare wild estimate can give far more"
    if excess < stats.norm.isf(FALSE_ALARM / (2 * cells)):  # Bonferroni's bound
        return f"{ours}, but one of {cells} cells may miss by this much by chance"
    return None


def _table_rows(run: Run) -> list[dict[str, Any]]:
    rows = []
    for name, errors in run.errors.items():
        row = {"design": run.design.label, "parameter": name}
        for heading, values in {"bias": errors, "MSE": errors**2}.items():
            row[heading] = _with_error(values) if run.usable >= FEWEST_ESTIMATES else ""
        rows.append(row | {NO_ESTIMATE: f"{run.missing_share:.1%}"})
    return rows


def _with_error(values: Array) -> str:
    """A mean and its standard error, both to the second digit of the error."""
    mean = Mean.of(values)
    error = mean.spread / np.sqrt(values.size)
    if not 0 < error < np.inf:
        return f"{mean.value:.3g}"
    decimals = 1 - int(np.floor(np.log10(error)))
    shown = max(decimals, 0)
    return f"{round(mean.value, decimals):.{shown}f} ± {round(error, decimals):.{shown}f}"


def _summarise(section: Section, runs: list[Run]) -> None:
    rows = section.rows()
    found = outcomes(rows)
    total = len(section.claims)
    if found.wrong:
        first = rows.set_index("where").loc[found.wrong[0]]
        ours = shown_beside("", str(first["recomputed"]))
        section.find(
            Weight.ERROR,
            f"The printed simulation differs from ours by more than chance allows, in "
            f"{len(found.wrong)} of its {total} cells. One is "
            f"{found.wrong[0].split(', ', 1)[1]}: it is {first['printed']}, and we get {ours}.",
        )
    elif found.reproduced:
        count = f"{len(found.reproduced)} of its {total} cells"
        section.find(Weight.HOLDS, f"The printed simulation is reproduced in {count}.")
    if found.unchecked:
        count = f"{len(found.unchecked)} of the simulation's {total} cells"
        section.find(Weight.REMARK, f"We can neither confirm nor refute {count}.")

    worst = max(runs, key=lambda run: run.missing_share)
    if worst.missing_share > TOLERABLE_SHARE:
        section.find(*_missing_estimates(worst))
    section.notes.append(
        f"We drew {runs[0].replications} complete samples for each design, and fitted each by "
        "maximum likelihood. Our bias and MSE are over the samples with a finite estimate, and ± "
        "gives their Monte Carlo error."
    )
    if any(run.design.replications is None and run.design.printed for run in runs):
        section.notes.append(
            f"Where the paper's number of samples is not given, we allow for only "
            f"{UNSTATED_REPLICATIONS}."
        )


def _missing_estimates(run: Run) -> tuple[Weight, str]:
    failed_searches = run.failures["numerical"]
    share = (run.failures.total() - failed_searches) / run.replications
    ours = f"Our own search failed on {failed_searches / run.replications:.1%} of the samples"
    if share <= TOLERABLE_SHARE:
        return Weight.REMARK, f"{ours} at {run.design.label}. That says nothing against the paper."
    kinds = listing(sorted(run.failures.keys() - {"numerical"}))
    text = (
        f"At {run.design.label}, {share:.1%} of simulated samples have {NO_ESTIMATE} ({kinds}). "
        "So the bias and the MSE depend on what is done with those samples."
    )
    return Weight.SERIOUS, f"{text} {ours}." if failed_searches else text
