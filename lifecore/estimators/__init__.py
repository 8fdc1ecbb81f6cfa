"""Maximum likelihood for every law. Other packages use the names that are imported below.

One fit, from data to result
----------------------------
``estimate``, in ``maximum_likelihood.py``, takes these steps. It fits a whole batch of samples at
once, and ``lifecore.fit`` gives it a batch of one.

1. The rows are sorted by the term that each adds to the log-likelihood (``samples.py``). The
   log-likelihood itself is written once, in ``likelihood.py``.
2. Some patterns of rows have no estimate, as when no unit failed (``existence.py``).
3. The log-likelihood is made a function of coordinates that cover the whole line (``surface.py``).
   A built-in law has a chart of its own (``charts.py``). Any other law, and a law with a fixed
   parameter, uses its parameters, freed of the unit of time if that can be done (``scaling.py``).
4. If the chart has a fast path for these terms, that gives the maximum (``fast_paths.py``).
5. Otherwise a search does (``search.py``). With a chart, it scans a grid and climbs every hill.
   With none, it explores from scattered starts (``exploration.py``). Every climb is by Newton's
   method (``newton.py``). A large sample is searched on its sketch first (``pooling.py``).
6. The highest peak wins, and a boundary wins a tie (``peaks.py``).
7. Where a maximum need not exist, the winner must prove to be one. If it is not, ``verdicts.py``
   finds out why, with ``redundancy.py``, ``ridges.py`` and ``spikes.py``; ``messages.py`` words it.
   A law of many parameters is also searched for a higher ridge, far out (``hidden_ridges.py``).
8. The coordinates are turned into a law.

Take Afify's law on complete data. Its chart has three coordinates: mix, log shape and wear. It has
no fast path, but with the mix held it is a Weibull law of a transformed time. So the scan solves
one Weibull fit at each mix on a grid, from -inf (θ = 0) to inf (λ = 0). Each hill of that profile
is climbed in all three coordinates. The two ends are the same Weibull family and tie, so the lower
one is reported, unless an inner peak is higher by more than ``tolerances.BOUNDARY_TIE``.

Glossary
--------
unit
    One item on test. A *row* stands for one or more units that were observed alike.
sample, batch
    A sample is one set of rows. A batch is many samples, held in the same arrays.
term
    What a row adds to the log-likelihood: "exact", "right", "left", "interval" or "entry".
centre
    A typical log failure time of a sample. Times measured from it have no unit.
link
    A parameter on a scale that covers the whole line, such as its log.
coordinate, point, chart
    The search moves in coordinates, and a point is a value for each. A chart is a built-in law's
    own choice of them.
boundary
    A point with an infinite coordinate that still gives a law, such as θ = 0. It can be an
    estimate.
value
    The log-likelihood at a point.
job, owner
    Many climbs run side by side, and each is a job. Its owner is the index of its sample.
peak
    The point at which a climb ends. It has *converged* if nothing was left to gain.
profile
    The highest value with one coordinate held, as a function of that coordinate.
isolated
    Said of a peak from which every profile falls on both sides, as a *probe* of each shows. Only
    such a peak is an estimate.
ridge, limit
    A ridge is a path along which a profile does not fall. If it runs off for ever, toward a law
    outside the family, the verdict is "limit".
frontier
    The size past which a coordinate has probably run off along a ridge.
spike
    A density that grows without bound at one failure time, and takes the likelihood with it. A law
    that is well on the way there is a *needle*.
sketch
    A few hundred pooled rows that stand in for a large sample.
refusal, kind, caution
    A refusal says why a sample has no estimate. Its kind is one of those of ``NoEstimateError``. A
    caution is a warning that goes with an estimate.

In the shapes of arrays, J counts jobs, d coordinates, and P the points at which each is evaluated.
"""

from .existence import NoEstimateError
from .likelihood import Samples, loglik
from .maximum_likelihood import (
    Estimates,
    Fixed,
    check_fixed,
    estimate,
    find_peaks,
    fit_many,
    surface_of,
)
from .newton import derivatives, hessian, stencil
from .surface import Surface

__all__ = [
    "Estimates",
    "Fixed",
    "NoEstimateError",
    "Samples",
    "Surface",
    "check_fixed",
    "derivatives",
    "estimate",
    "find_peaks",
    "fit_many",
    "hessian",
    "loglik",
    "stencil",
    "surface_of",
]
