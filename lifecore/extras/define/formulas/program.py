"""Running formulas: in floats first, and again with care for each entry that needs it."""

from collections.abc import Callable, Mapping, Sequence
from functools import cache, reduce
from typing import Any, NamedTuple, TypeVar

import numpy as np

from lifecore._checks import Array, Mask

from . import careful, quick
from .algebra import Formula, in_order
from .digits import ROUNDING, UNDERFLOW, Split, Wide, constant

# Floats are good enough where they keep this relative error. The search for a maximum takes
# differences of sums of such values, so it needs more digits than a user does.
_FLOAT_TOLERANCE = 2e-11
_TYPED_NUMBER_ERROR = 2 * ROUNDING  # a constant such as 2 / np.pi was rounded before it was seen

Number = TypeVar("Number")


class Approximation(NamedTuple):
    """Values, and bounds on their absolute errors. A NaN in either means that nothing is known."""

    value: Array
    error: Array


class Inputs(NamedTuple):
    """The parameters by name. ``logs`` has the logs of some, in case their values overflow."""

    values: Mapping[str, Any]
    logs: Mapping[str, Any]

    @property
    def shape(self) -> tuple[int, ...]:
        return np.broadcast_shapes(*map(np.shape, self.values.values()))

    def log_of(self, name: str) -> Array:
        return self.logs[name] if name in self.logs else np.log(self.values[name])

    def pick(self, shape: tuple[int, ...], index: Any) -> "Inputs":
        """Broadcast to ``shape``, and take these entries. A single number stays as it is."""

        def picked(arrays: Mapping[str, Any]) -> dict[str, Any]:
            return {
                name: np.broadcast_to(array, shape)[index] if np.ndim(array) else array
                for name, array in arrays.items()
            }

        return Inputs(picked(self.values), picked(self.logs))


@cache
def _keep_working_memory() -> None:
    """Free one large array, once. Its memory is never touched, so this costs nothing.

    glibc's allocator keeps freed memory in proportion to the largest block that it has seen freed.
    Without this it hands back a formula's arrays after each run, and a fit takes a third longer.
    """
    np.empty(2**21)


class Program:
    """Computes some formulas together, so that the parts which they share are computed once.

    A result that is a log, and may pass through 0, needs only a small absolute error there. Such
    results are listed in ``logs``.
    """

    def __init__(self, results: Sequence[Formula], logs: Sequence[Formula] = ()) -> None:
        _keep_working_memory()
        self._results = list(results)
        self._logs = set(logs)
        self._steps = in_order(results)

        last_use = {part: step for step in self._steps for part in step.arguments}
        self._spent: dict[Formula, list[Formula]] = {step: [] for step in self._steps}
        for part, step in last_use.items():
            if part not in self._results:
                self._spent[step].append(part)

        self._needs_whole: set[Formula] = set()
        for step in reversed(self._steps):
            if step in self._needs_whole or step.operation not in careful.PASS_ON_WHOLES:
                self._needs_whole.update(step.arguments)

    def __call__(self, y: Array, inputs: Inputs) -> list[Approximation]:
        """The results at the log times y, which broadcast with the parameters."""
        shape = np.broadcast(y, *inputs.values.values()).shape
        with np.errstate(all="ignore"):
            results = [  # of the full shape, and so open to writing
                Approximation(np.full(shape, value), np.full(shape, error))
                for value, error in self.in_floats(y, inputs)
            ]
            doubtful = self._doubtful(results)
            if np.count_nonzero(doubtful):
                entries = np.nonzero(doubtful) if shape else doubtful  # found once, and used often
                times = np.broadcast_to(y, shape)[entries]
                again = self._with_care(times, inputs.pick(shape, entries))
                for result, better in zip(results, again, strict=True):
                    result.value[entries] = better.value
                    result.error[entries] = better.error
        return results

    def _doubtful(self, results: list[Approximation]) -> Mask:
        sure = []
        for formula, (value, error) in zip(self._results, results, strict=True):
            size = np.abs(value)
            if formula in self._logs:
                size = np.maximum(size, 1)
            sure.append(error < _FLOAT_TOLERANCE * size)
        return np.asarray(~reduce(np.logical_and, sure))

    def _run(self, compute: Callable[[Formula, list[Number]], Number]) -> list[Number]:
        known: dict[Formula, Number] = {}
        for step in self._steps:
            known[step] = compute(step, [known[part] for part in step.arguments])
            for part in self._spent[step]:  # freed at once, so that the rest stays in the cache
                del known[part]
        return [known[result] for result in self._results]

    def in_floats(self, y: Array, inputs: Inputs) -> list[Approximation]:
        """The results from floats alone. They need not have the full shape."""
        left_range: list[str] = []  # NumPy reports each overflow and underflow here

        def compute(step: Formula, arguments: list[quick.Rounded]) -> quick.Rounded:
            if step.operation not in quick.RULES:
                return _other_step_in_floats(step, arguments, y, inputs)
            left_range.clear()
            result = quick.RULES[step.operation](*arguments)
            if left_range and step.operation in quick.MAY_LEAVE_RANGE:
                return quick.within_range(result)
            return result

        def report(fault: str, _: int) -> None:
            left_range.append(fault)

        with np.errstate(all="ignore", over="call", under="call", call=report):
            return [Approximation(result.value, result.absolute) for result in self._run(compute)]

    def _with_care(self, y: Array, inputs: Inputs) -> list[Approximation]:
        def compute(step: Formula, arguments: list[Split]) -> Split:
            if step.operation not in careful.RULES:
                result = _other_step_with_care(step, arguments, y, inputs)
            elif step in self._needs_whole or step.operation not in careful.PASS_ON_WHOLES:
                result = careful.RULES[step.operation](*arguments)
            elif step.operation == "exp":
                return careful.exp_alone(*arguments)
            else:
                plain = [Split.plain(argument.wide) for argument in arguments]
                return careful.RULES[step.operation](*plain)
            return result if step.varies else result.settled()

        results = []
        for number in self._run(compute):
            value = number.wide.value
            error = np.where(np.isinf(value), 0.0, np.abs(value) * number.wide.error)
            results.append(Approximation(value, error))
        return results


def _out_of_range(name: str, inputs: Inputs) -> Any:
    """Where a parameter is known only by its log."""
    if name not in inputs.logs:
        return False
    size = np.abs(inputs.logs[name])
    return (size > -np.log(UNDERFLOW)) & (size < np.inf)


def _call(step: Formula, values: list[Array], errors: list[Array]) -> tuple[Array, Array]:
    """An opaque function or its slope, with the absolute error."""
    with np.errstate(all="ignore"):
        if step.operation == "call":
            return step.detail.value(values, errors)
        call, place = step.detail
        return call.slope(place, values, errors)


def _other_step_in_floats(
    step: Formula, arguments: list[quick.Rounded], y: Array, inputs: Inputs
) -> quick.Rounded:
    match step.operation:
        case "log_time":
            return quick.Rounded(y, relative=ROUNDING)
        case "number":
            return quick.Rounded(np.float64(step.detail), relative=_TYPED_NUMBER_ERROR)
        case "log_parameter":
            log = inputs.log_of(step.detail)
            return quick.Rounded(log, absolute=ROUNDING * (1 + np.abs(log)))
        case "parameter" | "positive_parameter":
            value = np.asarray(inputs.values[step.detail], dtype=float)
            lost = _out_of_range(step.detail, inputs)
            error = np.where(lost, np.inf, ROUNDING) if np.count_nonzero(lost) else ROUNDING
            return quick.Rounded(value, relative=error)
    value, error = _call(step, [u.value for u in arguments], [u.relative for u in arguments])
    # The zero of an opaque function may be an underflow, and so is not trusted.
    return quick.Rounded(value, absolute=error + UNDERFLOW)


def _parameter_with_care(name: str, inputs: Inputs) -> Split:
    number = constant(np.asarray(inputs.values[name], dtype=float), 0.0)
    lost = _out_of_range(name, inputs)
    if not np.count_nonzero(lost):
        return number
    return Split.plain(Wide.from_log(1.0, inputs.logs[name], 0.0)).where(lost, number)


def _other_step_with_care(step: Formula, arguments: list[Split], y: Array, inputs: Inputs) -> Split:
    match step.operation:
        case "log_time":
            return Split.plain(Wide.of(y, ROUNDING))
        case "number":
            return constant(step.detail, 0.0 if step.detail.is_integer() else _TYPED_NUMBER_ERROR)
        case "log_parameter":
            return careful.RULES["log"](_parameter_with_care(step.detail, inputs))
        case "parameter" | "positive_parameter":
            return _parameter_with_care(step.detail, inputs)

    values = []
    errors = []
    for argument in arguments:
        exact_zero = argument.wide.log == -np.inf
        in_range = np.abs(argument.wide.log) < -np.log(UNDERFLOW)
        values.append(argument.whole + argument.rest.value)
        errors.append(np.select([exact_zero, in_range], [0.0, argument.wide.error], np.nan))
    value, error = _call(step, values, errors)
    if step.varies:  # its zero may be an underflow
        error = np.maximum(error, UNDERFLOW)
    return Split.plain(Wide.within(value, error))
