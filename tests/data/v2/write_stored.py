"""Wrote the files beside it. It must be run with release 1.1.0 (commit cf96b77).

A defined law's function is pickled as bytecode, which only Python 3.11 can read back. The law that
is given by an importable function can be read by any version.
"""

import json
import pickle
import runpy
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np

import lifecore as lc
import lifecore.claims

HERE = Path(__file__).parent
sys.path.insert(0, str(HERE.parents[1]))
import released_laws  # noqa: E402

NO_SIGNATURE = {"ReadWarning"}
TIMES = [0.5, 1.0, 3.0]
REPAIRS = lc.datasets.repair_times()
LATE = lc.Lifetimes(
    lower=[3, 4, 6, 7, 9, 11, 12, 15],
    upper=[3, 4, 6, np.inf, 10, 11, np.inf, 15],
    count=[1, 2, 1, 3, 2, 1, 1, 1],
    entry=[0, 1, 2, 2, 5, 0, 8, 4],
)
GROUPS = (
    "hours,status,plant,temperature\n"
    + "".join(f"{10 * t:g},failed,north,{20 + i % 7}\n" for i, t in enumerate(REPAIRS[::2]))
    + "".join(f"{20 * t:g},failed,south,{30 - i % 5}\n" for i, t in enumerate(REPAIRS[1::2]))
    + "300,running,north,21\nTotal,,,\n"
)


def with_results(fit):
    """A fit beside what it gave. Asking for that fills the fit's caches before it is stored."""
    gave = {name: getattr(fit, name) for name in ("params", "loglik", "aic", "boundary")}
    gave |= {"stderr": fit.stderr, "confint": fit.confint(), "life": fit.quantile(0.1)}
    return fit, gave | {"title": str(fit).splitlines()[0], "fixed": dict(fit.fixed)}


def typed(source):
    """A function as if typed at a prompt, so that its pickle names no file."""
    return eval(source, {"np": np, "__name__": "__main__"})


def defined(family, *values):
    law = family(*values)
    gave = {"logpdf": law.logpdf(TIMES), "ppf": law.ppf([0.1, 0.9]), "mean": law.mean()}
    return family, law, gave, with_results(lc.fit(family, REPAIRS))


def doubtful_fits():
    """Fits that this release returned, although they are not proper estimates."""
    redundant = lc.define("Redundant", cumulative_hazard=released_laws.redundant_weibull)
    kinked = lc.define("Kinked", cumulative_hazard=released_laws.two_rates)
    on_the_kink = [2, 4, 6, 6, 6, 6, 7, 9, 12, 15, 19, 26]
    fits = {"redundant": lc.fit(redundant, REPAIRS), "kinked": lc.fit(kinked, on_the_kink)}
    return {name: (fit, fit.loglik) for name, fit in fits.items()}


def ledger():
    made = lifecore.claims.Ledger()
    made.value("Table 1, mean", "3.61", REPAIRS.mean())
    made.value("Table 2, bias", "0.01", 0.012, standard_error=0.01)
    made.statement("Section 3", True, False, cause="it falls", impact="conclusion")
    return made, made.to_frame().to_numpy().tolist()


def write_pickles():
    test = lc.ExponentialityTest(46, replications=99, rng=0)
    em = lc.quasi_inverse_lindley_em(REPAIRS, max_steps=3)
    by_cdf = lc.define("Lomax", cdf=typed("lambda t, a, s: 1 - (1 + t / s) ** -a"))
    bounded = lc.define(
        "Logistic",
        cdf=typed("lambda t, mu, k: 1 / (1 + np.exp(k * (mu - np.log(t))))"),
        bounds={"mu": (-np.inf, np.inf)},
    )
    chen = lc.define("Chen", cumulative_hazard=released_laws.chen_cumulative_hazard)
    fits = [lc.fit(family, REPAIRS) for family in lc.MODELS]
    fits += [lc.fit(lc.Weibull, LATE), lc.fit(lc.Gamma, LATE, fixed={"shape": 2})]
    fits += [lc.fit(lc.HyperLinearExponential, REPAIRS, fixed={"alpha": 1})]
    stored = {
        "defined": [defined(chen, 0.5, 0.8)],
        "defined-by-lambda": [defined(by_cdf, 3.0, 2.0), defined(bounded, -0.5, 4.0)],
        "doubtful": doubtful_fits(),
        "fits": [with_results(fit) for fit in fits],
        "results": {
            "late": (LATE, LATE.lower, LATE.upper, LATE.count, LATE.entry),
            "fresh fit": lc.fit(lc.Weibull, LATE, fixed={"shape": 2}),
            "many": lc.fit_many(lc.LinearExponential, REPAIRS.reshape(2, 23)),
            "em": em,
            "test": (test, test.critical_value(), test.pvalue(REPAIRS)),
            "losses": [lc.bayes.SquaredError(), lc.bayes.Linex(2)],
            "posterior": lc.bayes.posterior(REPAIRS),
            "prediction": lc.fit(lc.Weibull, REPAIRS).reliability(TIMES),
            "ledger": ledger(),
            "error": lc.NoEstimateError("why"),
            "functions": {name: getattr(lc, name) for name in FUNCTIONS},
        },
    }
    (HERE / "pickles").mkdir(exist_ok=True)
    for name, value in stored.items():
        (HERE / "pickles" / f"{name}.pickle").write_bytes(pickle.dumps(value))


def write_api():
    signatures = runpy.run_path(str(HERE.parent / "v1" / "write_pickles.py"))["signatures"]
    api = {
        f"{module.__name__}:{name}": parameters
        for module in (lc, lc.bayes, lc.datasets, lc.plots, lifecore.claims)
        for name, parameters in signatures(module, sorted({*module.__all__} - NO_SIGNATURE)).items()
    }
    api |= {f"lifecore:{name}": None for name in NO_SIGNATURE}
    lines = (f"{json.dumps(name)}: {json.dumps(parameters)}" for name, parameters in api.items())
    (HERE / "api.json").write_text("{\n" + ",\n".join(lines) + "\n}\n")


def write_command_output():
    (HERE / "plants.csv").write_text(GROUPS)
    for name, options in {"fit_plants": [], "fit_by_plant": ["--by", "plant"]}.items():
        for form in ("json", "csv"):
            command = [sys.executable, "-m", "lifecore", "fit", "plants.csv", "--format", form]
            run = subprocess.run([*command, *options], cwd=HERE, capture_output=True, check=True)
            (HERE / f"{name}.{form}").write_bytes(run.stdout)


def write_ledger():
    derived = HERE.parents[2] / "data" / "derived"
    shutil.copytree(derived / "claims", HERE / "claims", dirs_exist_ok=True)
    (HERE / "evidence").mkdir(exist_ok=True)
    shutil.copy(derived / "evidence" / "afify.csv", HERE / "evidence")


FUNCTIONS = [name for name in lc.__all__ if callable(getattr(lc, name))]

if __name__ == "__main__":
    write_pickles()
    write_api()
    write_command_output()
    write_ledger()
