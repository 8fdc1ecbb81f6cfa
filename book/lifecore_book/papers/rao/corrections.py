"""What a reader of the paper should correct, with the most important first."""

from lifecore_book.paper import Correction

CORRECTIONS = [
    Correction(
        "The tables for the test against the exponential should not be used",
        ["Section 4, the entries of Table 4.2 are powers", "Table 4.1"],
        "Neither of the paper's estimators gives the critical values of Table 4.1. Table 4.2 lists "
        "powers of 0.49 to 0.99, but no 5% test can exceed about 0.4 against an exponential of the "
        "model's own mean, at the paper's sample sizes.",
        stands="Table 4.1 may be right for a statistic that we did not think of, but a reader "
        "could not compute it from the paper. Higher powers are possible against an exponential "
        "of another mean, but not for a test that ignores the unit of time.",
    ),
    Correction(
        "The closed-form estimators converge to the wrong values",
        ["Eq. 3.6", "Eq. 3.7"],
        "When both true rates are 1, the paper's closed-form estimates tend to 0.6 and 0.5 as the "
        "sample grows. They also depend on the unit of time and can be negative, so use maximum "
        "likelihood instead.",
        stands="The paper does not claim that they converge, and in its own small samples they "
        "are often closer than maximum likelihood. But their answer changes with the unit of time, "
        "so a user cannot count on that.",
    ),
    Correction(
        "The text's power of 10% is not that of Table 4.2",
        ["Section 4, the tabled powers for n below 10 agree with the text"],
        "For fewer than ten lifetimes the table has 49% to 98%. The authors' remark that the "
        "exponential will serve for such small samples holds all the same.",
    ),
    Correction(
        "The formula for the mode is wrong",
        ["Eq. 2.9"],
        r"The mode is $(\nu - \lambda)/\{\nu(\lambda + \nu)\}$ if $\nu > \lambda$, "
        "and 0 otherwise.",
    ),
    Correction(
        "Two entries of the information matrix have the wrong sign",
        ["Eq. 3.9", "Eq. 3.10"],
        "Eq. 3.9 needs the opposite sign, and a coefficient of 1 in place of its 3. Eq. 3.10 needs "
        "only the opposite sign, which may have been lost in our machine-read copy.",
    ),
    Correction(
        "The printed median is that of one special case",
        ["Eq. 2.8"],
        r"The printed 0.5731 is the median at $\lambda = \nu = 1$. In general the median is the "
        r"root of $(1 + \nu t)e^{-(\lambda + \nu)t} = 1/2$.",
    ),
    Correction(
        "The text takes its critical value from the wrong tail",
        ["Section 4, size of the test that rejects above the 0.05 percentile"],
        "A 5% test rejects above the 0.95 column of Table 4.1, but the text names the 0.05 column, "
        "which would reject a true model 95% of the time. That one digit may be a fault of our "
        "machine-read copy.",
    ),
]
