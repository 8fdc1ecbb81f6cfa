"""The error for a sample with no estimate, and the reasons that its rows alone can give."""

from collections.abc import Iterable, Mapping
from typing import Literal, NamedTuple, get_args

import numpy as np

from .._checks import Mask
from .likelihood import Samples
from .tolerances import SAME_TIME

Kind = Literal["data", "redundant", "limit", "unbounded", "numerical"]


class NoEstimateError(ValueError):
    """The likelihood has no finite, unique maximum, or none that could be reached.

    Parameters
    ----------
    *args
        The message.
    kind, parameters, loglik, last
        The attributes below.

    Attributes
    ----------
    kind : str
        Why there is no estimate. Each kind is a different verdict on a model.

        - ``"data"``: the pattern of the observations rules one out, as when no unit failed.
          Other data could fix the parameters.
        - ``"redundant"``: no data could tell the named parameters apart.
        - ``"limit"``: these data push the named parameters to an end of their range, and the
          likelihood rises toward a finite value. There the formula is no longer a law of the
          family, or another parameter has lost its effect.
        - ``"unbounded"``: the likelihood rises without bound, and no ordinary peak was found.
        - ``"numerical"``: the computation failed. That says nothing against the model.
    parameters : tuple of str
        The parameters that the message names. It may be empty.
    loglik : float or None
        The log-likelihood that is approached (``"limit"``), attained (``"redundant"``) or was last
        reached (``"numerical"``). It is ``inf`` for ``"unbounded"``, ``-inf`` for data outside the
        law's support, and ``None`` where it is not known. Where a limit lies beyond floating point,
        the value is extrapolated from the last points that could be reached. The message then says
        "about", and gives the last value too.
    last : dict or None
        The parameters at which the search ended, by name. They are not an estimate.

    Examples
    --------
    >>> try:
    ...     lc.fit(lc.Weibull, [5, 5, 5])
    ... except lc.NoEstimateError as error:
    ...     print(error.kind)
    data
    """

    kind: Kind

    def __init__(
        self,
        *args: object,
        kind: Kind | None = None,
        parameters: Iterable[str] = (),
        loglik: float | None = None,
        last: Mapping[str, float] | None = None,
    ) -> None:
        super().__init__(*args)
        if kind is None:  # as in an error that was pickled before there were kinds
            blames_data = any(refusal.reason in str(self) for refusal in _FAULTS_OF_THE_DATA)
            kind = "data" if blames_data else "numerical"
        if kind not in get_args(Kind):
            raise ValueError(f"kind is {kind!r}, but must be one of {get_args(Kind)}")
        self.kind = kind
        self.parameters = tuple(parameters)
        self.loglik = loglik
        self.last = None if last is None else dict(last)


class Refusal(NamedTuple):
    """Why one sample has no estimate. The fields become those of a ``NoEstimateError``."""

    kind: Kind
    reason: str
    parameters: tuple[str, ...] = ()
    loglik: float | None = None  # if it is not that of the last point


NO_FAILURES = Refusal(
    "data", "no unit failed, so the likelihood keeps rising as the lifetimes grow"
)
NO_SURVIVORS = Refusal(
    "data", "every unit is left censored, so the likelihood keeps rising as the lifetimes shrink"
)
NO_SPREAD = Refusal(
    "data",
    "the data show no spread: every unit could have failed at one and the same time, "
    "so the likelihood keeps rising as the model narrows onto it",
)
TOO_FEW_TIMES = Refusal(
    "data", "there are fewer distinct inspection times than parameters, so many fits tie"
)
NO_AGEING = Refusal(
    "data",
    "units inspected later had not failed more often, "
    "so the likelihood keeps rising as the model spreads without limit",
)
_FAULTS_OF_THE_DATA = NO_FAILURES, NO_SURVIVORS, NO_SPREAD, TOO_FEW_TIMES, NO_AGEING

NOT_CONVERGED = Refusal(
    "numerical",
    "the search did not converge, as can happen where the likelihood has a kink or a jump. That is "
    "a failure of the computation, and says nothing against the model",
)
UNCONFIRMED = Refusal(
    "numerical",
    "the point that was found does not give the same finite log-likelihood on the data as they "
    "were given. That is a failure of the computation, and says nothing against the model",
)
OVERFLOW = Refusal(
    "numerical",
    "a parameter at the maximum is too large or too small for floating point; "
    "a unit that puts the times near 1 may help",
)


def lacks_spread(samples: Samples) -> Mask:
    """Whether one time agrees with every row."""
    return samples.latest_life() <= samples.earliest_failure() + SAME_TIME


def refuse(mask: Mask, refusal: Refusal) -> dict[int, Refusal]:
    """The same refusal for each sample in the mask."""
    return dict.fromkeys(mask.nonzero()[0].tolist(), refusal)


def ruled_out(samples: Samples, free: int, narrows: bool) -> dict[int, Refusal]:
    """What the pattern of the rows alone rules out, for a law with this many free parameters.

    ``narrows`` says that the law can close in on a single time. Where several reasons hold, the
    plainest is written last, and replaces the others.
    """
    refusals = refuse(lacks_spread(samples), NO_SPREAD) if narrows else {}
    inexact = samples.units("exact") == 0
    if not free or not np.count_nonzero(inexact):
        return refusals
    if "entry" not in samples.terms:  # ages at entry can tell parameters apart too
        gaps = np.diff(np.sort(samples.times(), axis=1), axis=1) > SAME_TIME
        distinct_times = 1 + gaps.sum(axis=1)
        refusals |= refuse(inexact & (distinct_times < free), TOO_FEW_TIMES)
    refusals |= refuse(inexact & (samples.units("interval", "right") == 0), NO_SURVIVORS)
    refusals |= refuse(inexact & (samples.units("interval", "left") == 0), NO_FAILURES)
    return refusals
