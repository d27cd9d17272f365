"""POD and DMD of a matrix whose columns are snapshots."""
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _arguments
from ._interrupts import call_long
from ._library import Arrays, Floats, Reply, call, warn
from ._values import is_masked


class Pod:
    """A proper orthogonal decomposition. The columns of modes are orthonormal under the mass matrix."""

    def __init__(self, reply: Reply, has_mass: bool = False) -> None:
        facts = reply.facts
        self.modes: Floats = reply.numbers.T
        self.singular_values: Floats = np.array(facts["singular_values"], float)
        self.rank: int = facts["rank"]
        #: The mean of the snapshots with center=True, and otherwise zeros.
        self.mean: Floats = np.array(facts["mean"] or np.zeros(len(self.modes)), float)
        #: The share of the snapshots' norm that the modes leave out.
        self.residual: float = facts["residual"]
        self.warnings: list[str] = facts["warnings"]
        self._weighted = self.modes
        if has_mass:
            self._weighted = call("heston_part", "part=weighted_modes", subject=reply.made).numbers.T

    def project(self, states: ArrayLike) -> Floats:
        """The coordinates of a state, or of each column of a matrix."""
        coordinates: Floats = (vectors("project", states, len(self.modes)).T - self.mean) @ self._weighted
        return coordinates.T

    def lift(self, coordinates: ArrayLike) -> Floats:
        """The state that has some coordinates, or one for each column of a matrix."""
        states: Floats = (self.modes @ vectors("lift", coordinates, self.modes.shape[1])).T + self.mean
        return states.T

    def __repr__(self) -> str:
        return _described(self)


class Dmd:
    """A dynamic mode decomposition: the state at a time t is the sum of amplitude * mode * exp(rate * (t - t0))."""

    def __init__(self, reply: Reply) -> None:
        def paired(name: str) -> NDArray[np.complex128]:
            return _complex(np.reshape(facts[name], (2, -1)))

        facts = reply.facts
        self.modes = _complex(np.array([reply.numbers[0::2].T, reply.numbers[1::2].T]))
        self.eigenvalues, self.rates, self.amplitudes = paired("eigenvalues"), paired("rates"), paired("amplitudes")
        self.singular_values: Floats = np.array(facts["singular_values"], float)
        self.rank: int = facts["rank"]
        #: t0, the time of the first snapshot.
        self.start_time: float = facts["start_time"]
        #: How far it is from its own snapshots, as a share of their norm.
        self.residual: float = facts["residual"]
        self.warnings: list[str] = facts["warnings"]

    def state_at(self, times: ArrayLike) -> Floats:
        """The state at a time, or a column for each of several."""
        with np.errstate(all="ignore"):
            growth = np.exp(np.outer(self.rates, _real("times", times) - self.start_time))
            states: Floats = (self.modes @ (self.amplitudes[:, None] * growth)).real.copy()
        if not np.isfinite(states).all():
            raise ValueError(f"time is {times!r}; the modes have no finite value that far from the snapshots")
        return states if np.ndim(times) else states.ravel()

    def __repr__(self) -> str:
        return _described(self)


def pod(snapshots: ArrayLike, *, modes: int | None = None, energy: float | None = None, mass: Any = None,
        center: bool = False, lapack: str | None = None) -> Pod:
    """The modes that hold most of some snapshots, which are the columns of a matrix.

    Parameters
    ----------
    modes, energy
        Keep so many modes, or the fewest that leave out energy squared of the energy. By default all are kept.
    mass
        The inner product, as a matrix, a sparse matrix of SciPy's, or a diagonal.
    center
        Take the snapshots' mean out first.
    lapack
        The dense library: "auto", "mkl", "openblas", "managed" or a path.
    """
    reply = _decompose("heston_pod", snapshots, _mass(mass), modes=modes, energy=energy, center=center, lapack=lapack)
    warn(reply.facts["warnings"])
    return Pod(reply, mass is not None)


def dmd(snapshots: ArrayLike, step: float = 1, *, modes: int | None = None,
        variant: Literal["exact", "chen", "optimised", "dmd-tu", "dmd-chen", "dmd-optimised"] = "exact",
        amplitudes: Literal["optimal", "first-snapshot"] = "optimal", start_time: float = 0, delays: int = 0,
        stable: bool = False, lapack: str | None = None) -> Dmd:
    """The modes and rates of some snapshots a step apart, which are the columns of a matrix.

    Parameters
    ----------
    modes
        How many to keep; by default the numerical rank.
    variant
        Tu's exact DMD; Chen's, which is cheaper and resolves fewer modes; or optimised DMD, which fits its
        eigenvalues to all snapshots and is the most accurate.
    amplitudes
        Whether they are fitted to all snapshots or to the first.
    start_time
        The time of the first snapshot.
    delays
        How many later snapshots are stacked under each one. A standing wave needs at least 1.
    stable
        Keep every mode from growing.
    lapack
        As for pod.
    """
    reply = _decompose("heston_dmd", snapshots, {}, step=step, modes=modes, variant=variant, amplitudes=amplitudes,
                       start_time=start_time, delays=delays, stable=stable, lapack=lapack)
    warn(reply.facts["warnings"])
    return Dmd(reply)


def vectors(name: str, values: ArrayLike, length: int) -> Floats:
    """A vector of a length, or a matrix whose columns are such, after checking that."""
    matrix = _real(name, values)
    if matrix.ndim not in (1, 2) or len(matrix) != length:
        raise ValueError(f"{name} takes a vector of {length} values, or a matrix of that many rows, not {matrix.shape}")
    if not np.isfinite(matrix).all():
        raise ValueError(f"{name} has a value that is not finite")
    return matrix


def _described(model: Pod | Dmd) -> str:
    size, modes = model.modes.shape
    return f"{type(model).__name__}(<{modes} modes of size {size}>, rank={model.rank}, residual={model.residual:.3g})"


def _real(name: str, values: ArrayLike) -> Floats:
    if np.iscomplexobj(values):
        raise ValueError(f"{name} must be real")
    if is_masked(values):
        raise ValueError(f"{name} has masked values")
    return np.asarray(values, np.float64)


def _complex(parts: Floats) -> NDArray[np.complex128]:
    joined = parts[0].astype(np.complex128)
    joined.imag = parts[1]
    return joined  # type: ignore[no-any-return]


def _mass(mass: Any) -> Arrays:
    if not hasattr(mass, "tocsr"):
        return {} if mass is None else {"mass": _real("mass", mass).ravel()}
    rows = mass.tocsr()
    parts = {"mass": rows.data, "mass_starts": rows.indptr, "mass_columns": rows.indices}
    return {name: _real("mass", part).ravel() for name, part in parts.items()}


def _decompose(function: str, snapshots: ArrayLike, arrays: Arrays, **keywords: Any) -> Reply:
    matrix = _real("snapshots", snapshots)
    if matrix.ndim != 2:
        raise ValueError(f"snapshots has {matrix.ndim} dimensions; it must be a matrix with a snapshot in each column")
    settings = _arguments.settings({"size": len(matrix), **keywords})
    return call_long(function, settings, {"snapshots": matrix.ravel("F"), **arrays})
