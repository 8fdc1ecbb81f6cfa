"""What a reader of Dey should change, the weightiest first."""

from lifecore_book.paper import Correction

from . import EFFICIENCIES, cells

ONE_DIGIT = ["Table 1, n=10, R_S(LB)", "Table 2, n=30, RE_L"]
EXACT_EFFICIENCIES = ["Table 5, n=20, RE_S", "Table 6, n=30, RE_L"]
CUT_RISKS = [
    "Table 1, n=30, R_L(LB)",
    "Table 1, n=30, R_L(SB)",
    "Table 3, n=10, R_L(SB)",
    "Table 3, n=20, R_S(LB)",
    "Table 4, n=20, R_L(LB)",
    "Table 4, n=20, R_L(SB)",
    "Table 4, n=20, R_S(LB)",
    "Table 6, n=30, R_S(SB)",
]

CORRECTIONS = [
    Correction(
        "The risks do not show that an asymmetric loss is more appropriate",
        ["Section 4, comparing risks singles out the asymmetric loss"],
        "Each Bayes estimator is best under its own loss, so the paper's comparison cannot choose "
        "between losses. "
        "Under squared error, an estimator from a symmetric loss beats both of the paper's.",
        stands="If the sentence only repeats that the LINEX estimator beats the posterior mean in "
        "the paper's tables, it is true. It would still give no reason to choose an asymmetric "
        "loss, which must come from what errors cost.",
    ),
    Correction(
        "The LINEX loss is a function of the relative error",
        ["Section 2.2, the estimator is Bayes for the error estimate - theta"],
        r"The text names the loss of the difference $\hat\theta - \theta$, but the estimator and "
        r"its risks belong to the relative error $\hat\theta/\theta - 1$. "
        "With that reading, Eq. 10 to 16 are right.",
    ),
    Correction(
        "The gamma density lacks its constant",
        ["Eq. 7"],
        r"Eq. 7 must be divided by $\Gamma(n)$. "
        "The risks that the paper derives from it are right all the same.",
    ),
    Correction(
        "One simulated mean is too low, and changes nothing",
        ["Table 3, n=30, theta_SB", "Table 3, n=30, theta_LB"],
        "In Table 3 the mean estimate at $n = 30$ is 3.5 standard errors below its expectation. "
        "The risks are exact, and do not depend on it.",
    ),
    Correction(
        "Two cells have one wrong digit",
        ONE_DIGIT,
        "A risk in Table 1 reads 0.0973 for 0.0976, and an efficiency in Table 2 reads 1.2319 "
        "where the printed risks give 1.23125. Both may be faults of our copy.",
    ),
    Correction(
        "Early rounding changes the last digits of the tables",
        CUT_RISKS + [c for c in cells(EFFICIENCIES) if c not in ONE_DIGIT + EXACT_EFFICIENCIES],
        "The risks were shortened to four decimals before they were divided, and a few were cut "
        "off instead of rounded. No efficiency is out by as much as 1%, and no comparison changes.",
    ),
]
