"""The chapter's tables, and the one that it stores."""

import pandas as pd

from .. import stored
from ..chapter import Chapter
from ..labels import readable
from ..parents import in_words
from ..tables import markdown, table
from . import contest, converse
from .chance import SURVEYS
from .collection import Sets, read_index
from .laws import FIRST_CAP, FIRST_STANDARD, NAMES, PARENTS, RIVALS, STANDARD, law_named


def _in_words(frame: pd.DataFrame) -> pd.DataFrame:
    return frame.rename(index=in_words).rename_axis("law")


def rounded_size(n: float) -> str:
    """A simulated sample size, to the two digits that its error of about 3% supports."""
    return f"{round(float(f'{n:.2g}')):,}"


def show_makeup(sets: Sets) -> None:
    """How many sets of each kind there are."""
    index = read_index().loc[list(sets)]
    kinds = {
        "sets": index["units"] > 0,
        "from the packages": index["origin"] == "package",
        "censored": index["events"] < index["units"],
        "under 50 units": index["units"] < 50,
        "over 500 units": index["units"] > 500,
    }
    counts = pd.DataFrame(kinds).groupby(index["field"]).sum()
    counts.loc["all"] = counts.sum()
    table(counts)


def show_sets(results: pd.DataFrame) -> None:
    """Every set, with the law that has the lowest AIC on it."""
    best = contest.by_set(results).round(3).idxmin(axis=1).map(in_words).rename("lowest AIC")
    rows = read_index()[["description", "units", "events"]].join(best, how="inner")
    table(rows.rename(index="`{}`".format).rename_axis("set"))


def show_tally(results: pd.DataFrame) -> None:
    """On how many sets each law collapses, wins and loses."""
    counts = contest.tally(results)
    parents = [in_words(PARENTS[law_named(name)].__name__) for name in counts.index]
    shown = {
        "on a boundary": counts["boundary"],
        "its parent": parents,
        "beats its parent": counts["beats parent"],
        "wins": counts["beats standard"],
        "beaten by a standard law": counts["loses to standard"],
    }
    markdown(f"**Number of sets, out of {results['data'].nunique()}**")
    table(_in_words(pd.DataFrame(shown)))


def show_rivals(results: pd.DataFrame) -> None:
    """Each law's record against its two rivals."""
    rows = []
    for name in NAMES:
        record = contest.rival_tally(results, name).rename(index=in_words)
        labels = [in_words(name), *[""] * (len(record) - 1)]
        rows += [(label, *row) for label, row in zip(labels, record.itertuples(), strict=True)]
    table(pd.DataFrame(rows, columns=["law", "rival", "law beats rival", "rival beats law"]))


def show_wins(results: pd.DataFrame) -> None:
    """Each set on which a studied law beats every standard law, with its other leads there."""
    standard, aic = contest.leads_over_standard(results), contest.by_set(results)
    parents = contest.leads_over_parents(results)
    rows = []
    for law in NAMES:
        leads = standard[law].sort_values(ascending=False)
        for name, lead in leads[contest.beats(leads)].items():
            rivals = aic.loc[name, RIVALS[law]] - aic.loc[name, law]
            against = ", ".join(f"{in_words(rival)} {gap:z.1f}" for rival, gap in rivals.items())
            row = in_words(law), f"`{name}`", lead, parents.loc[name, law]
            rows.append((*row, against.replace(" -", "\N{NO-BREAK SPACE}−")))
    columns = ["law", "set", "lead over standard laws", "over its parent", "over its rivals"]
    table(pd.DataFrame(rows, columns=columns), ".1f")


def wins_by_rule(results: pd.DataFrame, uncounted: pd.DataFrame) -> pd.DataFrame:
    """Each law's wins under other rules. ``uncounted`` holds the fits to the set ``mgus``."""
    small = results["data"].map(read_index()["units"]) <= FIRST_CAP
    rules = {
        "the first rules: six standard laws, no large sets": (results[small], FIRST_STANDARD),
        "six standard laws, all sets": (results, FIRST_STANDARD),
        "**this chapter: ten standard laws, all sets**": (results, STANDARD),
        "with `mgus` counted too": (pd.concat([results, uncounted]), STANDARD),
        "with the linear exponential as standard too": (results, [*STANDARD, "LinearExponential"]),
        "with the modified Weibull as standard too": (results, [*STANDARD, "ModifiedWeibull"]),
    }
    counts = {rule: contest.wins(*given) for rule, given in rules.items()}
    return pd.DataFrame(counts).T.rename(columns=in_words).rename_axis("wins under")


def show_chance(tests: pd.DataFrame) -> None:
    """The result of ``against_chance``."""
    names = {
        "expected": "wins by chance",
        "p_wins": "p, for wins",
        "greatest": "greatest lead",
        "p_greatest": "p, for lead",
    }
    shown = tests.rename(columns=names)
    for column in ("p, for wins", "p, for lead"):
        shown[column] = shown[column].map(_p_value, na_action="ignore")
    table(_in_words(shown), {"wins by chance": ".2f", "greatest lead": ".1f"})


def _p_value(p: float) -> str:
    """The least p-value that the simulated surveys can give is only a bound."""
    if p <= 1 / (SURVEYS + 1):
        return f"≤\N{NO-BREAK SPACE}{p:.3f}"
    return f"{p:.3f}" if p < 0.1 else f"{p:.2f}"


def show_sizes(needed: pd.DataFrame) -> None:
    """The result of ``sizes_needed``."""

    def size(n: float) -> str:
        return (
            f"≤\N{NO-BREAK SPACE}{converse.SMALLEST}" if n <= converse.SMALLEST else rounded_size(n)
        )

    laws = needed["model"].map(in_words)
    parameters = needed["parameters"].str.replace("lam=", "lambda=").map(readable)
    shown = {
        "true law": laws.mask(laws.duplicated(), ""),
        "parameters": parameters.str.replace(" = ", "\N{NO-BREAK SPACE}=\N{NO-BREAK SPACE}"),
        "from the paper's": needed["where"],
        "against the": needed["against"].map(in_words),
        "size, to be preferred": needed["prefer"].map(size),
        "size, to beat it": needed["beat"].map(size),
    }
    table(pd.DataFrame(shown))


def show_own(own: Sets, own_results: pd.DataFrame, results: pd.DataFrame) -> None:
    """Each law's leads on a reader's sets, and the counts with those sets included."""
    if not own:
        markdown("This run has no set of your own.")
        return
    aic, boundary = contest.by_set(own_results), contest.by_set(own_results, "boundary")
    leads = {
        "lead over standard laws": contest.leads_over_standard(own_results),
        "over its parent": contest.leads_over_parents(own_results),
        "over the better rival": contest.leads_over_rivals(own_results),
    }
    for name, data in own.items():
        best = in_words(aic.loc[name, STANDARD].idxmin())
        markdown(f"**{name}** has {data}. Its best standard law is the {best}.")
        shown = pd.DataFrame({column: lead.loc[name] for column, lead in leads.items()})
        shown["on a boundary, as the"] = boundary.loc[name, NAMES].map(in_words)
        table(_in_words(shown), ".1f")
        if unfitted := [in_words(law) for law in aic.columns[aic.loc[name].isna()]]:
            markdown(f"These laws have no estimate, and are left out: {', '.join(unfitted)}.")
    show_tally(pd.concat([results, own_results]))


def store_results(chapter: Chapter, results: pd.DataFrame) -> None:
    """Write ``data/derived/survey.csv``, if this is the book's own run."""
    if not chapter.is_the_books_run:
        return
    rows = results.sort_values("data", kind="stable")
    numbers = {column: rows[column].map("{:.4f}".format) for column in ("loglik", "aic")}
    stored.store("survey", **{".": rows.assign(**numbers)})  # in no folder of its own
