"""Maximum likelihood for every law. Other packages use the names that are imported below.

One fit, from data to result
----------------------------
``estimate``, in ``maximum_likelihood.py``, takes these steps. It fits a whole batch of samples at
once, and ``lifecore.fit`` gives it a batch of one.

1. ``likelihood.py`` sorts the rows by the term that each adds to the log-likelihood.
2. ``existence.py`` refuses the patterns of rows that have no estimate, as when no unit failed.
3. ``surface.py`` makes the log-likelihood a function of the law's coordinates.
4. If the law has a fast path for these rows, that gives the maximum.
5. Otherwise ``search.py`` scans the first coordinate, and ``newton.py`` climbs every hill. The
   highest peak wins, and a boundary wins a tie.
6. The law at that point is confirmed: its log-likelihood is computed on the rows as they were
   given, and must be the one that the search reached.

A law's coordinates and its fast path stand in its own class, in ``distributions``. A law with none,
or with a fixed parameter, takes steps 3 to 5 in ``general``. That package also judges any peak
where a maximum need not exist, as with late entry, and says why there is no estimate.

Take Afify's law on complete data. Its coordinates are mix, log shape and wear. It has no fast path,
but with the mix held it is a Weibull law of a transformed time. So the scan solves one Weibull fit
at each mix on a grid, from -inf (θ = 0) to inf (λ = 0). Each hill of that profile is climbed in all
three coordinates. The two ends are the same Weibull family and tie, so the lower one is reported,
unless an inner peak is higher by more than ``tolerances.BOUNDARY_TIE``.

Glossary
--------
sample
    One set of rows, each of which stands for one or more units that were observed alike. A batch
    holds many samples in the same arrays.
centre
    A typical log failure time of a sample. Times measured from it have no unit.
coordinates
    The numbers in which a search moves, each over the whole line. A law with its own is charted.
boundary
    A point with an infinite coordinate that still gives a law, such as θ = 0. It can be an
    estimate.
owner
    Many climbs run side by side, as jobs. The owner of each is the index of its sample.
peak
    The point at which a climb ends. Its value is the log-likelihood there.
sketch
    A few hundred weighted rows that stand in for a large sample (``condensed.py``).
refusal
    Why a sample has no estimate. It becomes a ``NoEstimateError``.

In the shapes of arrays, J counts jobs, d coordinates, and P the points at which each is evaluated.
"""

from .existence import NoEstimateError
from .likelihood import Samples, loglik
from .maximum_likelihood import (
    Estimates,
    Fixed,
    check_fixed,
    estimate,
    fit_many,
)
from .newton import hessian
from .surface import Surface

__all__ = [
    "Estimates",
    "Fixed",
    "NoEstimateError",
    "Samples",
    "Surface",
    "check_fixed",
    "estimate",
    "fit_many",
    "hessian",
    "loglik",
]
