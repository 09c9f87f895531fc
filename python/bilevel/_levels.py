"""The leader and the followers, with their variables, rows and objectives."""

from __future__ import annotations

import itertools
import math
import numbers
import warnings
from typing import Any, Iterable, Mapping, Sequence, overload

from ._core import Core, columns_of
from ._expressions import Constraint, Expression, Operand, Variable, dual_of, terms_in
from ._indexed import Indexed, by_key, name_of, parts_of
from ._native import ModelWarning

_SUMS = "Python's own sum gives a number for no terms, and sums the keys of anything indexed. Use bilevel.sum."


class Row:
    """A constraint that was added to a level."""

    def __init__(self, core: Core, number: int) -> None:
        self._core, self._number = core, number

    @property
    def name(self) -> str:
        return self._core.name("rows", self._number)

    @property
    def dual(self) -> Expression:
        """The change in the follower's objective per unit more on the right-hand side, for the leader to use."""
        return dual_of(self._core, self._number)

    def __repr__(self) -> str:
        return f"<row {self.name}>"


class IndexedRows(Indexed[Row]):
    """Rows by key."""

    @property
    def dual(self) -> Indexed[Expression]:
        """Their duals, by the same keys."""
        return Indexed(self.name, _Duals(self), self._headings, is_dual=True)


class _Duals(Indexed[Any]):
    def __init__(self, rows: IndexedRows) -> None:
        super().__init__(rows.name, rows)

    def __getitem__(self, key: Any) -> Expression:
        row: Row = super().__getitem__(key)
        return row.dual


class Level:
    """The leader or one follower."""

    def __init__(self, core: Core, number: int, name: str) -> None:
        self._core, self._number, self.name = core, number, name

    def var(
        self, name: str, lb: float | None = None, ub: float | None = None, *, integer: bool = False, binary: bool = False
    ) -> Variable:
        """Adds a variable, which is free unless it is bounded."""
        return self._add_variables([name], [lb], [ub], integer, binary)[0]

    def vars(
        self, name: str, *sets: Any, lb: Any = None, ub: Any = None, integer: bool = False, binary: bool = False
    ) -> Indexed[Variable]:
        """Adds a variable for each combination of keys from some sets, of which a number n stands for range(n).

        A bound is one number for all, a dict or a series by key, a list in the order of the keys, or a function of the indices.
        """
        if not sets or any(isinstance(one, str) for one in sets):
            raise TypeError(f"Give the keys of '{name}' as lists or other collections, as in vars('run', plants, range(24)).")
        members = [list(range(one) if isinstance(one, numbers.Integral) else one) for one in sets]
        keys = members[0] if len(sets) == 1 else [sum(map(parts_of, parts), ()) for parts in itertools.product(*members)]
        names = [name_of(name, key) for key in keys]
        lower, upper = (_bounds(given, sets, keys, name) for given in (lb, ub))
        variables = self._add_variables(names, lower, upper, integer, binary)
        headings = [heading for one, own in zip(sets, members) for heading in _headings(one, own)]
        self._core.families[name] = (headings, keys)
        return Indexed(name, dict(zip(keys, variables)), headings)

    @overload
    def add(self, constraints: Constraint, name: str | None = None) -> Row: ...

    @overload
    def add(self, constraints: Mapping[Any, Constraint] | Iterable[Constraint], name: str | None = None) -> IndexedRows: ...

    def add(self, constraints: Any, name: str | None = None) -> Row | IndexedRows:
        """Adds a row. A dict of constraints adds one for each key, and a list or a generator one for each number from 0."""
        if not hasattr(constraints, "__iter__"):
            return self._add_rows([constraints], None if name is None else [name])[0]
        keyed = by_key(constraints, "the constraints") if hasattr(constraints, "items") else dict(enumerate(constraints))
        rows = self._add_rows(list(keyed.values()), None if name is None else [name_of(name, key) for key in keyed])
        self._core.families[f"dual({name})"] = ((), list(keyed))
        return IndexedRows(name or "rows", dict(zip(keyed, rows)))

    def minimize(self, objective: Operand) -> None:
        self._set_objective(objective, maximizes=False)

    def maximize(self, objective: Operand) -> None:
        self._set_objective(objective, maximizes=True)

    def __repr__(self) -> str:
        return f"<level {self.name}>"

    def _set_objective(self, objective: Operand, maximizes: bool) -> None:
        self._core.set_objective(self._number, maximizes, *columns_of(terms_in(self._core, objective)))
        if not isinstance(objective, Expression) and objective != 0:
            warnings.warn(f"The objective is the number {objective}. {_SUMS}", ModelWarning, stacklevel=3)

    def _add_variables(
        self, names: Sequence[str], lower: Sequence[Any], upper: Sequence[Any], integer: bool, binary: bool
    ) -> list[Variable]:
        least, most = (0.0, 1.0) if binary else (-math.inf, math.inf)
        first = self._core.add_variables(
            self._number, names, [least if bound is None else max(float(bound), least) for bound in lower],
            [most if bound is None else min(float(bound), most) for bound in upper], [bool(integer or binary)] * len(names))
        return [Variable(self._core, first + place, name) for place, name in enumerate(names)]

    def _add_rows(self, constraints: Sequence[Constraint], names: Sequence[str] | None) -> list[Row]:
        for one in constraints:
            if not isinstance(one, Constraint):
                raise TypeError(f"Expected a constraint such as x + y <= 4, not {one!r}. {_SUMS}")
            if one._was_tested:
                raise TypeError("Python keeps only a part of a chain such as x == y == 5. Add each comparison on its own.")
        bodies = [terms_in(self._core, one._body) for one in constraints]
        first = self._core.add_rows(
            self._number, names, [one._lower for one in constraints], [one._upper for one in constraints],
            [0, *itertools.accumulate(map(len, bodies))], *columns_of([term for body in bodies for term in body]))
        return [Row(self._core, first + place) for place in range(len(constraints))]


def _bounds(given: Any, sets: Sequence[Any], keys: Sequence[Any], name: str) -> Sequence[Any]:
    if callable(given):
        return [given(*parts_of(key)) for key in keys]

    # Two columns of one data frame go together line by line.
    is_beside = len(sets) == 1 and hasattr(sets[0], "iloc") and hasattr(given, "iloc") and given.index.equals(sets[0].index)
    if hasattr(given, "items") and not is_beside:
        values = by_key(given, f"the bounds of '{name}'")
        for missing in (key for key in keys if key not in values):
            raise ValueError(f"The bounds of '{name}' lack the key {missing!r}. For no bound, give None.")
        return [values[key] for key in keys]
    if not hasattr(given, "__len__"):
        return [given] * len(keys)
    if any(isinstance(one, (set, frozenset)) for one in sets):
        raise TypeError(f"The keys of '{name}' are a set, which has no order. Give its bounds as a dict.")
    shape = tuple(int(one) if isinstance(one, numbers.Integral) else len(one) if hasattr(one, "__len__") else -1 for one in sets)
    listed = list(given.flat if len(sets) > 1 and getattr(given, "shape", None) == shape else given)
    if len(listed) != len(keys):
        raise ValueError(f"'{name}' has {len(keys)} keys, but {len(listed)} bounds.")
    return listed


def _headings(keys: Any, members: Sequence[Any]) -> list[str | None]:
    """What the indices of a set are called, which a pandas index or column knows."""
    width = len(parts_of(members[0])) if members else 1
    names = list(getattr(keys, "names", [getattr(keys, "name", None)]))
    return [own if isinstance(own, str) else None for own in (names if len(names) == width else [None] * width)]
