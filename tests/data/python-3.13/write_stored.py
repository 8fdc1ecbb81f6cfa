"""Wrote the files beside it, under Python 3.13. Give it the names of the files to write.

`1.1.0` and `1.2.0` need those releases. `traced` and `opaque` need one that stores formulas.
"""

import pickle
import sys
from pathlib import Path

import lifecore as lc


def traced(t, s):
    return (t / s) ** 2


def opaque(t, s):
    return traced(t.copy(), s)


for name in sys.argv[1:]:
    family = lc.define("Law", cumulative_hazard=opaque if name == "opaque" else traced)
    fit = lc.fit(family, lc.datasets.repair_times())
    (Path(__file__).parent / f"{name}.pickle").write_bytes(pickle.dumps(fit))
