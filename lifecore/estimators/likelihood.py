"""The one log-likelihood, for any law, with any censoring and late entry.

Each row adds one term, times the number of its units:

    "exact"      failed at t                    log f(t)
    "right"      still running at t             log S(t)
    "left"       found already failed at t      log F(t)
    "interval"   failed between a and b         log {S(a) - S(b)}
    "entry"      watched only from the age e    -log S(e), besides one of the terms above

Censoring is taken to be uninformative.
"""

from functools import cached_property, reduce
from typing import Self

import numpy as np

from .._checks import Array, Index
from .._numerics import Rows, log_complement, quiet, take
from ..distributions import Distribution
from ..lifetimes import Data, Lifetimes, as_lifetimes
from .condensed import COARSE, FINE, Cuts, condense

# No time is saved by condensing this few rows.
_FEW_ROWS = 400
# Nor by counting equal rows together, if more than this share of them differ.
_MOSTLY_DISTINCT = 0.9
# Longer arrays leave the processor's cache and cost more for each row, so they are cut up.
_CACHED_ROWS = 2**14
# If the law gives each late unit a log chance below this of living to enter, then its two terms
# are huge and cancel, and only their rounding errors would be left.
_LOG_NEVER_ENTERS = -1e6
# Above this, log S = -F is about to underflow, so an interval must use the lower tail.
_LOG_SF_UNDERFLOWS = -1e-280
# An interval is narrow if its width in log time is below the first of these, and its log chance is
# below that of the smaller tail by the second. A difference of tails has then lost three digits,
# and Simpson's rule, whose error goes as the fourth power of the width, has lost none.
_NARROW_WIDTH = 1e-3
_NARROW_LOG_SHARE = -7


class Samples:
    """Rows in log time, under the names of their terms. Each is (samples, rows).

    An interval is listed at its lower end. A unit that entered late is listed a second time, under
    "entry". ``width`` is log(upper / lower) for each interval, so that narrow ones stay exact.
    """

    def __init__(self, width: Array | float = 0.0, /, **terms: Rows) -> None:
        self.width = width
        self.terms = {term: rows for term, rows in terms.items() if rows.y.size}
        self.size = len(next(iter(self.terms.values())).y)  # the number of samples
        self.length = sum(rows.y.shape[1] for rows in self.terms.values())  # the rows of each

    @classmethod
    def complete(cls, times: Array) -> Self:
        """Exact failure times, one sample to a row of the array."""
        return cls(exact=Rows(np.log(times), np.ones(times.shape)))

    @classmethod
    def of(cls, data: Lifetimes, counts: Array | None = None) -> Self:
        """One sample; or, with a row of ``counts`` for each, many that share the same times."""
        lower, upper, entry = data.lower, data.upper, data.entry
        weights = data.count[None].astype(float) if counts is None else counts
        exact = lower == upper
        if np.count_nonzero(exact) == exact.size and not np.count_nonzero(entry):
            return cls(exact=Rows(np.log(lower)[None].repeat(len(weights), 0), weights))
        interval = ~exact & (lower > 0) & (upper < np.inf)
        width = np.log1p((upper[interval] - lower[interval]) / lower[interval])
        columns = {
            "exact": (exact, lower),
            "entry": (entry > 0, entry),
            "right": (upper == np.inf, lower),
            "left": (lower == 0, upper),
            "interval": (interval, lower),
        }
        terms = {}
        for term, (mask, times) in columns.items():
            index = mask.nonzero()[0]
            if index.size:
                y = np.log(times[index])[None].repeat(len(weights), 0)
                terms[term] = Rows(y, weights.take(index, 1))
        return cls(width, **terms)

    def loglik(self, model: Distribution) -> Array:
        """Each sample's log-likelihood. The parameters broadcast against (samples, 1)."""
        total = np.array(0.0)
        for term, (y, weight) in self.terms.items():
            for start in range(0, y.shape[1], _CACHED_ROWS):
                cut = slice(start, start + _CACHED_ROWS)
                width = np.asarray(self.width)[..., cut] if term == "interval" else 0.0
                total = total + _term_total(model, term, Rows(y[:, cut], weight[:, cut]), width)
        return total

    @cached_property
    def distinct(self) -> "Samples":
        """The same likelihood, with the equal rows of one large sample counted together."""
        if self.size > 1 or self.length <= _FEW_ROWS:
            return self
        terms = dict(self.terms)
        width = self.width
        for term, (y, weight) in self.terms.items():
            if len(np.unique(y)) < _MOSTLY_DISTINCT * y.size:
                # A complex key lets one sort order the intervals by both their ends.
                key = y[0] + 1j * width if term == "interval" else y[0]
                values, place = np.unique(key, return_inverse=True)
                units = np.bincount(place, weight[0]).astype(float)
                terms[term] = Rows(values.real[None], units[None])
                if term == "interval":
                    width = values.imag
        return Samples(width, **terms)

    @cached_property
    def sketch(self) -> "Samples":
        """Nearly the same likelihood from a few hundred rows, on which to propose peaks."""
        return self.distinct._condensed(COARSE)

    @cached_property
    def condensed(self) -> "Samples":
        """The same likelihood to about a hundredth from a few thousand rows, to find limits on."""
        return self.distinct._condensed(FINE)

    def _condensed(self, cuts: Cuts) -> "Samples":
        if self.size > 1 or self.length <= _FEW_ROWS:
            return self
        terms, width = condense(self.terms, self.width, cuts)
        fewer = Samples(width, **terms)
        return fewer if fewer.length < self.length else self

    def take(self, index: Index) -> "Samples":
        """Some of the samples. A lone sample is left to broadcast."""
        if self.size == 1:
            return self
        return Samples(self.width, **{term: take(rows, index) for term, rows in self.terms.items()})

    def less(self, centre: Array) -> "Samples":
        """The samples in the unit of time in which each one's ``centre`` is the log time 0."""
        return Samples(self.width, **{term: rows.less(centre) for term, rows in self.terms.items()})

    def units(self, *terms: str) -> Array:
        """How many units each sample has under these terms."""
        present = [self.terms[term].units for term in terms if term in self.terms]
        return reduce(np.add, present) if present else np.zeros(self.size)

    def times(self) -> Array:
        """Every log time at which a unit's state is known, (samples, times). Padding is NaN."""
        return np.hstack([self._bounds("right", 0.0), self._bounds("left", self.width)])

    def latest_life(self) -> Array:
        """The latest log time that a unit is known to have reached, or NaN."""
        return np.fmax.reduce(self._bounds("right", 0.0), 1)

    def earliest_failure(self) -> Array:
        """The earliest log time by which a unit is known to have failed, or NaN."""
        return np.fmin.reduce(self._bounds("left", self.width), 1)

    def _bounds(self, censored: str, shift: Array | float) -> Array:
        """The log times of the failures and of one censored term. Intervals are shifted."""
        found = [
            np.where(weight, y + shift if term == "interval" else y, np.nan)
            for term, (y, weight) in self.terms.items()
            if term in ("exact", "interval", censored)
        ]
        return np.concatenate(found, axis=1) if found else np.full((self.size, 1), np.nan)


def loglik(model: Distribution, data: Data) -> float:
    """The log-likelihood of one law, on ``Lifetimes`` or a list of exact times."""
    with quiet():
        return Samples.of(as_lifetimes(data)).loglik(model).item()


def _term_total(model: Distribution, term: str, rows: Rows, width: Array | float) -> Array:
    """The sum of one term over each sample's units. ``width`` is log(b/a), for intervals."""
    if term == "exact":
        return _total(rows, model._logpdf(rows.y))
    if term == "right":
        return _total(rows, model._logsf(rows.y))
    if term == "left":
        return _total(rows, model._logcdf(rows.y))
    if term == "interval":
        return _total(rows, _log_chance_between(model, rows.y, width))
    log_enters = _total(rows, model._logsf(rows.y))
    return np.where(log_enters < _LOG_NEVER_ENTERS * (1 + rows.units), -np.inf, -log_enters)


def _total(rows: Rows, terms: Array) -> Array:
    total = rows.total(terms)
    if np.count_nonzero(np.isnan(total)):  # perhaps only from padding: 0 times -inf
        return rows.total(np.where(rows.weight > 0, terms, 0))
    return total


def _log_chance_between(model: Distribution, y: Array, width: Array | float) -> Array:
    """log P(a < T ≤ b), as log S(a) + log{1 - S(b)/S(a)}.

    log S is exact even where S is near 1, so this one form serves until F underflows. There the
    mirror image takes over: log F(b) + log{1 - F(a)/F(b)}.
    """
    log_whole = model._logsf(y)
    log_part = model._logsf(y + width)
    log_smaller_tail = np.minimum(log_whole, np.log(-log_part))  # about min{S(a), F(b)}
    very_early = log_part > _LOG_SF_UNDERFLOWS
    if very_early.any():
        log_whole = np.where(very_early, model._logcdf(y + width), log_whole)
        log_part = np.where(very_early, model._logcdf(y), log_part)
        log_smaller_tail = np.where(very_early, log_whole, log_smaller_tail)
    log_chance = log_whole + log_complement(np.minimum(log_part - log_whole, 0))
    log_chance = np.where(log_whole == -np.inf, -np.inf, log_chance)

    narrow = (width < _NARROW_WIDTH) & (log_chance < log_smaller_tail + _NARROW_LOG_SHARE)
    if narrow.any():
        return np.where(narrow, _log_simpson(model, y, width), log_chance)
    return log_chance


def _log_simpson(model: Distribution, y: Array, width: Array | float) -> Array:
    """The log of the integral of t f(t) over log time, from y to y + width, by Simpson's rule."""
    start, middle, end = (model._logpdf(at) + at for at in (y, y + width / 2, y + width))
    return np.logaddexp(np.logaddexp(start, end), middle + np.log(4)) + np.log(width / 6)
