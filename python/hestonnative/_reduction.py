"""POD and DMD of a matrix whose columns are snapshots."""
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _arguments
from ._library import Floats, Handle, Reply, call, call_long, warn


class Pod:
    """A proper orthogonal decomposition. The columns of modes are orthonormal under the mass matrix."""

    def __init__(self, reply: Reply) -> None:
        self._handle = reply.made
        self.modes: Floats = reply.numbers.T
        self.singular_values: Floats = np.array(reply.facts["singular_values"], float)
        self.rank: int = reply.facts["rank"]

    def project(self, states: ArrayLike) -> Floats:
        """The coordinates of a state, or of each column of a matrix."""
        return _apply(self._handle, "project", states, self.modes.shape[0])

    def lift(self, coordinates: ArrayLike) -> Floats:
        """The state that has some coordinates, or one for each column of a matrix."""
        return _apply(self._handle, "lift", coordinates, self.modes.shape[1])


class Dmd:
    """A dynamic mode decomposition: the state at a time t is the sum of amplitude * mode * exp(rate * (t - t0))."""

    def __init__(self, reply: Reply) -> None:
        def paired(name: str) -> NDArray[np.complex128]:
            return _complex(np.reshape(reply.facts[name], (2, -1)))

        self._handle = reply.made
        self.modes = _complex(np.array([reply.numbers[0::2].T, reply.numbers[1::2].T]))
        self.eigenvalues, self.rates, self.amplitudes = paired("eigenvalues"), paired("rates"), paired("amplitudes")
        self.singular_values: Floats = np.array(reply.facts["singular_values"], float)
        self.rank: int = reply.facts["rank"]

    def state_at(self, times: ArrayLike) -> Floats:
        """The state at a time, or a column for each of several."""
        states = call("heston_apply", "", {"times": _real("times", times).ravel()}, self._handle).numbers
        return states.T if np.ndim(times) else states.ravel()


def pod(snapshots: ArrayLike, *, modes: int | None = None, energy: float | None = None,
        mass: ArrayLike | None = None, lapack: str | None = None) -> Pod:
    """Keeps some modes, or the fewest that leave out energy squared of the energy. mass is a matrix or a diagonal."""
    arrays = {} if mass is None else {"mass": _real("mass", mass).ravel()}
    reply = _decompose("heston_pod", snapshots, arrays, modes=modes, energy=energy, lapack=lapack)
    warn(reply.facts["warnings"])
    return Pod(reply)


def dmd(snapshots: ArrayLike, step: float = 1, *, modes: int | None = None, variant: str = "exact",
        amplitudes: str = "optimal", start_time: float = 0, lapack: str | None = None) -> Dmd:
    """Decomposes snapshots a step apart. variant may be "chen", and amplitudes "first-snapshot"."""
    reply = _decompose("heston_dmd", snapshots, {}, step=step, modes=modes, variant=variant, amplitudes=amplitudes,
                       start_time=start_time, lapack=lapack)
    warn(reply.facts["warnings"])
    return Dmd(reply)


def _real(name: str, values: ArrayLike) -> Floats:
    if np.iscomplexobj(values):
        raise ValueError(f"{name} must be real")
    return np.asarray(values, np.float64)


def _complex(parts: Floats) -> NDArray[np.complex128]:
    joined = parts[0].astype(np.complex128)
    joined.imag = parts[1]
    return joined  # type: ignore[no-any-return]


def _decompose(function: str, snapshots: ArrayLike, arrays: _arguments.Arrays, **keywords: Any) -> Reply:
    matrix = _real("snapshots", snapshots)
    if matrix.ndim != 2:
        raise ValueError(f"snapshots has {matrix.ndim} dimensions; it must be a matrix with a snapshot in each column")
    settings = _arguments.settings({"size": len(matrix), **keywords})
    return call_long(function, settings, {"snapshots": matrix.ravel("F"), **arrays})


def _apply(handle: Handle | None, name: str, vectors: ArrayLike, length: int) -> Floats:
    matrix = _real(name, vectors)
    if matrix.ndim not in (1, 2) or len(matrix) != length:
        raise ValueError(f"{name} takes a vector of {length} values, or a matrix of that many rows, not {matrix.shape}")
    images = call("heston_apply", "", {name: matrix.ravel("F")}, handle).numbers
    return images.T if matrix.ndim == 2 else images.ravel()
