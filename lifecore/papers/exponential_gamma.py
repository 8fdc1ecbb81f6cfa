"""The estimators and the likelihood ratio of the exponential-gamma paper.

The source is Srinivasa Rao, Kantam, Rosaiah and Sridhar Babu (2013), "Exponential-gamma additive
failure rate model", and the equation numbers are that paper's.
"""

from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from .._checks import Array, Seed, complete_samples, fraction, whole_number
from .._numerics import quiet
from ..distributions import Distribution, Exponential, ExponentialGamma, Result
from ..estimators import Samples, fit_many
from ..simulation import chunk_size_for, simulate

# Both fits have fast paths, which repay a larger chunk than the general search does.
_CHUNK_FACTOR = 4
# A product such as 0.29 * 100 falls just short of a whole number, and must not be rounded down.
_ROUNDING_GUARD = 1e-9


def exponential_gamma_closed_form(times: ArrayLike) -> dict[str, Any]:
    """Compute the closed-form estimators of Srinivasa Rao and others (Eq. 3.6 and 3.7).

    They are λ = (n + Σt - Σt²) / (3 Σt - Σt²) and ν = 2 Σt / Σt² - 1.

    They are for replication only. They are inconsistent, depend on the unit of time, and can be
    negative or infinite. Use :func:`fit` on real data.

    Parameters
    ----------
    times : array_like
        One complete sample, or a 2-D array with a sample in each row.

    Returns
    -------
    dict
        ``lam`` and ``nu``, with a value for each sample.

    Raises
    ------
    ValueError
        If a time is not positive, or the data are censored.

    Examples
    --------
    >>> print(lc.exponential_gamma_closed_form([1, 3])["nu"].round(2))
    -0.2
    """
    sample = complete_samples(times, "times")
    n = sample.shape[-1]
    total = sample.sum(axis=-1)
    squares = (sample**2).sum(axis=-1)
    with quiet():
        return {"lam": (n + total - squares) / (3 * total - squares), "nu": 2 * total / squares - 1}


def _gain_at_maxima(samples: Array) -> Array:
    """The exponential-gamma's greatest log-likelihood, less the exponential's.

    It is exactly 0 where the larger model's best is the exponential, at ν = 0.
    """
    larger = fit_many(ExponentialGamma, samples)
    gain = np.maximum(larger.loglik - fit_many(Exponential, samples).loglik, 0)
    return np.where(larger.params["nu"] == 0, 0.0, gain)


def _gain_at_closed_form(samples: Array) -> Array:
    """The same gain, with the exponential-gamma at the closed-form estimates."""
    params = exponential_gamma_closed_form(samples)
    columns = {name: value[:, None] for name, value in params.items()}
    model = ExponentialGamma._unchecked(**columns)
    return Samples.complete(samples).loglik(model) - fit_many(Exponential, samples).loglik


def exponential_gamma_likelihood_ratio(
    times: ArrayLike, estimator: Literal["mle", "closed_form"] = "mle"
) -> Result:
    """Compute L₁/L₀, the criterion of Srinivasa Rao and others (Section 4).

    L₁ is the likelihood of the fitted exponential, and L₀ that of the fitted exponential-gamma.

    Parameters
    ----------
    times : array_like
        One complete sample, or a 2-D array with a sample in each row.
    estimator : {"mle", "closed_form"}, optional
        How the exponential-gamma is fitted.

    Returns
    -------
    float or numpy.ndarray
        The ratio for each sample. With ``"mle"`` it never exceeds 1. With ``"closed_form"`` it is
        NaN where those estimates are not valid parameters.

    Raises
    ------
    ValueError
        If a time is not positive, the data are censored, or the estimator is unknown.

    Examples
    --------
    >>> print(lc.exponential_gamma_likelihood_ratio([2, 3, 4, 5, 6]).round(2))
    0.21
    """
    sample = complete_samples(times, "times")
    if estimator not in ("mle", "closed_form"):
        raise ValueError(f"estimator is {estimator!r}, but must be 'mle' or 'closed_form'")
    gain = _gain_at_maxima if estimator == "mle" else _gain_at_closed_form
    with quiet():
        return np.exp(-gain(np.atleast_2d(sample))).reshape(sample.shape[:-1])[()]


class ExponentialityTest:
    """The likelihood-ratio test of the exponential against the exponential-gamma.

    The statistic is twice the gain in log-likelihood. The exponential lies on the larger model's
    boundary, so the statistic is not chi-square. But its null law does not depend on the scale.
    So one simulation calibrates the test, up to Monte Carlo error.

    Parameters
    ----------
    n : int
        The number of times in a sample.
    replications : int, optional
        The number of exponential samples that calibrate the test.
    rng : int or numpy.random.Generator, optional
        The seed.
    n_jobs : int, optional
        The number of joblib's workers.

    Examples
    --------
    >>> test = lc.ExponentialityTest(46, replications=999, rng=0)
    >>> print(test.pvalue(lc.datasets.repair_times()))
    1.0
    """

    def __init__(
        self, n: int, replications: int = 9999, rng: Seed = None, n_jobs: int | None = None
    ) -> None:
        self.n = whole_number(n, "n", least=2)
        self._n_jobs = n_jobs
        self._null = np.sort(self._simulate(Exponential(1), replications, rng))

    def _simulate(self, model: Distribution, replications: int, rng: Seed) -> Array:
        """The statistics of samples from a law."""
        n = self.n
        return simulate(
            lambda size, rng: 2 * _gain_at_maxima(model.rvs((size, n), rng)),
            replications,
            rng=rng,
            n_jobs=self._n_jobs,
            chunk_size=_CHUNK_FACTOR * chunk_size_for(n),
        )

    def statistic(self, times: ArrayLike) -> Result:
        """Compute twice the gain in log-likelihood.

        Parameters
        ----------
        times : array_like
            One complete sample of size n, or a 2-D array with one in each row.

        Returns
        -------
        float or numpy.ndarray
            The statistic of each sample.

        Raises
        ------
        ValueError
            If a sample does not have n times.
        """
        sample = complete_samples(times, "times")
        if sample.shape[-1] != self.n:
            raise ValueError(f"the test is calibrated for {self.n} times, not {sample.shape[-1]}")
        return 2 * _gain_at_maxima(np.atleast_2d(sample)).reshape(sample.shape[:-1])[()]

    def pvalue(self, times: ArrayLike) -> Result:
        """Estimate the chance of a statistic at least as large, if the times are exponential.

        Parameters
        ----------
        times : array_like
            One complete sample of size n, or a 2-D array with one in each row.

        Returns
        -------
        float or numpy.ndarray
            (1 + k) / (1 + replications), where k simulated statistics are at least as large.
        """
        as_large = len(self._null) - np.searchsorted(self._null, self.statistic(times))
        return (1 + as_large) / (1 + len(self._null))

    def critical_value(self, size: float = 0.05) -> float:
        """Give the value that the statistic must exceed to reject the exponential.

        Parameters
        ----------
        size : float, optional
            The chance of rejecting a true exponential.

        Returns
        -------
        float
            The critical value.

        Raises
        ------
        ValueError
            If there are too few replications for so small a size.
        """
        replications = len(self._null)
        rank_from_top = int(fraction(size, "size") * (replications + 1) + _ROUNDING_GUARD)
        if rank_from_top < 1:
            raise ValueError(f"size {size} needs more than {replications} replications")
        return float(self._null[-min(rank_from_top, replications)])

    def power(
        self, model: Distribution, size: float = 0.05, replications: int = 10_000, rng: Seed = None
    ) -> float:
        """Estimate the chance of rejecting the exponential when another law is true.

        Parameters
        ----------
        model : Distribution
            The true law.
        size : float, optional
            The chance of rejecting a true exponential.
        replications : int, optional
            The number of samples to draw from ``model``.
        rng : int or numpy.random.Generator, optional
            The seed.

        Returns
        -------
        float
            The share of those samples on which the test rejects.
        """
        statistics = self._simulate(model, replications, rng)
        return float(np.mean(statistics > self.critical_value(size)))
