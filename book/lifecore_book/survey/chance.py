"""How often would a new law win if the standard laws were right? A bootstrap of the whole survey.

Each set is redrawn from its best standard law, with its own size, entry ages and censoring. The
first redraws of all the sets make the first simulated survey, and so on.
"""

import zlib
from collections.abc import Iterator

import numpy as np
import pandas as pd

import lifecore as lc
from lifecore.distributions import STANDARD_MODELS
from lifecore.inference.resampling import redraw

from .contest import beats, fit_laws
from .laws import MARGIN, NEW, STANDARD, Law, law_named

SURVEYS = 199  # with the real one, 200, so that the least p-value is 0.005
POOLED = "all four"
# A law that trails by over 40 in each of a set's first 20 redraws is not fitted to the others.
# It has no real prospect of a win there, and leaving it out saves much of the time.
_PILOT = 20
_HOPELESS = 40.0
# Small sets are redrawn in batches. Other sizes of batch would give other draws than those stored.
_ROWS_AT_ONCE = 2**14
_LARGE = 400  # rows, beyond which a batch holds one set


def _redrawn(
    model: lc.Distribution, data: lc.Lifetimes, size: int, rng: np.random.Generator
) -> Iterator[lc.Lifetimes]:
    """Sets like the data, drawn as the library's bootstrap draws them."""
    with np.errstate(all="ignore"):  # an entry age of 0 has the log −inf, as is meant
        drawn = redraw(model, data, size, rng)
    columns = np.broadcast_arrays(np.exp(drawn.exit), drawn.units, np.exp(drawn.entry))
    for times, units, entry in zip(*columns, strict=True):
        upper = np.where(np.arange(times.size) < drawn.failures, times, np.inf)
        yield lc.Lifetimes(*np.array([times, upper, units, entry])[:, units > 0])


def _leads(truth: Law, laws: list[Law], data: lc.Lifetimes) -> pd.Series:
    """Each law's lead over the best standard law, or a bound on it that is too low to win."""

    def aic(*laws: Law) -> pd.Series:
        return fit_laws({"redrawn": data}, laws).set_index("model")["aic"]

    own, best = aic(*laws), aic(truth).min()
    # A law that does not beat the true one cannot beat them all, which saves most of the fits.
    if own.min() < best - MARGIN:
        best = aic(*STANDARD_MODELS).min()
    return best - own


def chance_wins(name: str, data: lc.Lifetimes, surveys: int, seed: int) -> pd.DataFrame:
    """Redraw one set ``surveys`` times, and list each win, with its ``survey`` and its ``lead``."""
    truth = law_named(lc.compare(data, STANDARD_MODELS).index[0])
    model = lc.fit(truth, data).model
    rows = int(data.count[data.exact].sum() + data.right_censored.sum())  # no two failures will tie
    chunk = 1 if rows > _LARGE else _ROWS_AT_ONCE // rows
    # Each set has its own stream, so that a new set leaves the others' draws as they were.
    rng = np.random.default_rng([seed, zlib.crc32(name.encode())])

    def simulate(laws: list[Law], redraws: int) -> pd.DataFrame:
        def task(size: int, rng: np.random.Generator) -> dict[str, np.ndarray]:
            leads = [_leads(truth, laws, drawn) for drawn in _redrawn(model, data, size, rng)]
            return dict(zip(leads[0].index, np.transpose(leads), strict=True))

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
