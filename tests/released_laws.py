"""Stored pickles import these functions by name, so they must stay here."""

import numpy as np


def chen_cumulative_hazard(t, lam, beta):
    return lam * np.expm1(t**beta)


def redundant_weibull(t, a, b, k):
    return (a + b) * t**k


def two_rates(t, early, late):
    return np.where(t <= 6, early * t, 6 * early + late * (t - 6))


def lomax_cdf(t, a, s):
    return 1 - (1 + t / s) ** -a


def log_logistic_sf(t, k, s):
    return 1 / (1 + (t / s) ** k)


def lindley_pdf(t, theta):
    return theta**2 / (1 + theta) * (1 + t) * np.exp(-theta * t)


def falling_hazard(t, a, b):
    return a + b / (1 + t)


def power_pdf(t, a):
    return a * (t / 30) ** (a - 1) / 30


def jumping_cumulative_hazard(t, a):
    return np.where(t <= 6, a * t, 2 * a * t)


def periodic_hazard(t, r, c):
    return r + c * (t % 12 < 1)


def burr_cdf(t, a, k, s):
    return 1 - (1 + (t / s) ** k) ** -a
