"""The reasons for no estimate that only a defined law can have.

Its support may be narrower than all times, a parameter may move an end of it, and its formula may
fail to be a law at the best fit.
"""

from typing import Any

import numpy as np

from lifecore._wording import listing
from lifecore.estimators import Estimates, Samples
from lifecore.estimators.existence import OVERFLOW, UNCONFIRMED, Refusal, refuse
from lifecore.estimators.tolerances import SAME_TIME


def outside_support(samples: Samples, low: float, high: float) -> dict[int, Refusal]:
    """The samples that have a row which is impossible under every law of a family."""
    if low == 0 and high == np.inf:
        return {}
    earliest = samples.earliest_failure()
    latest = samples.latest_life()
    # An exact failure may lie on an end, but no other unit fails by the first or outlives the last.
    censored = {term: rows for term, rows in samples.terms.items() if term != "exact"}
    too_early = earliest < np.log(low) - SAME_TIME
    too_late = latest > np.log(high) + SAME_TIME
    if censored:
        others = Samples(samples.width, **censored)
        too_early |= others.earliest_failure() <= np.log(low)
        too_late |= others.latest_life() >= np.log(high)
    refusals = {}
    for row in np.flatnonzero(too_early | too_late).tolist():
        if too_early[row]:
            fact = f"a unit had failed by {np.exp(earliest[row]):g}"
        else:
            fact = f"a unit lived to {np.exp(latest[row]):g}"
        reason = f"{fact}, but the law's support runs from {low:g} to {high:g}"
        refusals[row] = Refusal("data", reason, loglik=-np.inf)
    return refusals


def explain(found: Estimates) -> None:
    """Add to the refusals of a defined law's search, and say what may help."""
    surface, point, _, loglik, refusals, *_ = found
    family: Any = surface.family
    failed = [
        row
        for row, why in refusals.items()
        if why.kind in ("numerical", "unbounded") and why not in (OVERFLOW, UNCONFIRMED)
    ]
    if failed and (names := tuple(name for name in family._thresholds() if name in surface.free)):
        refusals |= {row: _at_threshold(refusals[row], names) for row in failed}

    if "exact" in surface.samples.terms:
        y, weight = surface.samples.terms["exact"]
        for end in family._support:
            on_end = ((np.abs(y - np.log(end)) <= SAME_TIME) & (weight > 0)).any(axis=1)
            reason = (
                f"a unit failed at {end:g}, an end of the law's support, where the density is 0 or "
                "infinite. Give that failure as an interval"
            )
            refusals |= refuse(on_end & (loglik == -np.inf), Refusal("data", reason))

    # A fault in the formula is a better reason than a value that could not be confirmed.
    rows = np.flatnonzero([refusals.get(row) in (None, UNCONFIRMED) for row in range(len(point))])
    if rows.size:
        laws: Any = surface.model(rows, point[rows])
        for place, fault in laws._faults(surface.samples.take(rows).times()).items():
            refusals[int(rows[place])] = Refusal("numerical", fault)

    for row, why in refusals.items():
        if why.kind == "numerical" and not np.isfinite(loglik[row]):
            refusals[row] = why._replace(reason=f"{why.reason}. {family._advice}")


def _at_threshold(refusal: Refusal, names: tuple[str, ...]) -> Refusal:
    """A failed search or a spike, in a law whose beginning or end these parameters set."""
    subject = "is a threshold" if len(names) == 1 else "are thresholds"
    advice = (
        f"{listing(names)} {subject}, where the law begins or ends, and the search needs a smooth "
        "peak. Hold a threshold with fixed=, or give a known one as support="
    )
    reason = advice if refusal.kind == "numerical" else f"{refusal.reason}. Also, {advice}"
    return refusal._replace(reason=reason, parameters=names)
