"""The answer of ``lifecore fit`` as JSON. A released key keeps its name, meaning and place."""

import json
import math
from dataclasses import asdict
from typing import Any

from lifecore.extras.choice.across import Answer
from lifecore.extras.reading.read import Description
from lifecore.inference.fits import Fit

from .analysis import LEVEL, WHOLE, Analysis, in_released_order

_KINDS_OF_UNIT = ("exact", "right_censored", "left_censored", "interval_censored", "late")


def json_text(analysis: Analysis, description: Description, warnings: list[str]) -> str:
    """One object, with what was read, the results (by group, if any) and the reader's warnings."""
    report: dict[str, Any] = {"read": asdict(description)}
    del report["read"]["warnings"]
    if analysis.grouped:
        report["groups"] = {group: _results(analysis, group) for group in analysis.rankings}
    else:
        report |= _results(analysis, WHOLE)
    report["warnings"] = warnings

    if analysis.grouped:
        for group, answer in analysis.answers.items():
            report["groups"][group] |= _answer(answer)
        test = analysis.group_test()
        report["group_test"] = test._asdict() | {"sentence": test.sentence()}
        report["group_test"]["correction"] = report["group_test"].pop("correction")  # goes last
    else:
        report |= _answer(analysis.answers[WHOLE])
    return json.dumps(_strict(report), indent=2, allow_nan=False)


def _results(analysis: Analysis, group: str) -> dict[str, Any]:
    ranking = analysis.rankings[group]
    data, table = ranking.data, ranking.table
    return {
        "units": {kind: int(data.count[getattr(data, kind)].sum()) for kind in _KINDS_OF_UNIT},
        "ranking": in_released_order(table).to_dict("records"),
        "best": _best(ranking.fits[0], aicc=table["aicc"].iloc[0]) if ranking.fits else None,
    }


def _best(best: Fit, aicc: float) -> dict[str, Any]:
    return {
        "model": type(best.model).__name__,
        "params": best.params,
        "stderr": best.stderr,
        "confint": best.confint(),
        "confint_method": "profile",
        "loglik": best.loglik,
        "aic": best.aic,
        "bic": best.bic,
        "boundary": best.boundary,
        "aicc": aicc,
        "fixed": best.fixed,
        "mean_life": best.mean_life()._asdict(),
        "local_maximum": best.local_maximum,
    }


def _answer(answer: Answer | str) -> dict[str, Any]:
    if isinstance(answer, str):
        return {"answer": None, "no_answer": answer}
    parts = {
        "level": LEVEL,
        "lives": answer.table.to_dict("index"),
        "models": answer.models,
        "choice_is_open": len(answer.models) > 1,
        "notes": answer.notes,
        "cautions": answer.cautions,
    }
    return {"answer": parts, "no_answer": None}


def _strict(value: Any) -> Any:
    """JSON has no NaN or infinity, so they become null and "inf"."""
    if isinstance(value, dict):
        return {key: _strict(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_strict(item) for item in value]
    if isinstance(value, float) and not math.isfinite(value):
        return None if math.isnan(value) else str(float(value))
    return value
