"""Variables and rows by key, with names such as run[coal,3]."""

from __future__ import annotations

import csv
import numbers
from typing import Any, Generic, Iterator, Mapping, Sequence, TypeVar

T = TypeVar("T", covariant=True)


class Indexed(Mapping[Any, T], Generic[T]):
    """Variables, rows or duals by key. With several indices, a key is a tuple."""

    def __init__(self, name: str, items: Mapping[Any, T], headings: Sequence[str | None] = (), is_dual: bool = False) -> None:
        self.name, self._items, self._headings, self._is_dual = name, items, headings, is_dual

    def __getitem__(self, key: Any) -> T:
        try:
            return self._items[key]
        except KeyError:
            raise KeyError(f"There is no {name_of(self.name, key)}.") from None

    def __iter__(self) -> Iterator[Any]:
        return iter(self._items)

    def __len__(self) -> int:
        return len(self._items)

    __hash__ = object.__hash__

    def __array__(self, *_: object, **__: object) -> Any:
        """The values, so that costs @ x is a sum of variables and not of keys."""
        import numpy

        return numpy.array(list(self.values()), dtype=object)

    def __repr__(self) -> str:
        return f"<{self.name}, with {len(self)} keys>"


def parts_of(key: Any) -> tuple[Any, ...]:
    return key if isinstance(key, tuple) else (key,)


def by_key(given: Any, what: str) -> dict[Any, Any]:
    """A dict or a series as a dict."""
    values = dict(given.items())
    if len(values) != len(given):
        raise ValueError(f"A key is repeated in {what}. Give each one value.")
    return values


def name_of(stem: str, key: Any) -> str:
    """The name that a .blp file would give."""
    return f"{stem}[{','.join(_quote(spell(part)) for part in parts_of(key))}]"


def spell(value: Any) -> str:
    """A key, a cell or a param's value as a file would have it."""
    if isinstance(value, str):
        return value
    if isinstance(value, numbers.Integral):
        return str(int(value))
    if isinstance(value, numbers.Real) or type(value).__name__ in ("bool_", "bool"):
        number = float(value)
        return str(int(number)) if number.is_integer() and abs(number) < 1e15 else repr(number)
    return str(value)


def key_of(parts: Sequence[str]) -> Any:
    """The key for the texts of a name's indices, with whole numbers as such."""
    key = tuple(int(part) if part.removeprefix("-").isdecimal() and str(int(part)) == part else part for part in parts)
    return key[0] if len(key) == 1 else key


def key_in(name: str) -> Any:
    """The key in a name such as run[coal,3]."""
    return key_of(next(csv.reader([name[name.index("[") + 1:-1]], quotechar="'")))


def _quote(part: str) -> str:
    needs_quotes = part == "" or part[0] == "'" or "," in part or "[" in part or "]" in part
    return "'" + part.replace("'", "''") + "'" if needs_quotes else part
