"""Each law written naively from its textbook formula, in mpmath. Shares no code with lifecore."""

import mpmath as mp


def _hazard_law(hazard, cumulative):
    return hazard * mp.exp(-cumulative), -mp.expm1(-cumulative), mp.exp(-cumulative)


def _inverted_law(rate, exponent):
    return rate * mp.exp(-exponent), mp.exp(-exponent), -mp.expm1(-exponent)


def _from_cdf(pdf, cdf):
    return pdf, cdf, 1 - cdf


def _gamma_tails(shape, z):
    if z < shape:
        lower = z**shape * mp.exp(-z) / mp.gamma(shape + 1) * mp.hyp1f1(1, shape + 1, z)
        return lower, 1 - lower
    upper = mp.gammainc(shape, z, mp.inf, regularized=True)
    return 1 - upper, upper


def Exponential(x, scale):
    return _hazard_law(1 / scale, x / scale)


def Rayleigh(x, theta):
    return _hazard_law(theta * x, theta * x**2 / 2)


def Weibull(x, shape, scale):
    return _hazard_law(shape / scale * (x / scale) ** (shape - 1), (x / scale) ** shape)


def LinearExponential(x, lam, theta):
    return _hazard_law(lam + theta * x, lam * x + theta * x**2 / 2)


def HyperLinearExponential(x, alpha, lam, theta):
    inner = lam * x + theta * x**2 / 2
    return _hazard_law(alpha * (lam + theta * x) * inner ** (alpha - 1), inner**alpha)


def ExponentialGamma(x, lam, nu):
    decay = mp.exp(-(lam + nu) * x)
    sf = decay * (1 + nu * x)
    return decay * (lam * (1 + nu * x) + nu**2 * x), 1 - sf, sf


def InvertedExponential(x, beta):
    return _inverted_law(beta / x**2, beta / x)


def InvertedRayleigh(x, theta):
    return _inverted_law(theta / x**3, theta / (2 * x**2))


def InvertedLinearExponential(x, lam, theta):
    return _inverted_law((lam * x + theta) / x**3, lam / x + theta / (2 * x**2))


def InverseWeibull(x, alpha, theta):
    return _inverted_law(alpha * theta * x ** (-theta - 1), alpha * x**-theta)


def QuasiInverseLindley(x, alpha, theta):
    weight, decay = 1 / (alpha + 1), mp.exp(-theta / x)
    pdf = ((1 - weight) * theta / x**2 + weight * theta**2 / x**3) * decay
    return _from_cdf(pdf, (1 + weight * theta / x) * decay)


def PowerInverseLindley(x, alpha, theta):
    decay = mp.exp(-theta * x**-alpha)
    pdf = alpha * theta**2 / (1 + theta) * (1 + x**alpha) / x ** (2 * alpha + 1) * decay
    return _from_cdf(pdf, (1 + theta / ((1 + theta) * x**alpha)) * decay)


def InverseLindley(x, theta):
    return PowerInverseLindley(x, 1, theta)


def Gamma(x, shape, scale):
    pdf = x ** (shape - 1) * mp.exp(-x / scale) / (mp.gamma(shape) * scale**shape)
    return pdf, *_gamma_tails(shape, x / scale)


def InverseGamma(x, shape, scale):
    pdf = scale**shape * x ** (-shape - 1) * mp.exp(-scale / x) / mp.gamma(shape)
    return pdf, *reversed(_gamma_tails(shape, scale / x))


def LogNormal(x, mu, sigma):
    z = (mp.log(x) - mu) / sigma
    return mp.npdf(z) / (sigma * x), mp.ncdf(z), mp.ncdf(-z)


def LogLogistic(x, shape, scale):
    odds = (x / scale) ** shape
    return shape * odds / (x * (1 + odds) ** 2), odds / (1 + odds), 1 / (1 + odds)


def InverseGaussian(x, mu, lam):
    root = mp.sqrt(lam / x)
    a, mirror = root * (x / mu - 1), mp.exp(2 * lam / mu) * mp.ncdf(-root * (x / mu + 1))
    return root / x * mp.npdf(a), mp.ncdf(a) + mirror, mp.ncdf(-a) - mirror


def law(model, x):
    """The density, cdf and survival function of a lifecore model, at mpmath's working precision."""
    params = {name: mp.mpf(value) for name, value in model.params.items()}
    return globals()[type(model).__name__](mp.mpf(x), **params)


def functions(model, x):
    """Every tail function at x, with digits enough to absorb the naive formulas' cancellation."""
    with mp.workdps(420):
        pdf, cdf, sf = law(model, x)
        values = {
            "logpdf": mp.log(pdf),
            "logcdf": mp.log(cdf) if cdf < 0.5 else mp.log1p(-sf),
            "logsf": mp.log(sf) if sf < 0.5 else mp.log1p(-cdf),
            "hazard": pdf / sf,
            "reversed_hazard": pdf / cdf,
        }
        return {name: float(value) for name, value in values.items()}
