"""A study's full-order system."""
import functools
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._interrupts import call_long
from ._library import Floats, Remade, Reply, call
from ._reduction import vectors


class FullOrderModel:
    """A system whose price is probe @ u.

    Euler's step is (mass + step * stiffness) @ u[n] = mass @ u[n - 1] + step * load[n].
    Each part is made when it is first asked for. The matrices need SciPy.
    """

    def __init__(self, settings: str) -> None:
        reply = _assemble(settings)
        self._system, self._is_factored = Remade(reply, _assemble, settings), False
        self.dofs: int = reply.facts["dofs"]
        self.step: float = reply.facts["step"]
        self.steps: int = reply.facts["steps"]
        #: The rule that advance steps by.
        self.scheme: str = reply.facts["scheme"]
        #: The power of the variance that weighs the inner product.
        self.weight_power: float = reply.facts["weight_power"]
        self._term_names: list[str] = reply.facts["terms"]

    @functools.cached_property
    def mass(self) -> Any:
        """A csr_matrix. The basis is orthonormal, so it is the identity."""
        return self._matrix("mass")

    @functools.cached_property
    def stiffness(self) -> Any:
        """A csr_matrix."""
        return self._matrix("stiffness")

    @functools.cached_property
    def terms(self) -> dict[str, Any]:
        """The affine terms of the stiffness, each under the name of its weight, such as rho_sigma for rho * sigma."""
        return {name: self._matrix(name) for name in self._term_names}

    @functools.cached_property
    def initial(self) -> Floats:
        """The projection of the payoff."""
        return self._part("initial").ravel()

    @functools.cached_property
    def probe(self) -> Floats:
        """The weights that give the price at today's spot and variance."""
        return self._part("probe").ravel()

    @functools.cached_property
    def loads(self) -> Floats:
        """A column for the end of each step."""
        return self._part("loads").T

    @functools.cached_property
    def vertices(self) -> Floats:
        """The variance and log(S/K) of each point of the mesh."""
        return self._part("vertices").T

    @functools.cached_property
    def triangles(self) -> NDArray[np.int32]:
        """Three vertices for each triangle, in the order of the unknowns."""
        return self._part("triangles").T.astype(np.int32)

    def advance(self, state: ArrayLike, step_number: int) -> Floats:
        """The state after a step, counted from 1, given that before it. Every step reuses one LU."""
        return self._apply("advance", state, f"step_number={step_number}")

    def solve(self, right_side: ArrayLike) -> Floats:
        """The solution of (mass + step * stiffness) @ u = right_side, or one for each column of a matrix.

        With a higher scheme, the step here is multiplied by the diagonal of its tableau.
        """
        return self._apply("solve", right_side)

    def corner_values(self, state: ArrayLike) -> Floats:
        """A state's values at the vertices of each triangle, in the shape of triangles."""
        return self._apply("corners", state).reshape((-1, 3, *np.shape(state)[1:]))

    def __repr__(self) -> str:
        return f"FullOrderModel(dofs={self.dofs}, step={self.step}, steps={self.steps})"

    def _part(self, name: str) -> Floats:
        return call_long("heston_part", f"part={name}", subject=self._system.handle).numbers

    def _matrix(self, name: str) -> Any:
        import scipy.sparse

        rows, columns, values = self._part(name)
        return scipy.sparse.csr_matrix((values, (rows.astype(int), columns.astype(int))), shape=(self.dofs,) * 2)

    def _apply(self, name: str, states: ArrayLike, settings: str = "") -> Floats:
        matrix = vectors(name, states, self.dofs)
        is_quick = self._is_factored and matrix.ndim == 1
        images = (call if is_quick else call_long)(  # type: ignore[operator]
            "heston_apply", settings, {name: matrix.ravel("F")}, self._system.handle).numbers
        self._is_factored |= name != "corners"
        return images.T if matrix.ndim == 2 else images.ravel()  # type: ignore[no-any-return]


def _assemble(settings: str) -> Reply:
    return call_long("heston_assemble", settings)
