"""Calls the C library of heston.h. ctypes releases the GIL for each call."""
import ctypes
import functools
import json
import os
import sys
import warnings
from collections.abc import Callable, Iterable, Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Arrays = dict[str, NDArray[Any]]

_ERRORS = {1: ValueError, 2: InterruptedError, 3: MemoryError, 4: RuntimeError}

# With this, the library words its messages for Python.
_GREETING = b"caller=python\n"


class InvalidInput(ValueError):
    """An input that cannot be used.

    The code is invalid, missing, ambiguous, conflict, unknown, unreadable or unsupported, and the field names the
    input. The remedies are keywords that may get it accepted, each with a value unless only you can know it.
    """

    def __init__(self, message: str, code: str = "invalid", field: str = "",
                 remedies: Iterable[tuple[str, str | None]] = ()) -> None:
        super().__init__(message)
        self.code = code
        self.field = field
        self.remedies = [(keyword, value) for keyword, value in remedies]


class HestonWarning(UserWarning):
    """A reason to doubt a result."""


class _Array(ctypes.Structure):
    _fields_ = [("name", ctypes.c_char_p), ("values", ctypes.c_void_p),
                ("count", ctypes.c_int64), ("width", ctypes.c_int64)]


class _Answer(ctypes.Structure):
    _fields_ = [("numbers", ctypes.c_void_p), ("rows", ctypes.c_int64), ("columns", ctypes.c_int64),
                ("text", ctypes.c_char_p), ("object", ctypes.c_void_p)]


class Handle:
    """An object of the library, which is released when this one is. It serves only the process that made it."""

    def __init__(self, address: int) -> None:
        self.address, self.process, self._current_process = ctypes.c_void_p(address), os.getpid(), os.getpid
        self._release, self._nothing = _library().heston_release, ctypes.pointer(_Answer())

    def __del__(self) -> None:
        # This may run after the module's own names are gone.
        if self.process == self._current_process():
            self._release(None, None, 0, self.address, None, self._nothing)


class Reply(NamedTuple):
    """Each row of the numbers is one of the library's columns."""

    numbers: Floats
    facts: Any
    made: Handle | None


class Remade:
    """An object of the library with its recipe, so that it survives pickling and forking."""

    def __init__(self, reply: Reply, make: Callable[[Any], Reply], recipe: Any) -> None:
        self._handle, self._make, self._recipe = reply.made, make, recipe

    def __getstate__(self) -> dict[str, Any]:
        return self.__dict__ | {"_handle": None}

    @property
    def handle(self) -> Handle | None:
        if self._handle is None or self._handle.process != os.getpid():
            self._handle = self._make(self._recipe).made
        return self._handle


@functools.cache
def _library() -> ctypes.CDLL:
    name = {"win32": "heston.dll", "darwin": "libheston.dylib"}.get(sys.platform, "libheston.so")
    return ctypes.CDLL(os.path.join(os.path.dirname(os.path.abspath(__file__)), name))


def call(function: str, settings: str = "", arrays: Mapping[str, NDArray[Any]] | None = None,
         subject: Handle | None = None, stop: Handle | None = None) -> Reply:
    """Makes one call on this thread. Each array must be contiguous, and hold doubles or bytes."""
    if "\0" in settings:
        raise ValueError("an argument holds a null character")
    table = None if not arrays else (_Array * len(arrays))(*(
        _Array(name.encode(), _address(values), values.size, values.itemsize if values.dtype.kind == "S" else 0)
        for name, values in arrays.items()))
    answer, library = _Answer(), _library()
    place = ctypes.byref(answer)
    try:
        outcome = getattr(library, function)(
            _GREETING + settings.encode(), table, len(arrays or ()), subject and subject.address,
            stop and stop.address, place)
        made, text = Handle(answer.object) if answer.object else None, answer.text
        if outcome:
            raise _failure(outcome, (text or b"").decode())
        numbers = np.empty((answer.columns, answer.rows))
        if numbers.size:
            ctypes.memmove(_address(numbers), answer.numbers, numbers.nbytes)
        return Reply(numbers, text and json.loads(text), made)
    finally:
        library.heston_free(place)


def _failure(outcome: int, text: str) -> Exception:
    if not text.startswith('{"'):
        return _ERRORS[outcome](text)
    return InvalidInput(**json.loads(text))


def _address(values: Any) -> int:
    """NumPy's own way takes a microsecond longer."""
    is_plain = values.size and values.flags.writeable
    return ctypes.addressof(ctypes.c_char.from_buffer(values)) if is_plain else int(values.ctypes.data)


def warn(messages: Iterable[str]) -> None:
    for message in messages:
        warnings.warn(message, HestonWarning, stacklevel=3)


def doctor() -> list[dict[str, str]]:
    """Which numerical libraries were found and are in use, and the vector width."""
    return list(call("heston_doctor").facts)
