"""Models from files and texts, with params and tables from Python's own data."""

from __future__ import annotations

import csv
import io
import os
from typing import Any, Callable, Mapping

from ._core import Core
from ._indexed import by_key, name_of, spell
from ._model import Model, Path, options_text
from ._native import Handle, encode, library
from ._observing import observed


def read(
    path: Path, aux: Path | None = None, *, params: Mapping[str, Any] | None = None, tables: Mapping[str, Any] | None = None
) -> Model:
    """Reads a .blp file, or an MPS or LP file with its AUX file, which by default is the one beside it.

    params replaces params of a .blp file, each by a value or by a dict or series of values by key. tables replaces its tables,
    each by a data frame, a dict of columns, a list of dicts or the path of a CSV file.
    """
    return _model(observed(_reader(library().bilevel_model_read, os.fspath(path), aux, params or {}, tables or {})))


def parse(text: str, *, params: Mapping[str, Any] | None = None, tables: Mapping[str, Any] | None = None) -> Model:
    """As read, for the text of a .blp file."""
    return _model(observed(_reader(library().bilevel_model_parse, text, None, params or {}, tables or {})))


def _reader(
    function: Any, source: str, aux: Path | None, params: Mapping[str, Any], tables: Mapping[str, Any]
) -> Callable[[object], Handle]:
    values = {}
    for name, given in params.items():
        if isinstance(given, (list, tuple, set)) or getattr(given, "ndim", 0) > hasattr(given, "items"):
            raise TypeError(f"The param '{name}' takes one value, or a dict or series of values by key.")
        keyed = by_key(given, f"the param '{name}'") if hasattr(given, "items") else None
        by_name = {name: given} if keyed is None else {name_of(name, key): own for key, own in keyed.items()}
        for missing in (full for full, own in by_name.items() if _is_missing(own)):
            raise ValueError(f"The value of the param '{missing}' is missing.")
        values.update({full: spell(own) for full, own in by_name.items()})
    paths = {name: table for name, table in tables.items() if isinstance(table, (str, os.PathLike))}
    texts = {name: _csv(name, table) for name, table in tables.items() if name not in paths}
    options = options_text(aux=aux, params=values, tables=paths, table_texts=texts)
    return lambda observer: Handle(function, encode(source), options, observer)


def _model(handle: Handle) -> Model:
    model = Model.__new__(Model)
    model._core = Core(handle)
    return model


def _csv(name: str, table: Any) -> str:
    if hasattr(table, "reset_index"):
        # Each level of the index that has a name is a column too.
        frame = table if table.ndim == 2 else table.to_frame()
        levels = [own for own in frame.index.names if own is not None and own not in frame.columns]
        frame = frame.reset_index(levels) if levels else frame
        header, lines = list(frame.columns), frame.itertuples(index=False, name=None)
    elif isinstance(table, Mapping):
        are_lists = all(hasattr(own, "__len__") and not isinstance(own, (str, Mapping)) for own in table.values())
        if not are_lists or len({len(column) for column in table.values()}) != 1:
            raise ValueError(f"The table '{name}' must have a list for each column, all of one length: {{'hour': [1, 2], ...}}.")
        if len({tuple(column.index) for column in table.values() if hasattr(column, "iloc")}) > 1:
            raise ValueError(f"The series of the table '{name}' differ in their indices. Make a data frame of them.")
        header, lines = list(table), zip(*table.values())
    else:
        records = list(table)
        if not all(isinstance(record, Mapping) for record in records):
            raise TypeError(f"The table '{name}' must be a data frame, a dict of columns, a list of dicts or a path.")
        header = list(dict.fromkeys(column for record in records for column in record))
        lines = ([record.get(column) for column in header] for record in records)
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(header)
    writer.writerows(["" if _is_missing(cell) else spell(cell) for cell in line] for line in lines)
    return text.getvalue()


def _is_missing(value: Any) -> bool:
    return value is None or type(value).__name__ == "NAType" or (not hasattr(value, "__len__") and bool(value != value))
