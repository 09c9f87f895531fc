"""Sums of numbers, variables, duals and products of two of them.

A number stands for its shortest decimal, and the arithmetic is in decimals. So what cancels on paper cancels here, and a square
is still a square when it is multiplied out.
"""

from __future__ import annotations

import decimal
import heapq
import itertools
import math
import numbers
from decimal import Decimal
from typing import Any, Iterable, Mapping, NoReturn, Sequence, SupportsFloat, Union

from ._core import ONE, Core, Term, dual_code
from ._native import ModelError

Operand = Union["Expression", SupportsFloat]
_Terms = Mapping["tuple[int, int]", Decimal]

# Its own contexts, since the thread's belongs to the user. The first holds a product of six doubles, and a double the second.
_EXACT, _SHORT = decimal.Context(prec=120, traps=[]), decimal.Context(prec=15, traps=[])
_ZERO, _PLUS, _MINUS = Decimal(0), Decimal(1), Decimal(-1)

_ages = itertools.count()


class Expression:
    """An immutable sum. Comparing two with <=, >= or == gives a Constraint.

    An operator only notes its operands, so a sum of n terms takes time in proportion to n however it is written.
    """

    __slots__ = ("_core", "_own", "_parts", "_age")

    # NumPy's numbers then leave the operators to this class.
    __array_ufunc__ = None

    def __init__(self, core: Core | None, own: _Terms, parts: Sequence[tuple[Decimal, Expression]] = ()) -> None:
        self._core, self._own, self._parts, self._age = core, own, parts, next(_ages)

    def __add__(self, other: Operand) -> Expression:
        return _combine((_PLUS, self), (_PLUS, other))

    def __radd__(self, other: Operand) -> Expression:
        return _combine((_PLUS, other), (_PLUS, self))

    def __sub__(self, other: Operand) -> Expression:
        return _combine((_PLUS, self), (_MINUS, other))

    def __rsub__(self, other: Operand) -> Expression:
        return _combine((_PLUS, other), (_MINUS, self))

    def __neg__(self) -> Expression:
        return _combine((_MINUS, self))

    def __pos__(self) -> Expression:
        return self

    def __mul__(self, other: Operand) -> Expression:
        if not isinstance(other, Expression):
            return _combine((_decimal(other), self))
        product: dict[tuple[int, int], Decimal] = {}
        for (left, a), (right, b) in itertools.product(self._terms().items(), other._terms().items()):
            factors = sorted(factor for factor in left + right if factor != ONE) + [ONE, ONE]
            if len(factors) > 4:
                raise ModelError("A term multiplies more than two variables or duals. Keep each product to two factors.")
            product[factors[0], factors[1]] = _EXACT.fma(a, b, product.get((factors[0], factors[1]), _ZERO))
        return _Sum(_common_core([self, other]), product)

    __rmul__ = __mul__

    def __truediv__(self, divisor: SupportsFloat) -> Expression:
        return self * (1 / _number(divisor))

    def __pow__(self, exponent: int) -> Expression:
        if exponent not in (1, 2):
            raise ModelError(f"A power has the exponent {exponent}. Only squares are allowed.")
        return self * self if exponent == 2 else self

    def __le__(self, other: Operand) -> Constraint:
        return Constraint(self - other, -math.inf, 0)

    def __ge__(self, other: Operand) -> Constraint:
        return Constraint(self - other, 0, math.inf)

    def __eq__(self, other: object) -> Constraint:  # type: ignore[override]
        if not isinstance(other, (Expression, numbers.Number)):
            return NotImplemented
        operand: Any = other
        are_variables = isinstance(self, Variable) and isinstance(other, Variable)
        return Constraint(self - operand, 0, 0, is_same=self._own == operand._own if are_variables else None)

    def __ne__(self, other: object) -> NoReturn:
        raise TypeError("A linear program cannot hold '!=', '<' or '>'. Use '<=', '>=' or '=='.")

    __lt__ = __gt__ = __ne__
    __hash__ = object.__hash__

    def between(self, lower: SupportsFloat, upper: SupportsFloat) -> Constraint:
        """The constraint lower <= this <= upper, as one row."""
        return Constraint(self, _number(lower), _number(upper))

    def __repr__(self) -> str:
        terms = ([f"{float(value):g}", *(self._spell(own) for own in key if own != ONE)] for key, value in self._terms().items())
        return " + ".join(" * ".join(factors) for factors in terms).replace("+ -", "- ") or "0"

    def _spell(self, factor: int) -> str:
        assert self._core is not None
        return self._core.name("variables", factor) if factor >= 0 else f"dual({self._core.name('rows', dual_code(factor))})"

    def _terms(self) -> _Terms:
        # The youngest part goes first, so that one which is used many times is visited once, with all of its weight.
        terms: dict[tuple[int, int], Decimal] = {}
        weights, waiting = {self._age: _PLUS}, [(-self._age, self)]
        while waiting:
            node = heapq.heappop(waiting)[1]
            weight = weights.pop(node._age)
            for key, value in node._own.items():
                terms[key] = _EXACT.fma(weight, value, terms.get(key, _ZERO))
            for factor, part in node._parts:
                if part._age not in weights:
                    heapq.heappush(waiting, (-part._age, part))
                weights[part._age] = _EXACT.fma(weight, factor, weights.get(part._age, _ZERO))
        return terms


class _Sum(Expression):
    """Any expression but a variable.

    Python lets the right side of a comparison go first if its class derives from that of the left. That would turn a row round,
    and the sign of its dual with it. So no value is of the base class.
    """

    __slots__ = ()


class Variable(Expression):
    """A decision of the leader or of one follower."""

    __slots__ = ("name",)

    def __init__(self, core: Core, number: int, name: str) -> None:
        super().__init__(core, {(number, ONE): _PLUS})
        self.name = name

    def __repr__(self) -> str:
        return self.name


class Constraint:
    """A comparison such as x + y <= 4, ready to be added to a level."""

    __slots__ = ("_body", "_lower", "_upper", "_is_same", "_was_tested")

    def __init__(self, body: Expression, lower: float, upper: float, is_same: bool | None = None) -> None:
        self._body, self._lower, self._upper, self._is_same, self._was_tested = body, lower, upper, is_same, False

    def __bool__(self) -> bool:
        # Lists ask this of == to find a variable. So does x == y == 5, which then leaves only its first half.
        if self._is_same is None:
            raise TypeError("A constraint is neither true nor false. Add each comparison on its own, or write x.between(a, b).")
        self._was_tested = True
        return self._is_same

    def __repr__(self) -> str:
        return f"{self._lower:g} <= {self._body} <= {self._upper:g}"


def sum(terms: Iterable[Operand] | Mapping[Any, Operand]) -> Expression:
    """As Python's own sum, but faster, and an expression even if there are no terms. Of anything indexed, it sums the values."""
    return _combine(*((_PLUS, term) for term in (terms.values() if isinstance(terms, Mapping) else terms)))


def dual_of(core: Core, row: int) -> Expression:
    return _Sum(core, {(dual_code(row), ONE): _PLUS})


def terms_in(core: Core, operand: Operand) -> list[Term]:
    """The terms of an expression that is to be used with a model."""
    expression = _expression(operand)
    if expression._core not in (None, core):
        raise ModelError("An expression has variables of another model. Use the variables of this model.")
    exact = expression._terms()
    if all(second == ONE for _, second in exact):
        return [(float(value), *key) for key, value in exact.items()]

    # Convexity and cancelling products rest on every digit. The solver adds like terms exactly, so a long number goes in pieces.
    terms = []
    for key, value in exact.items():
        while value:
            piece = _SHORT.plus(value)
            terms.append((float(piece), *key))
            value = _EXACT.subtract(value, piece) if value.is_finite() else _ZERO
    return terms


def _number(value: Any) -> float:
    if isinstance(value, (float, int)) or (hasattr(value, "__float__") and not hasattr(value, "__len__")):
        return float(value)
    advice = " For several values, use a loop and bilevel.sum." if hasattr(value, "__iter__") else ""
    kind = "an expression" if isinstance(value, Expression) else type(value).__name__
    raise TypeError(f"Expected a number, not {kind}.{advice}")


def _decimal(value: Any) -> Decimal:
    return Decimal(repr(_number(value)))


def _expression(operand: Operand) -> Expression:
    return operand if isinstance(operand, Expression) else _Sum(None, {(ONE, ONE): _decimal(operand)})


def _combine(*weighted: tuple[Decimal, Operand]) -> Expression:
    parts = [(weight, _expression(operand)) for weight, operand in weighted]
    return _Sum(_common_core(part for _, part in parts), {}, parts)


def _common_core(expressions: Iterable[Expression]) -> Core | None:
    cores = {expression._core for expression in expressions} - {None}
    if len(cores) > 1:
        raise ModelError("An expression mixes variables of two models. Use the variables of one model.")
    return cores.pop() if cores else None
