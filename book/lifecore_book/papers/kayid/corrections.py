"""What a reader of Kayid and Alsayed should know, the most important first."""

from lifecore_book.paper import Correction

CORRECTIONS = [
    Correction(
        "Five steps of EM stay near their start, and are not a consistent estimator",
        ["Section 4, five steps suffice", "Section 4, five-step EM is consistent"],
        "The paper's five steps beat maximum likelihood if they start near the true values, but in "
        "only one of its nine settings if they start at random between 0 and 1. No amount of data "
        "removes the error that a poor start leaves.",
        stands="EM that runs until it converges is consistent. It is then the maximum likelihood "
        "estimate, and has the same errors. So no version that we know is both consistent and "
        "better.",
    ),
    Correction(
        "The quasi-inverse Lindley does not have the best AIC on the repair times",
        ["Section 5, best model by AIC", "Table 3, QIL (MLE), AIC"],
        "At the paper's own estimates, its AIC is 205.4159, not the printed 204.4159. It then "
        "ranks third of the four models, which these data do not separate.",
        stands="No estimates can give a lower AIC than the maximum does. Charged for one "
        "parameter, the model would come first, but it would then be the inverted exponential. "
        "It does have the smallest of all three distances from the data, as the paper says.",
    ),
    Correction(
        "On the repair times, the quasi-inverse Lindley reduces to the inverted exponential",
        [
            *(f"Section 5, MLE estimate of {name}" for name in ("alpha", "theta")),
            *(f"Table 3, QIL (MLE), {name}" for name in ("alpha", "theta")),
        ],
        r"The likelihood rises all the way to $\alpha = \infty$, so the second parameter adds "
        "nothing. The printed maximum likelihood estimate is a point on the way up.",
        stands="The printed pair may be where a search stopped, and it fits almost as well as the "
        "maximum. Wherever the search stopped, the inverted exponential has a higher likelihood "
        "on these times, with one parameter fewer.",
    ),
    Correction(
        "The maximum likelihood estimate of α has no finite bias or mean squared error",
        ["Table 1, MLE"],
        "The estimate is infinite in 5% to 19% of samples of 50 in the paper's settings, and in "
        "some larger samples too. The printed rows resemble those of a root finder that has not "
        "converged.",
        stands="The rows may be a true record of what the root finder returned. They would then "
        "describe that program and its starts, and not maximum likelihood.",
    ),
    Correction(
        "An earlier extension is already scale invariant",
        ["Section 1, the extended inverse Lindley is scale invariant"],
        "The extended inverse Lindley of Alkarni (2015) already fits alike in any unit of time. "
        "With its power set to 1, it is the quasi-inverse Lindley.",
    ),
    Correction(
        "The paper's stopping rule can end EM at its first step",
        ["Section 3.2, the stopping rule marks convergence"],
        "The rule watches a quantity that can fall while the likelihood still rises. From one "
        "start on the repair times, it stops 2.4 below the maximum log-likelihood.",
    ),
    Correction(
        "The sampling recipe omits a reciprocal",
        ["Section 4, sampling"],
        r"Draw from gamma laws of shapes 1 and 2 with rate $\theta$, and then take reciprocals.",
    ),
    Correction(
        "Two shapes in the abstract do not occur",
        ["Abstract, hazard shapes", "Abstract, mean residual life"],
        "The hazard always rises before it falls, and the mean residual life is infinite, not "
        "bathtub-shaped. Section 2 of the paper has both right.",
    ),
    Correction(
        "The hazard and the reversed hazard have each other's sign",
        ["Section 2, hazard", "Section 2, reversed hazard"],
        r"The term $\theta t^2$ should be subtracted in the hazard's denominator, and added in the "
        "reversed hazard's. Our copy has the opposite in both, and the copy may be at fault.",
    ),
    Correction(
        "The inverse Weibull's α has a wrong leading digit",
        ["Table 3, IW, alpha"],
        "The estimate is 1.1316. Our copy has 2.1314, and the copy may be at fault.",
    ),
    Correction(
        "Three small slips in the text change no result",
        [
            "Section 2, the density's slope at zero",
            "Section 3, the equation of the proposed model",
            "Section 5, the figure of the fitted distributions",
        ],
        "The density's slope at time zero is zero, not positive. Section 3 cites Eq. 1 where it "
        "means Eq. 3, and Section 5 cites Fig. 2 where it means Fig. 3.",
    ),
    Correction(
        "Table 3 differs in some last digits",
        [
            "Table 3, IG",
            "Table 3, PIL",
            *(f"Table 3, IW, {x}" for x in ("theta", "CvM p-value")),
            *(f"Table 3, QIL (EM), {x}" for x in ("CvM", "AD", "KS p-value", "CvM p-value")),
            *(f"Table 3, QIL (MLE), {x}" for x in ("KS", "CvM", "AD", "CvM p-value")),
        ],
        "The printed estimates of the three rival models stop just short of their maxima. All the "
        "distances and p-values follow from the printed estimates, to within their last digits.",
    ),
]
