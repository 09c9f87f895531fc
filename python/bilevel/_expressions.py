"""Sums of numbers, variables, duals and products of two of them."""

from __future__ import annotations

import heapq
import itertools
import math
import numbers
from typing import Any, Iterable, NoReturn, Sequence, SupportsFloat, Union

from ._core import ONE, Core, Terms, dual_code
from ._native import ModelError

Operand = Union["Expression", SupportsFloat]

_ages = itertools.count()


class Expression:
    """An immutable sum. Comparing two with <=, >= or == gives a Constraint.

    An operator only notes its operands, so a sum of n terms takes time in proportion to n however it is written.
    """

    __slots__ = ("_core", "_own", "_parts", "_age")

    # NumPy's numbers then leave the operators to this class.
    __array_ufunc__ = None

    def __init__(self, core: Core | None, own: Terms, parts: Sequence[tuple[float, Expression]] = ()) -> None:
        self._core, self._own, self._parts, self._age = core, own, parts, next(_ages)

    def __add__(self, other: Operand) -> Expression:
        return _combine((1, self), (1, other))

    def __radd__(self, other: Operand) -> Expression:
        return _combine((1, other), (1, self))

    def __sub__(self, other: Operand) -> Expression:
        return _combine((1, self), (-1, other))

    def __rsub__(self, other: Operand) -> Expression:
        return _combine((1, other), (-1, self))

    def __neg__(self) -> Expression:
        return _combine((-1, self))

    def __pos__(self) -> Expression:
        return self

    def __mul__(self, other: Operand) -> Expression:
        if not isinstance(other, Expression):
            return _combine((_number(other), self))
        product: dict[tuple[int, int], float] = {}
        for (left, a), (right, b) in itertools.product(self._terms().items(), other._terms().items()):
            factors = sorted(factor for factor in left + right if factor != ONE) + [ONE, ONE]
            if len(factors) > 4:
                raise ModelError("A term multiplies more than two variables or duals. Keep each product to two factors.")
            product[factors[0], factors[1]] = product.get((factors[0], factors[1]), 0) + a * b
        return Expression(_common_core([self, other]), product)

    __rmul__ = __mul__

    def __truediv__(self, divisor: SupportsFloat) -> Expression:
        number = _number(divisor)
        return Expression(self._core, {key: value / number for key, value in self._terms().items()})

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
        return Constraint(self - operand, 0, 0, is_same=self is other if isinstance(other, Expression) else None)

    def __ne__(self, other: object) -> NoReturn:
        raise TypeError("A linear program cannot hold '!=', '<' or '>'. Use '<=', '>=' or '=='.")

    __lt__ = __gt__ = __ne__
    __hash__ = object.__hash__

    def between(self, lower: SupportsFloat, upper: SupportsFloat) -> Constraint:
        """The constraint lower <= this <= upper, as one row."""
        return Constraint(self, _number(lower), _number(upper))

    def __repr__(self) -> str:
        terms = ([f"{value:g}", *(self._spell(own) for own in key if own != ONE)] for key, value in self._terms().items())
        return " + ".join(" * ".join(factors) for factors in terms).replace("+ -", "- ") or "0"

    def _spell(self, factor: int) -> str:
        assert self._core is not None
        return self._core.names("variables")[factor] if factor >= 0 else f"dual({self._core.names('rows')[dual_code(factor)]})"

    def _terms(self) -> Terms:
        # The youngest part goes first, so that one which is used many times is visited once, with all of its weight.
        terms: dict[tuple[int, int], float] = {}
        weights, waiting = {self._age: 1.0}, [(-self._age, self)]
        while waiting:
            node = heapq.heappop(waiting)[1]
            weight = weights.pop(node._age)
            for key, value in node._own.items():
                terms[key] = terms.get(key, 0) + weight * value
            for factor, part in node._parts:
                if part._age not in weights:
                    heapq.heappush(waiting, (-part._age, part))
                weights[part._age] = weights.get(part._age, 0) + weight * factor
        return terms


class Variable(Expression):
    """A decision of the leader or of one follower."""

    __slots__ = ("name",)

    def __init__(self, core: Core, number: int, name: str) -> None:
        super().__init__(core, {(number, ONE): 1})
        self.name = name

    def __repr__(self) -> str:
        return self.name


class Constraint:
    """A comparison such as x + y <= 4, ready to be added to a level."""

    __slots__ = ("_body", "_lower", "_upper", "_is_same")

    def __init__(self, body: Expression, lower: float, upper: float, is_same: bool | None = None) -> None:
        self._body, self._lower, self._upper, self._is_same = body, lower, upper, is_same

    def __bool__(self) -> bool:
        # Lists ask this of == to find a variable.
        if self._is_same is None:
            raise TypeError("A constraint is neither true nor false. For a <= x <= b, write x.between(a, b).")
        return self._is_same

    def __repr__(self) -> str:
        return f"{self._lower:g} <= {self._body} <= {self._upper:g}"


def sum(terms: Iterable[Operand]) -> Expression:
    """As Python's own sum, but faster, and an expression even if there are no terms."""
    return _combine(*((1, term) for term in terms))


def terms_in(core: Core, operand: Operand) -> Terms:
    """The terms of an expression that is to be used with a model."""
    expression = _expression(operand)
    if expression._core not in (None, core):
        raise ModelError("An expression has variables of another model. Use the variables of this model.")
    return expression._terms()


def _number(value: Any) -> float:
    if isinstance(value, (float, int)) or (hasattr(value, "__float__") and not hasattr(value, "__len__")):
        return float(value)
    raise TypeError(f"Expected a number, not {type(value).__name__}. For several values, use a loop and bilevel.sum.")


def _expression(operand: Operand) -> Expression:
    return operand if isinstance(operand, Expression) else Expression(None, {(ONE, ONE): _number(operand)})


def _combine(*weighted: tuple[float, Operand]) -> Expression:
    parts = [(weight, _expression(operand)) for weight, operand in weighted]
    return Expression(_common_core(part for _, part in parts), {}, parts)


def _common_core(expressions: Iterable[Expression]) -> Core | None:
    cores = {expression._core for expression in expressions} - {None}
    if len(cores) > 1:
        raise ModelError("An expression mixes variables of two models. Use the variables of one model.")
    return cores.pop() if cores else None
