"""The outcome of a solve, as numbers, data frames and a report."""

from __future__ import annotations

import ctypes
import html
import json
import math
from functools import cached_property
from typing import Any, Mapping, Sequence, overload

from ._core import ONE, Core, dual_code
from ._expressions import Expression, terms_in
from ._indexed import Indexed, key_of, parts_of
from ._native import Handle, ModelError, Outcome, library, text_from
from ._observing import known, observed, progress_of

_STATUSES = ("optimal", "infeasible", "unbounded", "limit", "unproven")
_JSON, _SUMMARY, _REPORT, _TABLES = range(4)


class Result:
    """What a solve has established. Objectives and bounds are in the leader's own sense, and None where there is none."""

    def __init__(self, core: Core, handle: Handle) -> None:
        self._core, self._handle, self._outcome = core, handle, Outcome()
        library().bilevel_result_outcome(handle, ctypes.byref(self._outcome))
        self.status: str = _STATUSES[self._outcome.status]
        self.objective, self.bound, self.gap, self.seconds, self.iterations = progress_of(self._outcome.figures)
        self.has_point = bool(self._outcome.has_point)
        self.worst_case_objective = known(self._outcome.worst_case_objective)

    @property
    def explanation(self) -> str | None:
        """Why the status is not "optimal", or that a pessimistic optimum is only approached."""
        text: str | None = self._json["explanation"]
        return text

    @property
    def values(self) -> dict[str, float]:
        """Every variable's value by name; empty without a point."""
        return dict(self._json["values"] or {})

    @property
    def duals(self) -> dict[str, float]:
        """The dual of every row that has one, by name."""
        return {row: dual for follower in self._json["followers"] for row, dual in (follower["duals"] or {}).items()}

    @property
    def follower_objectives(self) -> dict[str, float | None]:
        return {follower["name"]: follower["objective"] for follower in self._json["followers"]}

    @overload
    def __getitem__(self, what: Expression) -> float: ...

    @overload
    def __getitem__(self, what: Indexed[Expression]) -> dict[Any, float]: ...

    @overload
    def __getitem__(self, what: Any) -> Any: ...

    def __getitem__(self, what: Any) -> Any:
        """The value of an expression, ours or PuLP's, or of a name. Anything indexed gives a dict, and a list a list."""
        if isinstance(what, Expression):
            terms = terms_in(self._core, what)
            return math.fsum(value * self._factor(first) * self._factor(second) for value, first, second in terms)
        if isinstance(what, str):
            row = self._core.number("rows", what[5:-1]) if what.startswith("dual(") else None
            factor = self._core.number("variables", what) if row is None else dual_code(row)
            return self._factor(factor) if factor is not None else self._table(what)[0]
        if hasattr(what, "lowBound"):
            return self[what.name]
        if type(what).__name__ == "LpAffineExpression":
            return what.constant + math.fsum(coefficient * self[variable] for variable, coefficient in what.items())
        if isinstance(what, Mapping):
            return {key: self[item] for key, item in what.items()}
        if isinstance(what, (list, tuple)):
            return [self[item] for item in what]
        raise TypeError(f"Expected a variable, an expression or a name, not {what!r}. For a row's price, ask for its dual.")

    __iter__ = None

    def array(self, what: Indexed[Expression] | str) -> Any:
        """The values of anything indexed as a NumPy vector, in the order of its keys."""
        import numpy

        return numpy.array(list(self._table(what)[0].values()))

    def frame(self, what: Indexed[Expression] | str) -> Any:
        """Anything indexed as a tidy pandas data frame: a column for each index, and one called value or dual."""
        import pandas

        values, headings, is_dual = self._table(what)
        width = max((len(parts_of(key)) for key in values), default=len(headings))
        columns: list[str] = []
        for place in range(width):
            heading = headings[place] if place < len(headings) else None
            columns.append(heading if heading and heading not in (*columns, "value", "dual") else f"index{place + 1}")
        lines = [(*parts_of(key), value) for key, value in values.items()]
        return pandas.DataFrame(lines, columns=[*columns, "dual" if is_dual else "value"])

    def frames(self) -> dict[str, Any]:
        """A data frame for each indexed variable under its name, and for each indexed row's duals under "dual(name)"."""
        return {name: self.frame(name) for name in self._tables}

    def to_json(self) -> str:
        """What the command prints with --json."""
        return self._text(_JSON)

    def report(self) -> str:
        """The report as one HTML page. A notebook shows it for a result that ends a cell."""
        return self._report

    def __str__(self) -> str:
        return self._text(_SUMMARY)

    def __repr__(self) -> str:
        return f"<result: {self.status}, objective {self.objective}, bound {self.bound}>"

    def _repr_html_(self) -> str:
        try:
            page = self._report
        except ValueError:
            return f"<pre>{html.escape(str(self))}</pre>"
        # The frame keeps the page's styles and script apart from the notebook's.
        return f'<iframe sandbox="allow-scripts" style="width:100%;height:640px;border:0" srcdoc="{html.escape(page)}"></iframe>'

    @cached_property
    def _report(self) -> str:
        return observed(lambda observer: self._text(_REPORT, observer))

    @cached_property
    def _json(self) -> Any:
        return json.loads(self.to_json(), parse_int=float)

    @cached_property
    def _tables(self) -> dict[str, tuple[dict[Any, float], Sequence[str | None], bool]]:
        tables = {}
        for table in json.loads(self._text(_TABLES), parse_int=float):
            name = f"dual({table['name']})" if table["isDual"] else table["name"]
            headings, keys = self._core.families.get(name, ((), []))
            if len(keys) != len(table["keys"]):
                headings, keys = table["indices"], [key_of(parts) for parts in table["keys"]]
            tables[name] = (dict(zip(keys, table["values"])), headings, table["isDual"])
        return tables

    @cached_property
    def _point(self) -> tuple[Any, Any]:
        self._require_point()
        values, duals = (ctypes.c_double * self._outcome.variables)(), (ctypes.c_double * self._outcome.rows)()
        library().bilevel_result_point(self._handle, values, duals)
        return values, duals

    def _text(self, kind: int, observer: object = None) -> str:
        return text_from(library().bilevel_result_text, self._handle, kind, observer)

    def _require_point(self) -> None:
        if not self.has_point:
            raise ValueError(f"The result has no point, since its status is {self.status}. {self.explanation}")

    def _factor(self, factor: int) -> float:
        if factor == ONE:
            return 1
        numbers, place = (self._point[0], factor) if factor >= 0 else (self._point[1], dual_code(factor))
        if place >= len(numbers):
            raise ValueError("This variable or row was added after the solve. Solve the model again.")
        if math.isnan(numbers[place]):
            raise ModelError(f"Row '{self._core.name('rows', place)}' has no dual. Only those of a continuous follower do.")
        return float(numbers[place])

    def _table(self, what: Indexed[Expression] | str) -> tuple[dict[Any, float], Sequence[str | None], bool]:
        if isinstance(what, Indexed):
            return self[what], what._headings, what._is_dual
        self._require_point()
        if what not in self._tables:
            raise KeyError(f"The result has nothing called '{what}'. Its indexed names are: {', '.join(self._tables) or 'none'}.")
        return self._tables[what]
