"""The native model, which a Model shares with its levels, variables, rows and results."""

from __future__ import annotations

import ctypes
import json
from array import array
from typing import Any, Mapping, Sequence

from ._native import Handle, encode, library, text_from

# A factor is a variable's number, ONE, or the code of a row's dual.
ONE = -1
Terms = Mapping["tuple[int, int]", float]


def dual_code(row: int) -> int:
    """The code of a row's dual. It also gives the row of such a code."""
    return -2 - row


class Core:
    def __init__(self, handle: Handle) -> None:
        self.handle = handle
        self._names: dict[str, list[str]] | None = None
        self._numbers: dict[str, dict[str, int]] = {}

    def names(self, kind: str) -> list[str]:
        """Those of the followers, variables or rows, by their numbers."""
        if self._names is None:
            self._names = json.loads(text_from(library().bilevel_model_names, self.handle))
        return self._names[kind]

    def number(self, kind: str, name: str) -> int | None:
        if kind not in self._numbers:
            self._numbers[kind] = {own: number for number, own in enumerate(self.names(kind))}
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
            _doubles(upper), _integers(starts), _doubles(coefficients), _integers(factors),
            None if second_factors is None else _integers(second_factors))

    def set_objective(self, level: int, maximizes: bool, terms: Terms) -> None:
        library().bilevel_set_objective(
            self.handle, level, maximizes, len(terms), _doubles(list(terms.values())), _integers([key[0] for key in terms]),
            _integers([key[1] for key in terms]))

    def _add(self, function: Any, *arguments: object) -> int:
        self._names, self._numbers = None, {}
        number = ctypes.c_int32()
        function(self.handle, *arguments, ctypes.byref(number))
        return number.value


def _texts(texts: Sequence[str]) -> object:
    pointers = (ctypes.c_char_p * len(texts))()
    pointers[:] = [encode(text) for text in texts]
    return pointers


def _doubles(values: Sequence[float]) -> object:
    return _shared("d", values)


def _integers(values: Sequence[int]) -> object:
    return _shared("i", values)


def _shared(code: str, values: Any) -> object:
    # A NumPy array is converted as a whole.
    packed = array(code, values.astype(code).tobytes() if hasattr(values, "astype") else values)
    return (ctypes.c_char * (len(packed) * packed.itemsize)).from_buffer(packed)
