"""The reduced model of a study's box of parameters."""
import io
import json
import os
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from ._interrupts import call_long
from ._library import Floats, Remade, Reply, call


class ReducedPrices(NamedTuple):
    """Each has the shape of the parameters."""

    price: Floats
    #: Its distance from the full model's price, as a share of that. It errs high, and is no bound.
    error_estimate: Floats
    #: The price of the larger model that gave the estimate.
    corrected_price: Floats


class ParametricModel:
    """POD's model of the box that study's vary gave. A query touches nothing of the mesh's size."""

    def __init__(self, contents: bytes) -> None:
        self._contents = contents
        self._model = Remade(_open(contents), _open, contents)
        with np.load(io.BytesIO(contents)) as arrays:
            facts = json.loads(arrays["model.json"])
            #: The orthonormal modes U, as columns.
            self.basis: Floats = arrays["basis"]
            #: The low and the high end of each parameter that is varied.
            self.ranges: dict[str, tuple[float, float]] = {
                name: (low, high) for name, low, high in zip(facts["parameters"], facts["low"], facts["high"])
                if high > low}
            #: Their values in each training run, in the order of choice.
            self.samples: dict[str, Floats] = {
                name: values for name, values in zip(facts["parameters"], arrays["samples"]) if name in self.ranges}
            modes = self.basis.shape[1]
            #: U.T @ A @ U for each affine term, under the name of its weight, such as rho_sigma for rho * sigma.
            self.terms: dict[str, Floats] = {
                name: arrays[f"stiffness_{name}"][:modes, :modes] for name in facts["terms"]}

    @classmethod
    def load(cls, path: str | os.PathLike[str]) -> "ParametricModel":
        """Reads a file that save or a study's export wrote."""
        with open(path, "rb") as file:
            return cls(file.read())

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes an .npz file."""
        with open(path, "wb") as file:
            file.write(self._contents)

    def price(self, **parameters: ArrayLike) -> ReducedPrices:
        """The price and its error estimate, given a value or an array for each of the ranges."""
        columns = np.broadcast_arrays(*(np.asarray(values, np.float64) for values in parameters.values()))
        arrays = {name: column.flatten() for name, column in zip(parameters, columns)}
        numbers = call_long("heston_apply", "", arrays, self._model.handle).numbers
        return ReducedPrices(*(column.reshape(columns[0].shape) for column in numbers))

    def __repr__(self) -> str:
        size, modes = self.basis.shape
        return f"ParametricModel(<{modes} modes of size {size}>, ranges={self.ranges})"


def _open(contents: bytes) -> Reply:
    return call("heston_load", "", {"parametric_file": np.frombuffer(contents, "S1")})
