"""Prices and calibrates options under Heston's model to a stated tolerance.

Keywords are the columns of a book and the flags of the heston command, with underscores for hyphens.
"""
from ._calibrate import calibrate
from ._files import load
from ._fits import Fit
from ._library import HestonWarning, InvalidInput, doctor
from ._parametric import ParametricModel
from ._prices import exercise_boundary, price
from ._reduction import Dmd, Pod, dmd, pod
from ._results import Prices
from ._risk import Risk, risk
from ._simulate import Paths, simulate
from ._study import Study, assemble, profile, study
from ._system import FullOrderModel
from ._trained import TrainedModel, train

__version__ = "1.3.0"

__all__ = [
    "Dmd", "Fit", "FullOrderModel", "HestonWarning", "InvalidInput", "ParametricModel", "Paths", "Pod", "Prices",
    "Risk", "Study", "TrainedModel", "assemble", "calibrate", "dmd", "doctor", "exercise_boundary", "load", "pod",
    "price", "profile", "risk", "simulate", "study", "train",
]
