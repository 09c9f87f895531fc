"""A model from PuLP's problems."""

from __future__ import annotations

from typing import Any, Iterable, Iterator

from ._expressions import Expression, Variable, sum
from ._model import Model
from ._native import ModelError

_MAXIMIZE = -1


def from_pulp(leader: Any, follower: Any, follower_variables: Iterable[Any]) -> Model:
    """The model with one PuLP problem as its leader, and one or a list of them as its followers.

    follower_variables are those that the followers choose, perhaps in nested lists and dicts. All others are the leader's.
    Variables and rows keep their names; a row whose name is taken gets that of its problem before it.
    """
    followers = list(follower) if isinstance(follower, (list, tuple)) else [follower]
    problems, model = [leader, *followers], Model()
    levels = [model.leader]
    for number, problem in enumerate(followers, 1):
        levels.append(model.follower(f"{problem.name}{number}" if problem.name in model.followers else problem.name))

    chosen = {id(own): own for own in _flatten(follower_variables)}
    if not chosen:
        raise ModelError("The follower has no variables. List those that it chooses in follower_variables.")
    owners = {id(own): number for number, problem in enumerate(followers, 1) for own in problem.variables() if id(own) in chosen}
    for unused in (own for key, own in chosen.items() if key not in owners):
        raise ModelError(f"'{unused.name}' is among the follower's variables, but in no follower's problem. Leave it out.")

    variables: dict[int, Variable] = {}
    for own in (own for problem in problems for own in problem.variables() if id(own) not in variables):
        # PuLP puts a fixed variable of its own into each problem whose objective is constant.
        name = f"{own.name}{len(variables)}" if own.name == "__dummy" else own.name
        variables[id(own)] = levels[owners.get(id(own), 0)].var(name, own.lowBound, own.upBound, integer=own.cat == "Integer")

    def convert(linear: Any) -> Expression:
        return sum([linear.constant, *(coefficient * variables[id(own)] for own, coefficient in linear.items())])

    taken: set[str] = set()
    for problem, level in zip(problems, levels):
        if problem.sos1 or problem.sos2:
            raise ModelError(f"The problem '{problem.name}' has SOS constraints. State them with binaries, or as a * b == 0.")
        # PuLP 3.3 gives a list in place of a dict.
        rows = problem.constraints
        for name, row in [(row.name, row) for row in rows()] if callable(rows) else rows.items():
            name, body = f"{level.name}.{name}" if name and name in taken else name, convert(row)
            taken.add(name)
            level.add(body <= 0 if row.sense < 0 else body >= 0 if row.sense > 0 else body == 0, name)
        if problem.objective is not None:
            (level.maximize if problem.sense == _MAXIMIZE else level.minimize)(convert(problem.objective))
    return model


def _flatten(nested: Any) -> Iterator[Any]:
    if hasattr(nested, "lowBound"):
        yield nested
    elif isinstance(nested, str) or not hasattr(nested, "__iter__"):
        raise TypeError(f"Expected the follower's variables as PuLP has them, not {nested!r}.")
    else:
        for own in nested.values() if isinstance(nested, dict) else nested:
            yield from _flatten(own)
