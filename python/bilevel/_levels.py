"""The leader and the followers, with their variables, rows and objectives."""

from __future__ import annotations

import itertools
import math
from typing import Any, Iterable, Mapping, Sequence, overload

from ._core import ONE, Core, dual_code
from ._expressions import Constraint, Expression, Operand, Variable, terms_in
from ._indexed import Indexed, name_of, parts_of


class Row:
    """A constraint that was added to a level."""

    def __init__(self, core: Core, number: int) -> None:
        self._core, self._number = core, number

    @property
    def name(self) -> str:
        return self._core.names("rows")[self._number]

    @property
    def dual(self) -> Expression:
        """The change in the follower's objective per unit more on the right-hand side, for the leader to use."""
        return Expression(self._core, {(dual_code(self._number), ONE): 1})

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
        self, name: str, *sets: Iterable[Any] | int, lb: Any = None, ub: Any = None, integer: bool = False, binary: bool = False
    ) -> Indexed[Variable]:
        """Adds a variable for each combination of keys from some sets, of which a number n stands for range(n).

        A bound is one number for all, a dict or a series by key, a list in the order of the keys, or a function of the indices.
        """
        if not sets or any(isinstance(one, str) for one in sets):
            raise TypeError(f"Give the keys of '{name}' as lists or other collections, as in vars('run', plants, range(24)).")
        members = [list(range(one) if isinstance(one, int) else one) for one in sets]
        keys = members[0] if len(sets) == 1 else [sum(map(parts_of, parts), ()) for parts in itertools.product(*members)]
        names = [name_of(name, key) for key in keys]
        variables = self._add_variables(names, _by_key(lb, keys, name), _by_key(ub, keys, name), integer, binary)
        headings = [heading for one, own in zip(sets, members) for heading in _headings(one, own)]
        return Indexed(name, dict(zip(keys, variables)), headings)

    @overload
    def add(self, constraints: Constraint, name: str | None = None) -> Row: ...

    @overload
    def add(self, constraints: Mapping[Any, Constraint] | Iterable[Constraint], name: str | None = None) -> IndexedRows: ...

    def add(self, constraints: Any, name: str | None = None) -> Row | IndexedRows:
        """Adds a row. A dict of constraints adds one for each key, and a list or a generator one for each number from 0."""
        if not hasattr(constraints, "__iter__"):
            return self._add_rows([constraints], None if name is None else [name])[0]
        by_key = dict(constraints.items() if hasattr(constraints, "items") else enumerate(constraints))
        rows = self._add_rows(list(by_key.values()), None if name is None else [name_of(name, key) for key in by_key])
        return IndexedRows(name or "rows", dict(zip(by_key, rows)))

    def minimize(self, objective: Operand) -> None:
        self._core.set_objective(self._number, False, terms_in(self._core, objective))

    def maximize(self, objective: Operand) -> None:
        self._core.set_objective(self._number, True, terms_in(self._core, objective))

    def __repr__(self) -> str:
        return f"<level {self.name}>"

    def _add_variables(
        self, names: Sequence[str], lower: Sequence[Any], upper: Sequence[Any], integer: bool, binary: bool
    ) -> list[Variable]:
        least, most = (0.0, 1.0) if binary else (-math.inf, math.inf)
        first = self._core.add_variables(
            self._number, names, [least if bound is None else max(float(bound), least) for bound in lower],
            [most if bound is None else min(float(bound), most) for bound in upper], [bool(integer or binary)] * len(names))
        return [Variable(self._core, first + place, name) for place, name in enumerate(names)]

    def _add_rows(self, constraints: Sequence[Constraint], names: Sequence[str] | None) -> list[Row]:
        for wrong in (one for one in constraints if not isinstance(one, Constraint)):
            raise TypeError(f"Expected a constraint like x + y <= 4, not {wrong!r}. A sum that may be empty needs bilevel.sum.")
        bodies = [terms_in(self._core, one._body) for one in constraints]
        keys = [key for body in bodies for key in body]
        first = self._core.add_rows(
            self._number, names, [one._lower for one in constraints], [one._upper for one in constraints],
            [0, *itertools.accumulate(map(len, bodies))], [value for body in bodies for value in body.values()],
            [key[0] for key in keys], [key[1] for key in keys])
        return [Row(self._core, first + place) for place in range(len(constraints))]


def _by_key(given: Any, keys: Sequence[Any], name: str) -> Sequence[Any]:
    if callable(given):
        return [given(*parts_of(key)) for key in keys]
    if hasattr(given, "items"):
        values = dict(given.items())
        for missing in (key for key in keys if key not in values):
            raise ValueError(f"The bounds of '{name}' lack the key {missing!r}. For no bound, give None.")
        return [values[key] for key in keys]
    if not hasattr(given, "__len__"):
        return [given] * len(keys)
    if len(given) != len(keys):
        raise ValueError(f"'{name}' has {len(keys)} keys, but {len(given)} bounds.")
    return list(given)


def _headings(keys: Any, members: Sequence[Any]) -> list[str | None]:
    """What the indices of a set are called, which a pandas index or column knows."""
    width = len(parts_of(members[0])) if members else 1
    names = list(getattr(keys, "names", [getattr(keys, "name", None)]))
    return [own if isinstance(own, str) else None for own in (names if len(names) == width else [None] * width)]
