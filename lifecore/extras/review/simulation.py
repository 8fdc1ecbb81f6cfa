"""The paper's simulation of its estimator, run again.

Two runs of a simulation differ by chance. So a printed cell is compared with ours within the
Monte Carlo error of both, and is called wrong only where nothing else can explain the gap.
"""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd
from scipy import stats

from lifecore._checks import Array, whole_number
from lifecore._wording import listing
from lifecore.claims import STANDARD_ERRORS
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
HEADINGS = ("mean", "bias", "mse", "rmse")


@dataclass(frozen=True)
class Design:
    """One row of the paper's table."""

    label: str
    n: int
    truth: Distribution
    replications: int
    printed: dict[tuple[str, str], Number]  # by heading and parameter

    @classmethod
    def read(cls, given: Mapping[str, Any], law: type[Distribution]) -> "Design":
        names = law._names
        allowed = ["n", "true", "replications", *HEADINGS]
        if not isinstance(given, Mapping) or not {"n", "true"} <= given.keys() <= set(allowed):
            raise ValueError(
                f"each row of simulation must be a dict with 'n' and 'true', and with no keys but "
                f"{allowed}; one is {given!r}"
            )
        true = given["true"]
        if (
            not isinstance(true, Mapping)
            or true.keys() != set(names)
            or any(map(np.ndim, true.values()))
        ):
            raise ValueError(f"'true' must give one number for each of {names}, but is {true!r}")
        truth = law(**true)
        n = whole_number(given["n"], "n")
        label = ", ".join([f"n={n}", *(f"{k}={v:g}" for k, v in truth.params.items())])

        printed = {}
        for heading in HEADINGS:
            cells = given.get(heading, {})
            if not isinstance(cells, Mapping) or not cells.keys() <= set(names):
                raise ValueError(f"{heading!r} must map some of {list(names)} to printed numbers")
            for name, text in cells.items():
                key = f"Table of simulations, {label}, {heading} of {name}"
                printed[heading, name] = Number.read(key, text)
        stated = given.get("replications")
        replications = UNSTATED_REPLICATIONS if stated is None else stated
        return cls(label, n, truth, whole_number(replications, "replications"), printed)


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

    def measured(self, heading: str, name: str) -> tuple[float, float]:
        """Our value for a cell, and the standard deviation of one sample's part in it."""
        errors = self.errors[name]
        parts = {"mean": self.design.truth.params[name] + errors, "bias": errors}.get(
            heading, errors**2
        )
        value, spread = parts.mean(), parts.std(ddof=1)
        if heading == "rmse":
            return np.sqrt(value), spread / (2 * np.sqrt(value))  # by the delta method
        return value, spread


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


def check_simulation(section: Section, runs: list[Run]) -> None:
    if not runs:
        return
    section.claims = [number.key for run in runs for number in run.design.printed.values()]
    for run in runs:
        for (heading, name), number in run.design.printed.items():
            _record(section, run, heading, name, number)
    section.table = pd.DataFrame([_table_row(run, name) for run in runs for name in run.errors])
    _summarise(section, runs)


def _record(section: Section, run: Run, heading: str, name: str, number: Number) -> None:
    if run.usable < FEWEST_ESTIMATES:
        cause = f"almost every sample has {NO_ESTIMATE}"
        section.leave_open(number, cause)
        return
    ours, spread = run.measured(heading, name)
    error = spread * np.sqrt(1 / run.usable + 1 / run.design.replications)  # of the difference

    def excess(value: float) -> float:
        return (abs(number.value - value) - number.unit / 2) / error

    sizes = np.abs(run.errors[name])
    is_erratic = sizes.max() ** 2 > ERRATIC_SHARE * (sizes**2).sum() or run.missing_share > 0
    cells = len(section.claims)
    by_chance = max(stats.norm.isf(FALSE_ALARM / (2 * cells)), STANDARD_ERRORS)  # Bonferroni's
    doubts = {
        f"{run.missing_share:.1%} of samples have {NO_ESTIMATE}, and the paper may treat them "
        "otherwise": run.missing_share > TOLERABLE_SHARE,
        "the paper may give the size of the bias, or the mean absolute error": (
            heading == "bias"
            and min(excess(abs(ours)), excess(sizes.mean())) < by_chance <= excess(ours)
        ),
        "a rare wild estimate can give far more": is_erratic and abs(number.value) > abs(ours),
        f"one of {cells} cells may miss by this much by chance": excess(ours) < by_chance,
    }
    doubt = next((text for text, applies in doubts.items() if applies), None)
    if doubt and excess(ours) > STANDARD_ERRORS:
        section.leave_open(number, f"we get {ours:.3g}, but {doubt}")
    else:
        cause = f"the gap is {excess(ours):.0f} times the Monte Carlo error of the two runs"
        section.ledger.value(number.key, number.text, ours, standard_error=error, cause=cause)


def _table_row(run: Run, name: str) -> dict[str, str]:
    def cell(heading: str) -> str:
        if run.usable < FEWEST_ESTIMATES:
            return ""
        value, spread = run.measured(heading, name)
        return f"{value:.3g} ± {spread / np.sqrt(run.usable):.2g}"

    return {
        "design": run.design.label,
        "parameter": name,
        "bias": cell("bias"),
        "MSE": cell("mse"),
        NO_ESTIMATE: f"{run.missing_share:.1%}",
    }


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
        "gives their Monte Carlo error. Where the paper's number of samples is not given, we "
        f"allow for only {UNSTATED_REPLICATIONS}."
    )


def _missing_estimates(run: Run) -> tuple[Weight, str]:
    kinds = listing(f"{kind}: {count}" for kind, count in sorted(run.failures.items()))
    text = (
        f"At {run.design.label}, {run.missing_share:.1%} of simulated samples have {NO_ESTIMATE} "
        f"({kinds}). So the bias and the MSE depend on what is done with those samples."
    )
    ours = run.failures["numerical"] / run.replications
    if ours:
        text += " The numerical failures are our search's, and say nothing against the paper."
    return Weight.SERIOUS if run.missing_share - ours > TOLERABLE_SHARE else Weight.REMARK, text
