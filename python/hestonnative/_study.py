"""The paper's experiment: the full-order model against POD and DMD."""
import base64
import functools
from typing import TYPE_CHECKING, Any

import numpy as np

from . import _arguments, _frames, _keywords
from ._interrupts import call_long
from ._library import Floats, Reply, warn
from ._parametric import ParametricModel
from ._reduction import Dmd, Pod
from ._system import FullOrderModel
from ._types import Case, Frames

if TYPE_CHECKING:
    from typing_extensions import Unpack

# The settings that a run may choose by its parameters, and that its system must then share.
_CHOSEN = ("nv", "nx", "degree", "step", "scheme", "v_range", "weight_power")


class Study:
    """What study measured. Its rows have the names of the command line's JSON, and each states its settings."""

    def __init__(self, reply: Reply, settings: str) -> None:
        def part(name: str) -> Reply:
            return call_long("heston_part", f"part={name}", subject=reply.made)

        self._settings, facts = settings, reply.facts
        self.case: str = facts["case"]
        #: The sparse and the dense library that were used.
        self.backend: dict[str, str] = facts["backend"]
        #: The full-order model's price, error, times and memory.
        self.fom: dict[str, Any] = facts["fom"]
        #: A row for the price of each strike.
        self.payoffs: list[dict[str, float]] = facts["payoffs"]
        #: A row for each reduced model of this run.
        self.roms: list[dict[str, Any]] = facts["roms"]
        #: With vary, a row for each reduced model of the box, with its worst errors on unseen parameters.
        self.unseen: list[dict[str, Any]] = facts["unseen"]
        self.ranks: dict[str, int] = facts["ranks"]
        self.warnings: list[str] = list(facts["warnings"])
        self._snapshots = reply.numbers.T
        #: The largest POD, unless the full model ran alone.
        self.pod = Pod(part("pod")) if self.roms else None
        #: The largest DMDs, as "dmd-tu", "dmd-chen" and "dmd-optimised".
        self.dmds: dict[str, Dmd] = {name: Dmd(part(name)) for name in self.ranks if name != "pod"}
        #: With vary, POD's largest model of the box.
        self.model = ParametricModel(base64.b64decode(part("model").facts)) if self.unseen else None

    @functools.cached_property
    def snapshots(self) -> Floats:
        """A column for the state after each step. A run without reduced models keeps none, and is repeated."""
        if self._snapshots.size:
            return self._snapshots
        states = [self.system.initial]
        for step in range(1, self.system.steps + 1):
            states.append(self.system.advance(states[-1], step))
        return np.column_stack(states[1:])

    @functools.cached_property
    def system(self) -> FullOrderModel:
        """The matrices, vectors and mesh, and a stepper."""
        return FullOrderModel(self._settings)

    def to_frame(self, library: Frames = None) -> Any:
        """The rows of roms and of unseen, which the column tested_on tells apart; without any, the payoffs."""
        rows = [row | {"tested_on": kind} for kind, rows in (("training", self.roms), ("unseen", self.unseen))
                for row in rows]
        return _frames.frame(_frames.by_column(rows or self.payoffs), library)

    def __repr__(self) -> str:
        figures = ", ".join(f"{name}={self.fom[name]:.7g}" for name in ("dofs", "steps", "price", "fourier_price"))
        return f"Study({self.case!r}, {figures}, roms=<{len(self.roms)} rows>, unseen=<{len(self.unseen)} rows>)"


@_arguments.takes(_keywords.Study)
def study(case: Case, **options: "Unpack[_keywords.Study]") -> Study:
    """Solves one of the paper's problems, and measures POD and the DMDs against the solution.

    >>> study("european", nv=24, nx=48, modes=[10, 40], vary={"kappa": (1.5, 3.5)})

    Keywords take the place of the paper's values. A range is (low, high), and a payoff is (spot, value) pairs.
    """
    keywords = _arguments.given(options, _keywords.Study) | {"case": case}
    reply = call_long("heston_study", _arguments.settings(keywords))
    warn(reply.facts["warnings"])
    chosen = {name: reply.facts["fom"][name] for name in _CHOSEN}
    return Study(reply, _arguments.settings(keywords | chosen | {"export": None}))


@_arguments.takes(_keywords.Study)
def assemble(case: Case, **options: "Unpack[_keywords.Study]") -> FullOrderModel:
    """The full-order system of a study, without running it.

    Its basis and its step do not depend on the values of the model and the rates.
    """
    return FullOrderModel(_arguments.settings(_arguments.given(options, _keywords.Study) | {"case": case}))


@_arguments.takes(_keywords.Profile)
def profile(case: Case, **options: "Unpack[_keywords.Profile]") -> list[dict[str, Any]]:
    """A row of times, memory, errors and break-evens for each combination of some settings of study.

    >>> profile("european", nv=[24, 48], nx=[48, 96], backend=["native", "managed"])

    nv, nx, degree, step, scheme, backend, lapack and threads may be lists, and the first two go in pairs.
    """
    keywords = _arguments.given(options, _keywords.Profile) | {"case": case}
    return list(call_long("heston_profile", _arguments.settings(keywords)).facts)
