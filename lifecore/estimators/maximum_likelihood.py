"""Maximum likelihood estimates for a batch of samples. ``__init__.py`` tells the whole story."""

import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .._checks import Array, Index, Mask, complete_samples
from .._numerics import quiet
from .._progress import progress
from ..distributions import Distribution, check_family
from . import existence
from .existence import NoEstimateError, Refusal
from .general.exploration import explore
from .general.messages import Caution
from .general.surface import Uncharted
from .general.verdicts import Verdicts, judge
from .likelihood import Samples
from .newton import highest
from .search import Search, scan
from .surface import Surface
from .tolerances import LARGEST_LOG

# ``fit_many`` takes about this many lifetimes at a time, which keeps its working memory small.
_LIFETIMES_AT_A_TIME = 2**16

# The log-likelihood of an estimate must be within this share of the value that its search reached.
_CONFIRMED = 1e-7

Fixed = Mapping[str, float] | None
Starts = Sequence[Mapping[str, float]]
Texts = NDArray[np.object_]


class Estimates(NamedTuple):
    """The result of ``estimate``. A refused sample keeps the best point that was found, or NaN."""

    surface: Surface
    point: Array  # (samples, d)
    model: Distribution  # with parameters of shape (samples, 1)
    loglik: Array
    refusals: dict[int, Refusal]  # for the samples that have no estimate
    cautions: dict[int, Caution]  # for the estimates that are only a local maximum
    visited: Array | None  # the points of the samples that were searched, some of them NaN

    @property
    def usable(self) -> Mask:
        """Which fitted laws can be used, with those whose parameters, but not logs, overflow."""
        usable = np.ones(len(self.point), dtype=bool)
        for row, why in self.refusals.items():
            usable[row] = why is existence.OVERFLOW
        return usable

    def error(self, row: int = 0, where: str = "") -> NoEstimateError | None:
        """The error that says why one sample has no estimate, or None if it has one."""
        if row not in self.refusals:
            return None
        refusal = self.refusals[row]
        message = f"{self.surface.family.__name__} has no estimate{where}: {refusal.reason}"
        loglik = refusal.loglik
        last = None
        reached = float(self.loglik[row])
        if np.isfinite(reached):
            loglik = reached if loglik is None else loglik
            last = {name: float(value[row, 0]) for name, value in self.model.params.items()}
            if refusal.kind != "data" and refusal is not existence.OVERFLOW:
                point = ", ".join(f"{name}={value:.3g}" for name, value in last.items())
                message += f" (the search ended at {point}, with log-likelihood {reached:.3f})"
        return NoEstimateError(
            message, kind=refusal.kind, parameters=refusal.parameters, loglik=loglik, last=last
        )

    def boundary(self) -> Texts:
        """The family on whose boundary each maximum lies, or else the parameters at an end."""
        names = np.full(len(self.point), None)
        at_an_end = np.isinf(self.point)
        for row in at_an_end.nonzero()[0]:
            if not self.surface.charted:
                ends = np.array(self.surface.free)[at_an_end[row]]
                names[row] = " and ".join(f"{k} = {self.model.params[k][row, 0]:g}" for k in ends)
            else:
                names[row] = self.surface.family._boundaries[0 if self.point[row, 0] < 0 else 1]
        return names


def check_fixed(family: type[Distribution], fixed: Fixed) -> dict[str, float]:
    """The fixed values as floats, in the order of the parameters. Bad ones raise ``ValueError``."""
    if fixed is None:
        return {}
    names = list(family._names)
    if not isinstance(fixed, Mapping) or not fixed.keys() <= set(names):
        raise ValueError(f"fixed must map some of {names} to their values, but is {fixed!r}")
    values = {}
    for name in names:
        if name in fixed:
            value = family._checked(name, fixed[name])
            if value.ndim:
                raise ValueError(f"fixed {name} must be one number, not an array")
            values[name] = float(value)
    return values


def surface_of(family: type[Distribution], samples: Samples, fixed: Mapping | None) -> Surface:
    """The log-likelihood in the law's own coordinates, if it has them and nothing is fixed."""
    if "_at" in vars(family) and not fixed:
        return Surface(family, samples)
    return Uncharted(family, samples, fixed or {})


def search(surface: Surface, owners: Index, starts: Starts = ()) -> Search:
    """The highest peak of each sample, and every point that was visited."""
    if isinstance(surface, Uncharted):
        visited, spike = explore(surface, owners, starts)
    else:
        visited, spike = scan(surface, owners), None
    return Search(highest(visited), visited, spike)


def estimate(
    family: type[Distribution], samples: Samples, fixed: Fixed = None, starts: Starts = ()
) -> Estimates:
    """Fit a family to each sample. A sample with no estimate is refused in the result.

    Whatever the route, an estimate's log-likelihood is that of its own law on the rows as given.
    A search with no chart also climbs from ``starts``, which are values of the free parameters.
    """
    with quiet():
        surface = surface_of(family, samples, fixed)
        narrows = surface.charted and family._narrows
        refusals = existence.ruled_out(samples, len(surface.free), narrows)
        refusals |= family._ruled_out(samples)

        everyone = np.arange(samples.size)
        owners = np.delete(everyone, list(refusals)) if refusals else everyone
        point = np.full((samples.size, len(surface.free)), np.nan)
        loglik = np.full(samples.size, np.nan)
        cautions = {}
        visited = None
        solved = _fast_path(surface, owners)
        if solved is None:
            found = search(surface, owners, starts)
            best, refused, cautioned = _judged(surface, owners, found)
            solved, loglik[owners], visited = best.point, best.value, found.visited.point
            refusals |= {int(owners[job]): why for job, why in refused.items()}
            cautions = {int(owners[job]): why for job, why in cautioned.items()}
        point[owners] = solved
        model = surface.model(everyone, point)
        refusals = _beyond_floating_point(model) | refusals
        estimates = Estimates(surface, point, model, loglik, refusals, cautions, visited)
        _confirm(estimates)
        family._explain(estimates)
    return estimates


def _fast_path(surface: Surface, owners: Index) -> Array | None:
    """The maxima (owners, d), if they need no search."""
    if not owners.size:
        return np.empty((0, len(surface.free)))
    if not surface.charted:
        return None
    coordinates = surface.family._fast_path(surface.centred(surface.samples, owners))
    return None if coordinates is None else np.array(coordinates).T


def _judged(surface: Surface, owners: Index, found: Search) -> Verdicts:
    """The best peaks, and the refusals and cautions among them, by their places in ``owners``."""
    if surface.regular and surface.samples.units("exact", "interval")[owners].all():
        # Some failure is pinned down, so there is a maximum.
        failed = existence.refuse(~found.best.converged, existence.NOT_CONVERGED)
        return Verdicts(found.best, failed, {})
    return judge(surface, owners, found)


def _beyond_floating_point(model: Distribution) -> dict[int, Refusal]:
    """Refuse what overflowed or underflowed, which must not pass for a boundary."""
    size = np.abs(np.array(list(model._logs.values()), ndmin=2))
    rows = ((size > LARGEST_LOG) & (size < np.inf)).nonzero()[1]
    return dict.fromkeys(rows.tolist(), existence.OVERFLOW)


def _confirm(found: Estimates) -> None:
    """Put each law's own log-likelihood in ``found``, and refuse it if a search reached another."""
    surface, point, model, loglik, refusals, _, _ = found
    samples = surface.samples
    (rows,) = found.usable.nonzero()
    if not rows.size:
        return
    if refusals:
        samples = samples.take(rows)
        model = surface.model(rows, point[rows])
    own = samples.loglik(model)
    # After a fast path there is no value to differ from, but NaN.
    differs = np.abs(own - loglik[rows]) > _CONFIRMED * (10 + np.abs(own))
    loglik[rows] = own
    for row in rows[differs | ~np.isfinite(own)].tolist():
        refusals.setdefault(row, existence.UNCONFIRMED)


@dataclass(frozen=True, eq=False)
class ManyFits:
    """The result of :func:`fit_many`. Every array has one entry for each sample.

    A sample that was skipped has NaN for its parameters, its log-likelihood and its AIC.
    """

    params: dict[str, Array]
    """The estimates, by name."""
    loglik: Array
    """The maximised log-likelihoods."""
    boundary: Texts
    """``None``, or the boundary on which the maximum lies, as in :class:`Fit`."""
    fixed: tuple[str, ...] = ()
    """The names of the parameters that were held at known values."""
    _kinds: dict[int, str] | None = field(default=None, repr=False)  # of the skipped samples
    _local: tuple[int, ...] = field(default=(), repr=False)  # the samples with a local maximum

    @property
    def local_maximum(self) -> Mask:
        """Which estimates are only a local maximum, as in :class:`Fit`."""
        return np.isin(np.arange(len(self.loglik)), self._local)

    @property
    def aic(self) -> Array:
        """Akaike's criterion."""
        return 2 * (len(self.params) - len(self.fixed)) - 2 * self.loglik

    @property
    def no_estimate(self) -> Texts:
        """``None``, or for a skipped sample the ``kind`` of its :class:`NoEstimateError`."""
        kinds = np.full(len(self.loglik), None)
        for row, kind in (self._kinds or {}).items():
            kinds[row] = kind
        return kinds

    @property
    def skipped(self) -> int:
        """The number of samples that have no estimate."""
        return len(self._kinds or {})


def fit_many(
    family: type[Distribution],
    samples: ArrayLike,
    fixed: Fixed = None,
    *,
    errors: Literal["raise", "skip"] = "raise",
) -> ManyFits:
    """Fit a family to every row of a 2-D array of complete samples, all at once.

    Each fit is the one that :func:`fit` gives.

    Parameters
    ----------
    family : class
        A built-in law such as ``Weibull``, or one from :func:`define`.
    samples : array_like
        Exact failure times, with one sample in each row.
    fixed : dict, optional
        Parameters to hold at known values, as in ``{"shape": 2}``.
    errors : {"raise", "skip"}
        What to do at a sample that has no estimate. ``"skip"`` goes on, gives that sample NaN, and
        counts it in ``skipped``. Such samples are the extreme ones, so a mean over the others is
        conditional on there being an estimate. Report their share beside it.

    Returns
    -------
    ManyFits
        The estimates, log-likelihoods and boundaries, with one entry for each sample.

    Raises
    ------
    NoEstimateError
        If a sample has no estimate and ``errors`` is ``"raise"``. The message names the row.
    ValueError
        If a time is not positive and finite, or another argument is not as described.

    Warns
    -----
    UserWarning
        Once, if some estimates are only a local maximum.

    Examples
    --------
    >>> samples = [[1, 2, 4], [3, 3, 3], [2, 5, 6]]
    >>> fits = lc.fit_many(lc.Weibull, samples, errors="skip")
    >>> fits.params["shape"].round(2)
    array([2.01,  nan, 2.98])
    >>> fits.skipped, fits.no_estimate.tolist()
    (1, [None, 'data', None])
    """
    fixed = check_fixed(check_family(family), fixed)
    if errors not in ("raise", "skip"):
        raise ValueError(f"errors is {errors!r}, but must be 'raise' or 'skip'")
    times = complete_samples(samples, "samples", ndim=(2,))
    params: dict[str, Any] = {name: np.empty(len(times)) for name in family._names}
    loglik = np.empty(len(times))
    boundary = np.full(len(times), None)
    cautions: dict[int, Caution] = {}
    kinds: dict[int, str] = {}

    step = max(1, _LIFETIMES_AT_A_TIME // times.shape[1])
    with progress(f"Fitting {family.__name__}", len(times)) as advance:
        for first in range(0, len(times), step):
            block = slice(first, first + step)
            found = estimate(family, Samples.complete(times[block]), fixed)
            row = min(found.refusals, default=0)
            if errors == "raise" and (error := found.error(row, f" for samples[{first + row}]")):
                error.add_note("errors='skip' goes on past such samples, and counts them")
                raise error
            kinds |= {first + row: why.kind for row, why in found.refusals.items()}
            cautions |= {first + row: why for row, why in found.cautions.items()}
            for name, values in found.model.params.items():
                params[name][block] = values[:, 0]
            loglik[block] = found.loglik
            boundary[block] = found.boundary()
            advance(len(found.loglik))

    for values in (*params.values(), loglik):
        values[list(kinds)] = np.nan
    boundary[list(kinds)] = None
    local = sorted(cautions.keys() - kinds.keys())
    if local:
        share = f"The estimate is a local maximum in {len(local)} of the {len(times)} samples."
        warnings.warn(f"{cautions[local[0]].text} {share}", stacklevel=2)
    return ManyFits(params, loglik, boundary, tuple(fixed), kinds, tuple(local))
