"""How often would a new law win if the standard laws were right? A bootstrap of the whole survey.

Each set is redrawn from its best standard law, with its own size, entry ages and censoring. The
first redraws of all the sets make the first simulated survey, and so on.
"""

import zlib

import numpy as np
import pandas as pd

import lifecore as lc
from lifecore.distributions import STANDARD_MODELS
from lifecore.estimators import Samples, estimate
from lifecore.inference.resampling import Histories, redraw

from .contest import beats
from .laws import MARGIN, NEW, STANDARD, Law, law_named, parameter_count

SURVEYS = 199  # with the real one, 200, so that the least p-value is 0.005
POOLED = "all four"
# A law that trails by over 40 in each of a set's first 20 redraws is not fitted to the others.
# It has no real prospect of a win there, and leaving it out saves much of the time.
_PILOT = 20
_HOPELESS = 40.0
_ROWS_AT_ONCE = 2**14  # keeps the working memory of a fit small
_LARGE = 400  # rows, beyond which the library fits a lone sample faster than one of a batch


def _alone(drawn: Histories) -> Samples:
    """A batch of one redrawn set, as the library would prepare it for a lone fit."""
    times = np.exp(drawn.exit[0])
    upper = np.where(np.arange(times.size) < drawn.failures, times, np.inf)
    entry = np.broadcast_to(np.exp(drawn.entry), drawn.exit.shape)[0]
    kept = drawn.units[0] > 0
    return Samples.of(lc.Lifetimes(times[kept], upper[kept], drawn.units[0, kept], entry[kept]))


def _aic(law: Law, samples: Samples) -> np.ndarray:
    """A law with no maximum gets the likelihood that it approached, as in the real survey."""
    aic = 2 * parameter_count(law) - 2 * estimate(law, samples).loglik
    return np.where(np.isnan(aic), np.inf, aic)


def _leads(truth: Law, laws: list[Law], samples: Samples) -> dict[str, np.ndarray]:
    """Each law's lead over the best standard law, or a bound on it that is too low to win."""
    aic = {law.__name__: _aic(law, samples) for law in laws}
    best = _aic(truth, samples)
    # A law that does not beat the true one cannot beat them all, which saves most of the fits.
    contested = np.flatnonzero(np.min(list(aic.values()), axis=0) < best - MARGIN)
    if contested.size:
        others = [_aic(law, samples.take(contested)) for law in STANDARD_MODELS if law is not truth]
        best[contested] = np.min([best[contested], *others], axis=0)
    with np.errstate(invalid="ignore"):  # with no failure nothing has an estimate, and none wins
        return {name: best - own for name, own in aic.items()}


def chance_wins(name: str, data: lc.Lifetimes, surveys: int, seed: int) -> pd.DataFrame:
    """Redraw one set ``surveys`` times, and list each win, with its ``survey`` and its ``lead``."""
    truth = law_named(lc.compare(data, STANDARD_MODELS).index[0])
    model = lc.fit(truth, data).model
    rows = int(data.count[data.exact].sum() + data.right_censored.sum())  # no two failures will tie
    one_by_one = rows > _LARGE
    # Each set has its own stream, so that a new set leaves the others' draws as they were.
    rng = np.random.default_rng([seed, zlib.crc32(name.encode())])

    def simulate(laws: list[Law], redraws: int) -> pd.DataFrame:
        def task(size: int, rng: np.random.Generator) -> dict[str, np.ndarray]:
            with np.errstate(all="ignore"):  # an entry age of 0 has the log −inf, as is meant
                drawn = redraw(model, data, size, rng)
            return _leads(truth, laws, _alone(drawn) if one_by_one else drawn.samples())

        chunk = 1 if one_by_one else _ROWS_AT_ONCE // rows
        return pd.DataFrame(lc.simulate(task, redraws, rng=rng, chunk_size=chunk, progress=False))

    new = [law_named(name) for name in NEW]
    leads = simulate(new, min(surveys, _PILOT))
    hopeful = [law for law in new if leads[law.__name__].max() > -_HOPELESS]
    if hopeful and surveys > _PILOT:
        leads = pd.concat([leads, simulate(hopeful, surveys - _PILOT)], ignore_index=True)
    leads.insert(0, "survey", leads.index + 1)
    listed = leads.melt("survey", var_name="model", value_name="lead").assign(data=name)
    return listed.loc[listed["lead"] > MARGIN, ["data", "model", "survey", "lead"]]


def _test(winning: pd.Series, simulated: pd.DataFrame, surveys: int) -> dict[str, float]:
    """A p-value is the share of surveys, the real one included, that do at least as well."""
    by_survey = simulated.groupby("survey")["lead"]
    counts = by_survey.size().reindex(range(1, surveys + 1), fill_value=0)
    as_often = (counts >= len(winning)).sum()
    as_far = (by_survey.max() >= winning.max()).sum() if len(winning) else np.nan
    return {
        "wins": len(winning),
        "expected": counts.mean(),
        "p_wins": (1 + as_often) / (1 + surveys),
        "greatest": winning.max(),
        "p_greatest": (1 + as_far) / (1 + surveys),
    }


def against_chance(
    leads: pd.DataFrame, simulated: pd.DataFrame, surveys: int = SURVEYS
) -> pd.DataFrame:
    """Set each law's number of wins, and its greatest lead, beside those of simulated surveys.

    ``leads`` has a row for each set and a column for each law. ``simulated`` lists the wins by
    chance, of which only those on the same sets count. The last row pools the laws, and so allows
    for having tried them all. A law that never won has no greatest lead. A standard law has no
    row, because it is itself the truth in some simulated sets.
    """
    simulated = simulated[simulated["data"].isin(leads.index)]
    winning = leads.where(beats(leads)).drop(columns=STANDARD, errors="ignore")
    rows = {
        law: _test(winning[law].dropna(), simulated[simulated["model"] == law], surveys)
        for law in winning
    }
    rows[POOLED] = _test(winning.melt()["value"].dropna(), simulated, surveys)
    return pd.DataFrame.from_dict(rows, orient="index")
