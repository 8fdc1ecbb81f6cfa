"""``check_paper``, which reads what a paper prints and runs each check on it."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any

import numpy as np

from lifecore._checks import Seed, whole_number
from lifecore.claims import Ledger
from lifecore.distributions import Distribution, check_family
from lifecore.estimators import loglik
from lifecore.lifetimes import Data, as_lifetimes

from .estimates import check_estimates, check_standard_errors
from .fit_table import check_fit_table, gains
from .formulas import Formula, check_formulas
from .maximum import HARMLESS_DROP, SLIGHT_DROP, Maximum, check_maximum, maximum_beside, misprinted
from .printed import Printed, read_printed
from .report import Report
from .rivals import check_rivals, fit_rivals
from .section import Finding, Section, Weight
from .simulation import check_simulation, read_designs, run_design
from .submodels import Submodel, Test, check_submodels, claims_more, run_test

FEWEST_REPLICATIONS = 20  # with fewer, no simulated p-value can reach 5%
_HIGHER_THAN_OURS = (
    "The paper claims a better fit than any that we found. Either that number is wrong, or our "
    "search missed the maximum. So nothing that rests on our maximum is held against the paper."
)


def check_paper(
    law: type[Distribution],
    data: Data,
    *,
    formulas: Mapping[str, Callable[..., Any]] | None = None,
    printed: Mapping[str, str] | None = None,
    submodels: Mapping[str, Mapping[str, float] | type[Distribution]] | None = None,
    compared: Iterable[type[Distribution]] | None = None,
    simulation: Iterable[Mapping[str, Any]] | None = None,
    title: str | None = None,
    replications: int = 1000,
    rng: Seed = None,
    n_jobs: int | None = None,
) -> Report:
    """Check what a paper prints about a lifetime law, and write a referee's report.

    Only the law and the data are needed. With those alone, the report says whether the parameters
    can be told apart, whether a maximum exists, and whether a standard law fits as well.

    Parameters
    ----------
    law : type
        The paper's family: one from :func:`lifecore.define`, or a built-in one.
    data : array_like or Lifetimes
        The paper's data.
    formulas : dict, optional
        Formulas as printed, under the names of a law's methods: ``pdf``, ``cdf``, ``sf``,
        ``hazard``, ``cumulative_hazard``, ``reversed_hazard``, ``mean_residual_life``,
        ``mean_inactivity_time``, ``ppf``, ``isf``, ``moment``, ``mean``, ``var``, ``median`` or
        ``mode``. Each takes one time, probability or order where its method does, and then the
        parameters by name. It may return NaN where the paper does not claim it.
    printed : dict, optional
        Printed numbers, each as text so that its last digit is known. The keys are:

        - a parameter's name for its estimate, and ``"se(name)"`` for its standard error;
        - ``"loglik"``, ``"-loglik"``, ``"-2loglik"``, ``"AIC"``, ``"AICc"``, ``"CAIC"``,
          ``"BIC"`` and ``"HQIC"``;
        - ``"KS"``, ``"W*"``, ``"A*"``, ``"CvM"`` and ``"AD"``;
        - ``"KS p-value"``, ``"CvM p-value"`` and ``"AD p-value"``;
        - ``"LR(name)"`` and ``"p(name)"`` for the test against a sub-model.
    submodels : dict, optional
        The paper's sub-models by name. Each is the values at which it holds parameters, such as
        ``{"alpha": 1}``. One that is a limit of the law, or ties its parameters, is a family.
    compared : list of type, optional
        The other families that the paper fitted. The report then says which it left out.
    simulation : list of dict, optional
        The rows of the paper's simulation. Each has the sample size ``"n"`` and the ``"true"``
        parameters. It may have the paper's number of ``"replications"``, and its ``"bias"``,
        ``"mse"``, ``"rmse"`` or ``"mean"``, each a dict from parameters to printed numbers.
    title : str, optional
        The report's title.
    replications : int, optional
        The number of samples that we draw for each row of the simulation, and the most for a
        simulated test.
    rng : int or numpy.random.Generator, optional
        The seed of those samples.
    n_jobs : int, optional
        The number of joblib's workers.

    Returns
    -------
    Report
        It shows itself in a notebook, and :meth:`Report.save` writes it as one HTML file.

    Raises
    ------
    ValueError
        If a key names nothing that can be checked, a number is not given as text, or a formula
        takes the wrong arguments. A law with no estimate raises nothing: that is a finding.

    Examples
    --------
    >>> from lifecore.review import check_paper
    >>> report = check_paper(
    ...     lc.Weibull,
    ...     lc.datasets.repair_times(),
    ...     formulas={"median": lambda shape, scale: scale * np.log(2) ** shape},
    ...     printed={"shape": "0.8986", "loglik": "104.47", "AIC": "212.94"},
    ...     submodels={"exponential": {"shape": 1}},
    ... )
    >>> report.ledger.to_frame()[["where", "verdict"]]
        where     verdict
    0  median     differs
    1   shape  reproduced
    2  loglik  reproduced
    3     AIC  reproduced
    >>> print(report.findings[0])
    These data do not show that the law fits better than its sub-model exponential (p = 0.3).
    """
    # Everything is read before anything is computed, so that a slip of the pen is found at once.
    family = check_family(law)
    lifetimes = as_lifetimes(data)
    given_formulas = _as_dict(formulas, "formulas")
    given_submodels = _as_dict(submodels, "submodels")
    typed = [Formula.read(key, function, family) for key, function in given_formulas.items()]
    nested = [Submodel.read(name, given, family) for name, given in given_submodels.items()]
    numbers = read_printed(_as_dict(printed, "printed"), family._names, given_submodels)
    rival_families = _as_families(compared)
    designs = read_designs(() if simulation is None else simulation, family)
    whole_number(replications, "replications", least=FEWEST_REPLICATIONS)
    if shared := given_formulas.keys() & _as_dict(printed, "printed").keys():
        raise ValueError(f"formulas and printed both have the keys {sorted(shared)}")
    generator = np.random.default_rng(rng)

    maximum = maximum_beside(family, lifetimes, numbers.estimates)
    tests = [run_test(maximum, each, replications, generator, n_jobs) for each in nested]
    runs = [run_design(design, replications, generator, n_jobs) for design in designs]
    rivals = fit_rivals(maximum, [test.as_rival() for test in tests], rival_families)
    table_agrees = any(abs(gain) <= HARMLESS_DROP for gain in gains(maximum, numbers))
    doubt = not table_agrees and _is_in_doubt(maximum, numbers, tests)
    # A point that is printed whole, and lies below one of ours, is no maximum whatever we missed.
    is_whole = maximum.model is not None and len(numbers.estimates) == len(family._names)

    ledger = Ledger()
    sections: list[Section] = []

    def section(title: str, in_doubt: bool = doubt) -> Section:
        sections.append(Section(title, ledger, in_doubt=in_doubt))
        return sections[-1]

    check_maximum(section("The maximum"), maximum)
    if doubt and not maximum.caution:
        sections[0].findings.insert(0, Finding(Weight.REMARK, _HIGHER_THAN_OURS))
    check_formulas(section("The formulas"), maximum, typed)
    estimates = section("The estimates", doubt and not is_whole)
    check_estimates(estimates, maximum, numbers.estimates, table_agrees)
    check_standard_errors(section("The standard errors"), maximum, numbers.standard_errors)
    check_fit_table(section("The table of the fit"), maximum, numbers, rivals)
    check_submodels(section("Tests against the sub-models"), tests, numbers)
    check_rivals(section("Other laws"), rivals, knows_compared=compared is not None)
    check_simulation(section("The simulation", in_doubt=False), runs)
    heading = f"A check of the law {family.__name__}" if title is None else str(title)
    subject = f"The law is {family.__name__}, and the data are {lifetimes}."
    return Report(heading, subject, sections, ledger, maximum.fit)


def _is_in_doubt(maximum: Maximum, printed: Printed, tests: list[Test]) -> bool:
    """Whether there is a sign of a higher point than ours, which we cannot rule out."""
    theirs = maximum.papers_model
    if maximum.is_scanned or (theirs and not misprinted(maximum, printed.estimates)):
        return False
    if theirs and loglik(theirs, maximum.data) > maximum.loglik - SLIGHT_DROP:
        return False
    claims_higher = any(gain > HARMLESS_DROP for gain in gains(maximum, printed))
    return bool(maximum.caution) or claims_higher or any(claims_more(t, printed) for t in tests)


def _as_dict(given: Mapping[str, Any] | None, name: str) -> dict[str, Any]:
    if given is None:
        return {}
    if not isinstance(given, Mapping) or not all(isinstance(key, str) for key in given):
        raise ValueError(f"{name} must be a dict whose keys are text, but is {given!r}")
    return dict(given)


def _as_families(given: Iterable[type[Distribution]] | None) -> list[type[Distribution]]:
    if given is None:
        return []
    if isinstance(given, str) or not isinstance(given, Iterable):
        raise ValueError(f"compared must be a list such as [lifecore.Weibull], not {given!r}")
    return [check_family(family) for family in given]
