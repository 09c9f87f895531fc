"""The native model, which a Model shares with its levels, variables, rows and results."""

from __future__ import annotations

import ctypes
import json
from array import array
from typing import Any, Sequence, Tuple

from ._native import Handle, encode, library, text_from

# A factor is a variable's number, ONE, or the code of a row's dual.
ONE = -1

# A coefficient and two factors.
Term = Tuple[float, int, int]


def dual_code(row: int) -> int:
    """The code of a row's dual. It also gives the row of such a code."""
    return -2 - row


def columns_of(terms: Sequence[Term]) -> tuple[list[float], list[int], list[int]]:
    return [term[0] for term in terms], [term[1] for term in terms], [term[2] for term in terms]


class Core:
    def __init__(self, handle: Handle) -> None:
        self.handle = handle

        # By their names: what the indices of variables and rows from Python are called, and their keys as they were given.
        self.families: dict[str, tuple[Sequence[str | None], list[Any]]] = {}
        self._names: dict[str, list[str]] = {"followers": [], "variables": [], "rows": []}
        self._numbers: dict[str, dict[str, int]] = {}
        self._is_stale = True

    def names(self, kind: str) -> list[str]:
        """Those of the followers, variables or rows, by their numbers."""
        if self._is_stale:
            self._names = json.loads(text_from(library().bilevel_model_names, self.handle))
            self._numbers, self._is_stale = {}, False
        return self._names[kind]

    # A name never changes, so those that are known are good however the model has grown.
    def name(self, kind: str, number: int) -> str:
        return (self._names[kind] if number < len(self._names[kind]) else self.names(kind))[number]

    def number(self, kind: str, name: str) -> int | None:
        if name not in self._numbers.get(kind, ()) and (self._is_stale or kind not in self._numbers):
            numbers = {own: number for number, own in enumerate(self.names(kind))}
            self._numbers[kind] = numbers
        return self._numbers[kind].get(name)

    def add_follower(self, name: str) -> int:
        return self._add(library().bilevel_add_follower, encode(name))

    def add_variables(
        self, level: int, names: Sequence[str], lower: Sequence[float], upper: Sequence[float], is_integer: Sequence[int]
    ) -> int:
        """Gives the number of the first."""
        return self._add(
            library().bilevel_add_variables, level, len(names), _texts(names), _doubles(lower), _doubles(upper),
            _integers(is_integer))

    def add_rows(
        self, level: int, names: Sequence[str] | None, lower: Sequence[float], upper: Sequence[float], starts: Sequence[int],
        coefficients: Sequence[float], factors: Sequence[int], second_factors: Sequence[int] | None = None,
    ) -> int:
        """Gives the number of the first."""
        return self._add(
            library().bilevel_add_rows, level, len(lower), None if names is None else _texts(names), _doubles(lower),
            _doubles(upper), _integers(starts), _doubles(coefficients), _integers(factors), _integers(second_factors))

    def set_objective(
        self, level: int, maximizes: bool, coefficients: Sequence[float], factors: Sequence[int],
        second_factors: Sequence[int] | None = None,
    ) -> None:
        library().bilevel_set_objective(
            self.handle, level, maximizes, len(factors), _doubles(coefficients), _integers(factors), _integers(second_factors))

    def _add(self, function: Any, *arguments: object) -> int:
        self._is_stale = True
        number = ctypes.c_int32()
        function(self.handle, *arguments, ctypes.byref(number))
        return number.value


def _texts(texts: Sequence[str]) -> object:
    pointers = (ctypes.c_char_p * len(texts))()
    pointers[:] = [encode(text) for text in texts]
    return pointers


def _doubles(values: Sequence[float]) -> object:
    return _shared("d", values)


def _integers(values: Sequence[int] | None) -> object:
    return None if values is None else _shared("i", values)


def _shared(code: str, values: Any) -> object:
    # A NumPy array is converted as a whole.
    packed = array(code, values.astype(code).tobytes() if hasattr(values, "astype") else values)
    return (ctypes.c_char * (len(packed) * packed.itemsize)).from_buffer(packed)
