"""Paths of a model."""
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from . import _arguments, _keywords
from ._interrupts import call_long
from ._library import Floats, warn

if TYPE_CHECKING:
    from typing_extensions import Unpack


class Paths(NamedTuple):
    """Equally likely paths. The spot and the variance have a row for each path and a column for each time."""

    time: Floats
    spot: Floats
    variance: Floats
    discount: Floats


@_arguments.takes(_keywords.Simulate)
def simulate(**options: "Unpack[_keywords.Simulate]") -> Paths:
    """Draws paths of the spot and the variance under the pricing measure.

    >>> simulate(model=fit, times=[0.5, 1], paths=100_000).spot.mean(axis=0)
    """
    keywords = _arguments.given(options, _keywords.Simulate)
    files = _arguments.take_files(keywords)
    reply = call_long("heston_simulate", _arguments.settings(keywords), files)
    warn(reply.facts["warnings"])
    time = np.array(reply.facts["times"], float)
    spot, variance = reply.numbers.reshape(2, -1, len(time))
    return Paths(time, spot, variance, np.array(reply.facts["discount"], float))
