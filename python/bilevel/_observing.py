"""Long calls of the library, with their progress, their warnings and Ctrl-C."""

from __future__ import annotations

import ctypes
import math
import threading
import warnings
from ctypes import c_char_p, c_int32, c_void_p
from typing import Callable, NamedTuple, TypeVar

from ._native import Figures, Handle, ModelWarning, library

T = TypeVar("T")

_OnProgress = ctypes.CFUNCTYPE(c_int32, c_void_p, ctypes.POINTER(Figures))
_OnWarning = ctypes.CFUNCTYPE(None, c_void_p, c_char_p)


class _Observer(ctypes.Structure):
    _fields_ = [("context", c_void_p), ("on_progress", _OnProgress), ("on_warning", _OnWarning), ("stop", c_void_p)]


class Progress(NamedTuple):
    """The state of a solve, in the leader's own sense. What is not known is None."""

    objective: float | None
    bound: float | None
    gap: float | None
    seconds: float
    iterations: int


def known(value: float) -> float | None:
    return None if math.isnan(value) else value


def progress_of(figures: Figures) -> Progress:
    return Progress(known(figures.objective), known(figures.bound), known(figures.gap), figures.seconds, figures.iterations)


def observed(
    call: Callable[[object], T], on_progress: Callable[[Progress], object] | None = None, survives_interrupt: bool = False
) -> T:
    """Makes a call that takes a bilevel_observer. Ctrl-C stops it, and is then raised unless the call's answer is wanted."""
    stop = Handle(library().bilevel_stop_new)
    messages: list[bytes] = []
    answers: list[T] = []
    errors: list[BaseException] = []

    def report(_: object, figures: ctypes._Pointer[Figures]) -> bool:
        try:
            # A callback may well end in a call that returns a count, which is no wish to stop.
            answer = errors or (on_progress and on_progress(progress_of(figures[0])))
            return bool(errors) or (type(answer).__name__ in ("bool", "bool_") and bool(answer))
        except BaseException as error:
            errors.append(error)
            return True

    observer = _Observer(on_warning=_OnWarning(lambda _, message: messages.append(message)), stop=stop._as_parameter_)
    if on_progress:
        observer.on_progress = _OnProgress(report)
    done = threading.Event()

    def work() -> None:
        try:
            answers.append(call(ctypes.byref(observer)))
        except BaseException as error:
            errors.append(error)
        finally:
            done.set()

    # Python handles a signal only in its main thread, and only between its own steps. So that thread must merely wait.
    if threading.current_thread() is not threading.main_thread():
        work()
    else:
        worker = threading.Thread(target=work, name="bilevel", daemon=True)
        try:
            worker.start()
            while not done.wait(0.2):
                pass
        except BaseException as error:
            library().bilevel_stop_request(stop)
            if not (worker.ident and done.wait() and survives_interrupt and isinstance(error, KeyboardInterrupt)):
                raise
            warnings.warn("The solve was interrupted, and has returned what it had.", RuntimeWarning, stacklevel=3)

    for message in messages:
        warnings.warn(message.decode(), ModelWarning, stacklevel=3)
    if errors:
        del errors[1:]
        raise errors.pop()
    return answers.pop()
