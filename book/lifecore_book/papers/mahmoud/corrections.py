"""What a reader of Mahmoud and Mohie El-Din should change, the weightiest first."""

from lifecore_book.paper import Correction

from . import EXAMPLE

CORRECTIONS = [
    Correction(
        "The mean, the variance and the mean residual life are infinite",
        [
            "Eq. 2.3",
            "Eq. 2.4",
            "Fig. 3a",
            "Fig. 3b",
            "Section 2.6, mean residual life past the hazard's peak",
        ],
        "The paper approximates the first two and draws the third, but the upper tail of its model "
        r"is so heavy that all three are infinite for every $\lambda > 0$. "
        "Use quantiles and the median residual life instead.",
        stands="Eq. 2.3 is a correct Taylor expansion, and may serve as a typical life. But a "
        "sample's average never settles at it. The paper's point that old survivors have longer "
        "left is true of the median residual life.",
    ),
    Correction(
        "On the full data, the new parameter is estimated as zero",
        [f"{EXAMPLE}, repair times in the data set"],
        "The paper's example uses only the shortest 40 of the 46 repair times. "
        r"With all of them the estimate of $\theta$ is exactly zero, "
        "so the new model reduces to the inverted exponential that it was meant to extend.",
        stands="The authors may have had only these 40 times, and their fit of them is right. "
        r"Even on those, $\theta$ adds only 0.06 to the log-likelihood, and the inverted "
        "exponential has the lower AIC.",
    ),
    Correction(
        "The score equations can miss the maximum",
        ["Section 2.5, solving the score equations gives the estimates"],
        "In 24% of samples of 40 from the paper's fitted model, the likelihood is highest on the "
        r"boundary $\theta = 0$, where Eq. 2.13 does not hold. "
        r"Maximise the likelihood over $\lambda, \theta \ge 0$ instead of solving the equations.",
    ),
    Correction(
        "The estimates of the two rival models differ",
        [f"{EXAMPLE}, beta", f"{EXAMPLE}, alpha"],
        r"The inverted exponential has $\hat\beta = 1.001$, and the printed 1.061 follows if "
        "the sum of reciprocals stops after 30 of the 40 times. "
        r"The inverse Gaussian has the shape $\hat\alpha = 1.918$, and the printed 1.87 is that "
        "times 39/40.",
    ),
    Correction(
        "Two Kolmogorov-Smirnov distances differ",
        [f"{EXAMPLE}, K-S"],
        "The distance is 0.144 for the inverted exponential and 0.097 for the inverse Gaussian, "
        "where the paper prints 0.16 and 0.05. All three models still pass, in the same order.",
    ),
    Correction(
        "The cubic for the mode has three real roots",
        ["Section 2.2, real roots of the cubic"],
        "The paper reports one real root of Eq. 2.5 and two complex ones. "
        "The other two are real and negative, so the printed mode is still right.",
    ),
    Correction(
        "The captions of Fig. 4 give the parameters of Fig. 2",
        [f"{EXAMPLE}, the captions of Fig. 4 give the fitted parameters"],
        "According to the text, Fig. 4a shows the three fitted hazards, and Fig. 4b shows the "
        "three fitted survival functions.",
    ),
    Correction(
        "The inverse Gaussian's hazard lacks a minus sign",
        [f"{EXAMPLE}, inverse Gaussian hazard"],
        r"The second $\Phi$ in its denominator needs the argument "
        r"$\sqrt{\alpha/t}\,(-1 - t/\gamma)$, or else the hazard is negative. "
        "The sign may have been lost in our copy.",
    ),
    Correction(
        "The log-likelihood lacks a minus sign",
        ["Eq. 2.11"],
        r"The first term of Eq. 2.11 should be $-2\sum \ln t_i$. "
        "The sign does not affect the estimates, and may have been lost in our copy.",
    ),
]
