"""The C interface of bilevel.h, loaded on first use. Its functions raise exceptions and release the interpreter's lock."""

from __future__ import annotations

import ctypes
import os
from ctypes import c_char_p, c_double, c_int32, c_int64, c_void_p
from typing import Any, Callable

INTERFACE = 1

# What the build for x86-64-v3 needs, as Linux names it. It ends the process on a lesser processor.
_AVX2_LEVEL = {"avx2", "fma", "bmi1", "bmi2", "abm", "movbe"}

# By function: an i for each 32-bit integer among its arguments, and a p for each pointer.
_ARGUMENTS = {
    "free": "p", "stop_new": "p", "stop_request": "p", "model_new": "p", "model_read": "pppp", "model_parse": "pppp",
    "model_write": "ppp", "model_names": "pp", "add_follower": "ppp", "add_variables": "piippppp", "add_rows": "piipppppppp",
    "set_objective": "piiippp", "solve": "pppp", "result_outcome": "pp", "result_point": "ppp", "result_text": "pipp",
}


class ModelError(ValueError):
    """A model or one of its files cannot be used. The message says where, why and what to do."""

    def __init__(self, message: str, file: str | None = None, line: int | None = None) -> None:
        super().__init__(message)
        self.file, self.line = file, line


class ModelWarning(UserWarning):
    """Input that was usable, but perhaps not as it was meant."""


class Figures(ctypes.Structure):
    _fields_ = [("objective", c_double), ("bound", c_double), ("gap", c_double), ("seconds", c_double), ("iterations", c_int64)]


class Outcome(ctypes.Structure):
    _fields_ = [
        ("status", c_int32), ("has_point", c_int32), ("variables", c_int32), ("rows", c_int32),
        ("worst_case_objective", c_double), ("figures", Figures),
    ]


class _Runtime:
    """The loaded library. It has threads of its own, which a forked process would wait for in vain."""

    library: ctypes.CDLL | None = None
    is_forked = False

    def note_fork(self) -> None:
        self.is_forked = self.library is not None


_runtime = _Runtime()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_runtime.note_fork)


class Handle:
    """A model, result or stop, which is freed with this object."""

    def __init__(self, make: Callable[..., object], *arguments: object) -> None:
        """Calls a function that takes the place for a new handle as its last argument."""
        self._as_parameter_ = c_void_p()
        make(*arguments, ctypes.byref(self._as_parameter_))

    # At exit the module's names may be gone before the last handle is.
    def __del__(self, runtime: _Runtime = _runtime) -> None:
        if runtime.library is not None and not runtime.is_forked:
            runtime.library.bilevel_free(self._as_parameter_)

    def __reduce__(self) -> Any:
        raise TypeError("A model or result cannot be copied or pickled. Pass on a file from write(), or to_json().")


def library() -> ctypes.CDLL:
    if _runtime.is_forked:
        raise RuntimeError("Bilevel cannot run in a fork of a process that used it. Use threads, or the start method 'spawn'.")
    if _runtime.library is None:
        _runtime.library = _load()
    return _runtime.library


def _load() -> ctypes.CDLL:
    loaded = ctypes.CDLL(os.environ.get("BILEVEL_LIBRARY") or _widest_build())
    if loaded.bilevel_interface() < INTERFACE:
        raise ImportError("The native library of Bilevel is older than its Python package. Install the package again.")
    loaded.bilevel_version.restype = loaded.bilevel_last_error.restype = c_char_p
    for name, kinds in _ARGUMENTS.items():
        function = getattr(loaded, f"bilevel_{name}")
        function.argtypes = [c_int32 if kind == "i" else c_void_p for kind in kinds]
        function.errcheck = _check
    return loaded


def version() -> str:
    """The release of the solver."""
    return str(library().bilevel_version().decode())


def encode(text: str) -> bytes:
    if not isinstance(text, str):
        raise TypeError(f"Expected a text, not {text!r}.")
    if "\0" in text:
        raise ValueError(f"The text {text[:60]!r} holds a zero character.")
    return text.encode()


def text_from(function: Callable[..., object], *arguments: object) -> str:
    """Calls a function that takes the place for a text as its last argument."""
    text = c_char_p()
    function(*arguments, ctypes.byref(text))
    return (text.value or b"").decode()


def _check(code: int, *_: object) -> int:
    if code == 0:
        return code
    file, line = c_char_p(), c_int32()
    message = library().bilevel_last_error(ctypes.byref(file), ctypes.byref(line)).decode()
    if code == 1:
        raise ModelError(message, (file.value or b"").decode() or None, line.value or None)
    raise {2: ValueError, 3: InterruptedError, 4: MemoryError}.get(code, RuntimeError)(message)


def _widest_build() -> str:
    folder = os.path.join(os.path.dirname(os.path.abspath(__file__)), "native")
    names = os.listdir(folder) if os.path.isdir(folder) else []
    builds = {name.split(".")[1]: name for name in names if name.startswith("libbilevel.")}
    if not builds:
        raise ImportError(f"There is no native library in {folder}. Install Bilevel with pip, or name one in BILEVEL_LIBRARY.")
    return os.path.join(folder, builds.get("baseline") or builds[level_for(_processor_flags())])


def level_for(flags: set[str]) -> str:
    return "x86-64-v3" if _AVX2_LEVEL <= flags else "x86-64-v2"


def _processor_flags() -> set[str]:
    try:
        with open("/proc/cpuinfo", encoding="ascii", errors="replace") as lines:
            return next((set(line.split()) for line in lines if line.startswith("flags")), set())
    except OSError:
        return set()
