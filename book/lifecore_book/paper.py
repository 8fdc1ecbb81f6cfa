"""A paper: its citation, the design of its study, its claims and our corrections."""

import inspect
import pkgutil
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from importlib import import_module
from typing import Any, TypeVar

from .checks import Check
from .labels import is_under, order
from .stored import DATA, read_text_table

Function = TypeVar("Function", bound=Callable[..., Any])
Parts = tuple[str, ...]


@dataclass(frozen=True)
class Claim:
    """A function that checks what the paper says at ``label``. Its docstring says what that is.

    It is called with the chapter's results that it ``needs``. It returns one check, or a mapping
    from the further parts of each label, such as ``("n=10", "bias")``, to a check.
    """

    label: str
    function: Callable[..., Any]
    needs: Parts = ()
    requires: Parts = ()
    is_table: bool = False

    @property
    def name(self) -> str:
        """The function's place in the paper's folder, such as ``moments.mode``."""
        return f"{self.function.__module__.rpartition('.')[2]}.{self.function.__name__}"

    def call(self, results: Mapping[str, Any]) -> Any:
        if missing := [name for name in self.needs if name not in results]:
            raise ValueError(f"{self.label} needs {missing[0]!r}: run the cell that gives it")
        wants_label = "label" in inspect.signature(self.function).parameters
        return self.function(
            *(results[name] for name in self.needs),
            **({"label": self.label} if wants_label else {}),
        )

    def checks(self, results: Mapping[str, Any]) -> dict[Parts, Check]:
        found = self.call(results)
        if not isinstance(found, Mapping):
            return {(): found}
        return {(parts,) if isinstance(parts, str) else parts: c for parts, c in found.items()}

    def where(self, parts: Parts) -> str:
        return ", ".join((self.label, *parts))


@dataclass(frozen=True)
class Correction:
    """One or two plain sentences, in Markdown, on the claims that differ under ``labels``.

    ``stands`` says what would still hold if the authors had meant something else. Every finding
    that changes a conclusion has one.
    """

    title: str
    labels: Sequence[str]
    text: str
    stands: str = ""


@dataclass
class Paper:
    """``design`` holds the values of the chapter's parameters that the stored results use.

    ``places`` maps each heading of the chapter to the labels of the claims that it discusses.
    ``names`` maps a part of a label, such as ``"R_S(LB)"``, to the text that a table shows for it.
    ``repeats`` maps each row that only says a claim again to the row under which it is counted.
    """

    key: str
    authors: str
    subject: str
    title: str
    citation: str
    design: Mapping[str, Any]
    places: Mapping[str, Sequence[str]]
    names: Mapping[str, str] = field(default_factory=dict)
    repeats: Mapping[str, str] = field(default_factory=dict)
    _claims: list[Claim] = field(default_factory=list, repr=False)
    _readings: list[Claim] = field(default_factory=list, repr=False)

    def _register(self, label: str, **options: Any) -> Callable[[Function], Function]:
        def register(function: Function) -> Function:
            self._claims.append(Claim(label, function, **options))
            return function

        return register

    def claim(self, label: str, *, needs: Iterable[str] = ()) -> Callable[[Function], Function]:
        """Mark a function as the check of a claim. ``needs`` names results of the chapter."""
        return self._register(label, needs=tuple(needs))

    def table(
        self, label: str, *, result: str = "", requires: Iterable[str] = ()
    ) -> Callable[[Function], Function]:
        """Mark a function as the check of cells that ``Chapter.table`` shows.

        It gets the chapter's result of that label, or else of the name ``result``. Its cells are
        compared only while the parameters that it ``requires`` have the paper's values.
        """
        needs = (result or label,)
        return self._register(label, needs=needs, requires=tuple(requires), is_table=True)

    def readings(self, label: str, *, needs: Iterable[str] = ()) -> Callable[[Function], Function]:
        """Mark a function that tries each reasonable reading of the claims under a label.

        It returns a list of ``Reading``. The label may be one claim's, or a whole table's.
        """

        def register(function: Function) -> Function:
            self._readings.append(Claim(label, function, tuple(needs)))
            return function

        return register

    @property
    def open_questions(self) -> list[Claim]:
        """The functions marked by ``readings``, which are loaded with the claims."""
        if not self.claims:
            return []
        return sorted(self._readings, key=lambda question: (order(question.label), question.label))

    def _module(self, name: str = "") -> Any:
        return import_module(f"{__package__}.papers.{self.key}{name and '.' + name}")

    @cached_property
    def claims(self) -> list[Claim]:
        """Loaded on first use, because the checks import SymPy and much of SciPy."""
        for module in pkgutil.iter_modules(self._module().__path__):
            self._module(module.name)
        return sorted(self._claims, key=lambda claim: claim.function.__module__)

    @property
    def corrections(self) -> list[Correction]:
        return list(self._module("corrections").CORRECTIONS)

    @cached_property
    def published(self) -> dict[str, str]:
        """The paper's printed numbers, as text, by their place in it."""
        table = read_text_table(DATA / "published" / f"{self.key}.csv")
        return dict(zip(table["where"], table["printed"], strict=True))

    def heading(self, where: str) -> str:
        """The heading under which the chapter discusses a claim. The longest label decides."""
        found = {
            label: heading
            for heading, labels in self.places.items()
            for label in labels
            if is_under(where, label)
        }
        if not found:
            raise KeyError(f"{where!r} has no place in the chapter {self.key}")
        return found[max(found, key=len)]
