"""Wrote the files beside it. It must be run with release 1.2.0 (commit d155fb0), on Python 3.11."""

import json
import pickle
import runpy
import shutil
import subprocess
import sys
from functools import partial
from pathlib import Path

import lifecore as lc
import lifecore.claims
import lifecore.review

HERE = Path(__file__).parent
V2 = runpy.run_path(str(HERE.parent / "v2" / "write_stored.py"))
laws, typed, defined, with_results = (
    V2[name] for name in ("released_laws", "typed", "defined", "with_results")
)
REPAIRS, LATE = V2["REPAIRS"], V2["LATE"]


def by_importable_functions():
    return [
        defined(lc.define("Lomax", cdf=laws.lomax_cdf), 3.0, 2.0),
        defined(lc.define("Fisk", sf=laws.log_logistic_sf), 2.5, 2.0),
        defined(lc.define("Chen", cumulative_hazard=laws.chen_cumulative_hazard), 0.5, 0.8),
        defined(lc.define("Lindley", pdf=laws.lindley_pdf), 0.7),
        defined(lc.define("Falling", hazard=laws.falling_hazard), 0.2, 0.4),
        defined(lc.define("Power", pdf=laws.power_pdf, support=(0, 30)), 0.6),
        defined(lc.define("Burr", cdf=partial(laws.burr_cdf, a=1)), 2.5, 2.0),
    ]


def by_lambdas():
    forms = {
        "cdf": "lambda t, a, s: 1 - (1 + t / s) ** -a",
        "sf": "lambda t, k, s: 1 / (1 + (t / s) ** k)",
        "cumulative_hazard": "lambda t, k, s: (t / s) ** k",
        "pdf": "lambda t, k, s: k / s * (t / s) ** (k - 1) * np.exp(-((t / s) ** k))",
        "hazard": "lambda t, k, s: k / s * (t / s) ** (k - 1)",
    }
    return [
        defined(lc.define(f"By {kind}", **{kind: typed(source)}), 3.0, 2.0)
        for kind, source in forms.items()
    ]


def write_pickles():
    test = lc.ExponentialityTest(46, replications=99, rng=0)
    fits = [lc.fit(family, REPAIRS) for family in lc.MODELS]
    fits += [lc.fit(lc.Weibull, LATE), lc.fit(lc.Gamma, LATE, fixed={"shape": 2})]
    report = lifecore.review.check_paper(
        lc.Weibull, REPAIRS, printed={"shape": "0.899", "scale": "3.39", "AIC": "200.0"}, rng=0
    )
    groups = lc.fit_groups(lc.Weibull, {"odd": REPAIRS[::2], "even": REPAIRS[1::2]})
    stored = {
        "defined": by_importable_functions(),
        "defined-by-lambda": by_lambdas(),
        "refused": (
            lc.fit(lc.define("Jumping", cumulative_hazard=laws.jumping_cumulative_hazard), REPAIRS),
            lc.define("Periodic", hazard=laws.periodic_hazard)(0.01, 0.1),
        ),
        "fits": [with_results(fit) for fit in fits],
        "results": {
            "late": (LATE, LATE.lower, LATE.upper, LATE.count, LATE.entry),
            "fresh fit": lc.fit(lc.Weibull, LATE, fixed={"shape": 2}),
            "many": lc.fit_many(lc.LinearExponential, REPAIRS.reshape(2, 23)),
            "em": lc.quasi_inverse_lindley_em(REPAIRS, max_steps=3),
            "test": (test, test.critical_value(), test.pvalue(REPAIRS)),
            "losses": [lc.bayes.SquaredError(), lc.bayes.Linex(2)],
            "posterior": lc.bayes.posterior(REPAIRS),
            "prediction": lc.fit(lc.Weibull, REPAIRS).reliability(V2["TIMES"]),
            "ledger": V2["ledger"](),
            "error": lc.NoEstimateError("why"),
            "functions": {name: getattr(lc, name) for name in V2["FUNCTIONS"]},
        },
        "answers": {
            "report": (report, list(report.findings), str(report)),
            "groups": (groups.to_dict(), groups.attrs),
            "across": lc.across_models(REPAIRS).to_dict(),
            "warning": lc.ReadWarning("why"),
        },
    }
    (HERE / "pickles").mkdir(exist_ok=True)
    for name, value in stored.items():
        (HERE / "pickles" / f"{name}.pickle").write_bytes(pickle.dumps(value))


def write_api():
    signatures = runpy.run_path(str(HERE.parent / "v1" / "write_pickles.py"))["signatures"]
    modules = (lc, lc.bayes, lc.datasets, lc.plots, lifecore.claims, lifecore.review)
    api = {
        f"{module.__name__}:{name}": parameters
        for module in modules
        for name, parameters in signatures(
            module, sorted({*module.__all__} - {"ReadWarning"})
        ).items()
    }
    lines = (f"{json.dumps(name)}: {json.dumps(parameters)}" for name, parameters in api.items())
    (HERE / "api.json").write_text("{\n" + ",\n".join(lines) + "\n}\n")


def write_command_output():
    for name, options in {"fit_plants": [], "fit_by_plant": ["--by", "plant"]}.items():
        for form in ("json", "csv"):
            command = [sys.executable, "-m", "lifecore", "fit", "plants.csv", "--format", form]
            run = subprocess.run(
                [*command, *options], cwd=HERE.parent / "v2", capture_output=True, check=True
            )
            (HERE / f"{name}.{form}").write_bytes(run.stdout)


def write_ledger():
    for kind in ("claims", "evidence", "readings"):
        (HERE / kind).mkdir(exist_ok=True)
        shutil.copy(HERE.parents[2] / "data" / "derived" / kind / "afify.csv", HERE / kind)


if __name__ == "__main__":
    write_pickles()
    write_api()
    write_command_output()
    write_ledger()
