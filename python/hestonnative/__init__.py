"""Prices and calibrates options under Heston's model to a stated tolerance.

Keywords are the columns of a book and the flags of the heston command, with underscores for hyphens.
"""
from ._fits import Fit, calibrate
from ._library import HestonWarning, doctor
from ._prices import Prices, exercise_boundary, price
from ._reduction import Dmd, Pod, dmd, pod
from ._trained import TrainedModel, load, train

__all__ = [
    "Dmd", "Fit", "HestonWarning", "Pod", "Prices", "TrainedModel",
    "calibrate", "dmd", "doctor", "exercise_boundary", "load", "pod", "price", "train",
]
