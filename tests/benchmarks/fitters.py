"""Each library's Weibull and quasi-inverse Lindley fit, called as its documentation shows."""

import lifelines
import numpy as np
import surpyval
from reliability.Fitters import Fit_Weibull_2P
from scipy import stats

import lifecore as lc


def _lifecore(times, running):
    data = lc.Lifetimes(times, np.where(running, np.inf, times)) if running.any() else times
    return lc.fit(lc.Weibull, data)


def _lifecore_with_errors(times, running):
    result = _lifecore(times, running)
    return result.params.values(), result.stderr


def _scipy(times, running):
    data = stats.CensoredData.right_censored(times, running) if running.any() else times
    return stats.weibull_min.fit(data, floc=0)[::2]


def _reliability(times, running):
    result = Fit_Weibull_2P(
        times[~running],
        times[running] if running.any() else None,
        show_probability_plot=False,
        print_results=False,
    )
    return result.beta, result.alpha


def _lifelines(times, running):
    result = lifelines.WeibullFitter().fit(times, ~running)
    return result.rho_, result.lambda_


# Each takes the times and which are still running, and returns the shape and the scale.
WEIBULL = {
    "lifecore": lambda *data: tuple(_lifecore(*data).params.values()),
    "SciPy": _scipy,
    "lifecore†": lambda *data: tuple(_lifecore_with_errors(*data)[0]),
    "SurPyval†": lambda times, running: surpyval.Weibull.fit(times, c=running * 1).params[::-1],
    "reliability†": _reliability,
    "lifelines†": _lifelines,
}


def qil_logpdf(x, alpha, theta):
    return np.log(theta * (alpha + theta / x) / ((alpha + 1) * x**2)) - theta / x


class _QuasiInverseLindley(stats.rv_continuous):
    def _logpdf(self, x, alpha):
        return qil_logpdf(x, alpha, 1.0)

    def _pdf(self, x, alpha):
        return np.exp(self._logpdf(x, alpha))


_QIL = _QuasiInverseLindley(a=0)


def scipy_qil(times, alpha, theta):
    """SciPy's generic fit of a custom law, started at the true parameters."""
    return _QIL.fit(times, alpha, loc=0, floc=0, scale=theta)[::2]
