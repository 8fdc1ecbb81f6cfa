"""The cost of limits and of the whole command, stored in data/benchmarks. It needs no peers."""

import tempfile
import time
import warnings
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
import ridges
from record import parser, save, verdict
from timing import SEED, process, sample

import lifecore as lc


def timed_once(work):
    """The CPU time of one call, and its result. A second call would find the limits cached."""
    start = time.process_time()
    result = work()
    return time.process_time() - start, result


def fit_if_possible(name, cdf, times):
    try:
        return lc.fit(lc.define(name, cdf=cdf), times)
    except lc.NoEstimateError:
        return None


def summary():
    data = sample("interval censored", 100_000)
    rows = []
    for family in (lc.Weibull, lc.HyperLinearExponential):
        fits, summaries = [], []
        for _ in range(3):
            used, result = timed_once(partial(lc.fit, family, data))
            fits.append(used)
            summaries.append(timed_once(partial(str, result))[0])
        cost = np.median(summaries) / np.median(fits)
        row = {"law": family.__name__, "fit": np.median(fits), "summary": np.median(summaries)}
        rows.append(row | {"cost": cost, "at most": verdict(10, cost <= 10)})
    save("summary", rows, seconds=["fit", "summary"], times=["cost"])


def four_parameters():
    rows = []
    for name, (cdf, logpdf, _) in ridges.LAWS.items():
        for times in ridges.samples(name, np.random.default_rng(SEED)):
            unit, _ = timed_once(partial(ridges.climbs, logpdf, times))
            hasty, _ = timed_once(partial(ridges.climbs, logpdf, times, options={}))
            used, result = timed_once(partial(fit_if_possible, name, cdf, times))
            row = {"law": name, "the climbs": unit, "hasty climbs": hasty, "fit": used / unit}
            row["fit at most"] = verdict(1, used <= unit)
            if result is not None:
                more, text = timed_once(partial(str, result))
                row["with summary"] = (used + more) / unit
                row["both at most"] = verdict(5, used + more <= 5 * unit)
                row["left open"] = " ".join(text.split()).count("is left open")
            rows.append(row)
    save("ridges", rows, seconds=["the climbs", "hasty climbs"], times=["fit", "with summary"])


def write_sample(kind, n, path):
    data = sample(kind, n)
    columns = {
        "exact": {"hours": data.lower},
        "right censored": {"hours": data.lower, "failed": data.exact * 1},
        "interval censored": {"lower": data.lower, "upper": data.upper},
    }
    pd.DataFrame(columns[kind]).to_csv(path, index=False, float_format="%.10g")
    return path


def command(name, kind):
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        for n in (10_000, 100_000, 1_000_000):
            path = write_sample(kind, n, Path(folder) / "lives.csv")
            used, peak = process("-m", "lifecore", "fit", path)
            growth = used / rows[-1]["time"] if rows else None
            rows.append({"data": kind, "rows": n, "time": used, "growth": growth, "memory": peak})
    rows[-1]["at most"] = verdict("1 GB and 11", growth <= 11 and peak <= 1000)
    save(f"command.{name}", rows, seconds=["time"], times=["growth"], megabytes=["memory"])


PARTS = {
    "summary": summary,
    "ridges": four_parameters,
    "command-exact": partial(command, "exact", "exact"),
    "command-right": partial(command, "right", "right censored"),
    "command-interval": partial(command, "interval", "interval censored"),
}

if __name__ == "__main__":
    warnings.simplefilter("ignore")
    for part in parser(__doc__, PARTS).parse_args().parts or PARTS:
        PARTS[part]()
