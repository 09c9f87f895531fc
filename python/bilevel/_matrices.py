"""A model from NumPy arrays or SciPy's sparse matrices."""

from __future__ import annotations

from typing import Any

from ._levels import Level
from ._model import Model


def from_matrices(
    A: Any, B: Any, C: Any = None, D: Any = None, E: Any = None, *, G: Any, H: Any = None, J: Any = None, N: Any = None,
    x_lb: Any = 0, x_ub: Any = None, y_lb: Any = 0, y_ub: Any = None, x_integer: Any = False, y_integer: Any = False,
) -> Model:
    """The model in the notation of Mohammadi et al. A matrix that is left out is zero.

        leader     min A'x + B'y   subject to   Cx + Dy <= E
        follower   min G'y         subject to   Hx + Jy <= N

    Bounds and flags are one value for all or a vector, with None for no bound. The variables are named x[0] and y[0] on,
    and the rows upper[0] and lower[0] on.
    """
    A, B = _vector("A", A), _vector("B", B)
    G = _vector("G", G, len(B), "B")
    model = Model()
    leader, follower = model.leader, model.follower()
    _add_variables(leader, "x", len(A), x_lb, x_ub, x_integer)
    _add_variables(follower, "y", len(B), y_lb, y_ub, y_integer)
    _add_rows(leader, "upper", {"C": C, "D": D}, ("E", E), len(A), len(B))
    _add_rows(follower, "lower", {"H": H, "J": J}, ("N", N), len(A), len(B))
    model._core.set_objective(leader._number, False, A.tolist() + B.tolist(), range(len(A) + len(B)))
    model._core.set_objective(follower._number, False, G, range(len(A), len(A) + len(B)))
    return model


def _vector(name: str, given: Any, length: int | None = None, like: str = "") -> Any:
    import numpy

    vector = numpy.asarray(given.toarray() if hasattr(given, "toarray") else given, dtype=float)
    if sum(size > 1 for size in vector.shape) > 1:
        raise ValueError(f"{name} must be a vector, but has the shape {vector.shape}.")
    if length not in (None, vector.size):
        raise ValueError(f"{name} has {vector.size} entries, but must have {length} as {like} does.")
    return vector.ravel()


def _add_variables(level: Level, name: str, count: int, lower: Any, upper: Any, integer: Any) -> None:
    import numpy

    def spread(what: str, given: Any, absent: float) -> Any:
        if numpy.ndim(given) == 0:
            return numpy.full(count, absent if given is None else given, dtype=float)
        return _vector(what, [absent if own is None else own for own in given], count, name)

    level._core.add_variables(
        level._number, [f"{name}[{place}]" for place in range(count)], spread(f"{name}_lb", lower, -numpy.inf),
        spread(f"{name}_ub", upper, numpy.inf), spread(f"{name}_integer", integer, 0) != 0)


def _add_rows(level: Level, name: str, matrices: dict[str, Any], sides: tuple[str, Any], leaders: int, followers: int) -> None:
    import numpy

    upper = _vector(sides[0], [] if sides[1] is None else sides[1])
    entries = [(numpy.empty(0, int), numpy.empty(0, int), numpy.empty(0))]
    for (letter, given), first, width in zip(matrices.items(), (0, leaders), (leaders, followers)):
        if given is None:
            continue
        matrix = given.tocoo() if hasattr(given, "tocoo") else numpy.asarray(given, dtype=float)
        if matrix.shape != (len(upper), width):
            raise ValueError(
                f"{letter} has the shape {matrix.shape}, but needs {(len(upper), width)}: a row for each entry of {sides[0]}, "
                f"and a column for each variable of the {'leader' if first == 0 and width == leaders else 'follower'}.")
        rows, columns = (matrix.row, matrix.col) if hasattr(given, "tocoo") else matrix.nonzero()
        entries.append((rows, columns + first, matrix.data if hasattr(given, "tocoo") else matrix[rows, columns]))
    rows, columns, values = (numpy.concatenate(parts) for parts in zip(*entries))
    order = numpy.argsort(rows, kind="stable")
    level._core.add_rows(
        level._number, [f"{name}[{place}]" for place in range(len(upper))], numpy.full(len(upper), -numpy.inf), upper,
        numpy.searchsorted(rows[order], numpy.arange(len(upper) + 1)), values[order], columns[order])
