"""A model and its solve."""

from __future__ import annotations

import difflib
import functools
import json
import os
from typing import Any, Callable, Iterator, Literal, Mapping, Union

from ._core import Core
from ._expressions import Variable
from ._indexed import Indexed, key_in, name_of
from ._levels import IndexedRows, Level, Row
from ._native import Handle, encode, library
from ._observing import Progress, observed
from ._result import Result

Path = Union[str, "os.PathLike[str]"]


class Model:
    """A bilevel program. The leader chooses first, and each follower then solves its own problem."""

    def __init__(self) -> None:
        self._core = Core(Handle(library().bilevel_model_new))

    @property
    def leader(self) -> Level:
        return Level(self._core, 0, "leader")

    @property
    def followers(self) -> dict[str, Level]:
        return {name: Level(self._core, number, name) for number, name in enumerate(self._core.names("followers"), 1)}

    def follower(self, name: str = "follower") -> Level:
        """Adds a follower."""
        return Level(self._core, self._core.add_follower(name), name)

    def variable(self, name: str) -> Variable:
        """The variable with a full name, such as "run[coal,3]"."""
        return Variable(self._core, self._find("variables", name), name)

    def variables(self, name: str) -> Indexed[Variable]:
        """The variables of an indexed name, such as "run"."""
        return Indexed(name, {key: Variable(self._core, *own) for key, own in self._family("variables", name).items()})

    def row(self, name: str) -> Row:
        """The row with a full name."""
        return Row(self._core, self._find("rows", name))

    def rows(self, name: str) -> IndexedRows:
        """The rows of an indexed name."""
        return IndexedRows(name, {key: Row(self._core, number) for key, (number, _) in self._family("rows", name).items()})

    def write(self, path: Path) -> None:
        """Saves the model as a .blp file, or as an MPS or LP file with an AUX file beside it."""
        observed(functools.partial(library().bilevel_model_write, self._core.handle, encode(os.fspath(path))))

    def solve(
        self,
        *,
        time_limit: float | None = None,
        gap: float | None = None,
        threads: int | None = None,
        memory_limit: int | None = None,
        relax: Literal["none", "follower", "all"] | None = None,
        pessimistic: bool = False,
        start: Mapping[Any, Any] | None = None,
        certificate: Path | None = None,
        method: Literal["dbd", "classic", "big-m"] | None = None,
        big_m: float | None = None,
        on_progress: Callable[[Progress], object] | None = None,
    ) -> Result:
        """Solves the model. The options are those of the command, in seconds and megabytes, and start is by variable or name.

        on_progress is called from another thread. If it returns True, or on Ctrl-C, the solve ends with the best point so far.
        """
        options = options_text(
            time_limit=None if time_limit is None else min(time_limit, 1e300), gap=gap, threads=threads,
            memory_limit=None if memory_limit is None else int(memory_limit),
            relax=relax, pessimistic=pessimistic, method=method, big_m=big_m, certificate=certificate,
            start=None if start is None else dict(_by_name(start)))
        handle = observed(
            lambda observer: Handle(library().bilevel_solve, self._core.handle, options, observer), on_progress,
            survives_interrupt=True)
        return Result(self._core, handle)

    def __repr__(self) -> str:
        counts = (f"{kind} {len(self._core.names(kind))}" for kind in ("followers", "variables", "rows"))
        return f"<model: {', '.join(counts)}>"

    def _family(self, kind: str, stem: str) -> dict[Any, tuple[int, str]]:
        named = enumerate(self._core.names(kind))
        members = {key_in(name): (number, name) for number, name in named if name.startswith(f"{stem}[") and name.endswith("]")}
        if not members:
            raise KeyError(f"The model has no indexed {kind} '{stem}'.")
        return members

    def _find(self, kind: str, name: str) -> int:
        number = self._core.number(kind, name)
        if number is None:
            near = difflib.get_close_matches(name, self._core.names(kind), n=1)
            raise KeyError(f"The model has no {kind[:-1]} '{name}'." + (f" Did you mean '{near[0]}'?" if near else ""))
        return number


def _by_name(start: Mapping[Any, Any]) -> Iterator[tuple[str, Any]]:
    for variable, given in start.items():
        name = getattr(variable, "name", variable)
        yield from ((name_of(name, key), value) for key, value in given.items()) if hasattr(given, "items") else [(name, given)]


def options_text(**options: object) -> bytes:
    """The JSON object of some options. Paths and NumPy's numbers become plain ones."""

    def plain(value: Any) -> Any:
        return value.item() if hasattr(value, "item") else os.fspath(value) if hasattr(value, "__fspath__") else float(value)

    return json.dumps(options, default=plain, allow_nan=False).encode()
