"""Solves linear bilevel programs to proved global optimality, with no big-M. The manual is docs/python.md."""

from ._expressions import Constraint, Expression, Variable, sum
from ._files import parse, read
from ._indexed import Indexed
from ._levels import IndexedRows, Level, Row
from ._matrices import from_matrices
from ._model import Model
from ._native import ModelError, ModelWarning, version
from ._observing import Progress
from ._pulp import from_pulp
from ._result import Result

__all__ = [
    "Constraint", "Expression", "Indexed", "IndexedRows", "Level", "Model", "ModelError", "ModelWarning", "Progress", "Result",
    "Row", "Variable", "from_matrices", "from_pulp", "parse", "read", "sum", "version",
]
