"""The derivative of a formula with respect to log time, as another formula."""

import numpy as np

from .algebra import ONE, ZERO, Formula, chain, exp, in_order, log, node, reciprocal, select


def slope(formula: Formula) -> Formula:
    """d formula / dy, where y is the log time. At a kink it follows the branch that is taken."""
    slopes: dict[Formula, Formula] = {}
    for part in in_order([formula]):
        slopes[part] = _slope_of_step(part, slopes) if part.varies else ZERO
    return slopes[formula]


def _slope_of_step(step: Formula, slopes: dict[Formula, Formula]) -> Formula:
    """The chain rule for one operation, given the slopes of its arguments."""
    match step.operation, step.arguments:
        case "log_time", _:
            return ONE
        case "less", _:
            return ZERO
        case "negative", (u,):
            return -slopes[u]
        case "add", (u, v):
            return slopes[u] + slopes[v]
        case "multiply" | "chain", (u, v):
            return chain(slopes[u], v) + chain(slopes[v], u)
        case "reciprocal", (u,):
            return -chain(slopes[u], step * step)
        case "exp" | "expm1", (u,):
            return chain(slopes[u], exp(u))
        case "log", (u,):
            return chain(slopes[u], reciprocal(u))
        case "log1p", (u,):
            return chain(slopes[u], reciprocal(1 + u))
        case "flip", (w,):
            return -chain(slopes[w], exp(node("log_flip_slope", w, step)))
        case "log_flip_slope", (w, v):
            return chain(slopes[w], 1 - exp(w)) - chain(slopes[v], 1 - exp(v))
        case "sin", (u,):
            return chain(slopes[u], node("sin", np.pi / 2 - u))
        case "arctan", (u,):
            return chain(slopes[u], reciprocal(1 + u * u))
        case "select", (condition, then, otherwise):
            return select(condition, slopes[then], slopes[otherwise])
        case "ndtr", (x,):
            return chain(slopes[x], exp(x * x * -0.5 - np.log(2 * np.pi) / 2))
        # A kernel is the derivative with respect to log x, or to the log odds of x.
        case "gammainc", (_, x, log_kernel):
            return chain(slope(log(x)), exp(log_kernel))
        case "gammaincc", (_, x, log_kernel):
            return -chain(slope(log(x)), exp(log_kernel))
        case "betainc", (_, _, x, complement, log_kernel):
            return chain(slope(log(x) - log(complement)), exp(log_kernel))
        case "call", arguments:
            total = ZERO
            for place in step.detail.varying:
                partial = node("call_slope", *arguments, detail=(step.detail, place))
                total += chain(slopes[arguments[place]], partial)
            return total
    raise TypeError(f"there is no rule for the slope of {step.operation}")
