"""On the applications of Mahmoud and Kayid, one call reaches the verdicts of the book's audit."""

import numpy as np
import pandas as pd
import pytest
from clean_paper import errors, rows, says

import lifecore as lc
from lifecore.datasets import _compendium
from lifecore.review import check_paper

REPAIRS = lc.datasets.repair_times()
STATISTICS = ["AIC", "KS", "CvM", "AD", "KS p-value", "CvM p-value", "AD p-value"]
# The paper's own form of this law is not the library's.
INVERSE_WEIBULL = lc.define("IW", cdf=lambda t, alpha, theta: np.exp(-alpha * t**-theta))


def audit(key):
    path = _compendium() / "data" / "derived" / "claims" / f"{key}.csv"
    return pd.read_csv(path, dtype=str, keep_default_na=False).set_index("where")


def assert_same_verdicts(law, times, book, labels):
    """`labels` maps each key of `printed` to its row in the book's ledger."""
    theirs = book.loc[list(labels.values())].set_axis(list(labels))
    report = check_paper(law, times, printed=theirs["printed"].to_dict())
    ours = rows(report).loc[theirs.index]
    assert ours["verdict"].to_dict() == theirs["verdict"].to_dict()
    assert (ours["impact"] == "rounding").to_dict() == (theirs["impact"] == "rounding").to_dict()
    return report


@pytest.mark.parametrize(
    ("law", "name", "estimates"),
    [
        (
            lc.InvertedLinearExponential,
            "inverted linear exponential",
            {"lam": "lambda", "theta": "theta"},
        ),
        (lc.InvertedExponential, "inverted exponential", {"beta": "beta"}),
        (lc.InverseGaussian, "inverse Gaussian", {"lam": "alpha", "mu": "gamma"}),
    ],
)
def test_mahmouds_application(law, name, estimates):
    labels = estimates | {"KS": f"K-S, {name}"}
    labels = {key: f"Section 2.5.1, {label}" for key, label in labels.items()}
    assert_same_verdicts(law, REPAIRS[:40], audit("mahmoud"), labels)


@pytest.mark.parametrize(
    ("law", "row", "names"),
    [
        (lc.QuasiInverseLindley, "QIL (MLE)", ("alpha", "theta")),
        (lc.InverseGamma, "IG", ("shape", "scale")),
        (lc.PowerInverseLindley, "PIL", ("alpha", "theta")),
    ],
)
def test_kayids_application(law, row, names):
    book = audit("kayid")
    columns = dict(zip([*names, *STATISTICS], ["alpha", "theta", *STATISTICS], strict=True))
    labels = {key: f"Table 3, {row}, {column}" for key, column in columns.items()}
    labels = {key: label for key, label in labels.items() if label in book.index}
    report = assert_same_verdicts(law, REPAIRS, book, labels)
    assert says(report, "on the boundary") == row.startswith("QIL")


def test_kayids_inverse_weibull_with_its_misprinted_digit():
    book = audit("kayid")
    labels = {key: f"Table 3, IW, {key}" for key in ["alpha", "theta", *STATISTICS]}
    printed = {key: book.at[label, "printed"] for key, label in labels.items()}
    report = check_paper(INVERSE_WEIBULL, REPAIRS, printed=printed)
    assert errors(report) == {"alpha"}
    assert says(report, "may be a misprint")

    # The book reads the rest of the row with that digit put right.
    book.loc[labels["alpha"], ["printed", "impact"]] = ["1.1314", "rounding"]
    assert_same_verdicts(INVERSE_WEIBULL, REPAIRS, book, labels)
