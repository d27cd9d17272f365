"""Turns a call's keywords into the library's settings and arrays. The library reads and checks them."""
import inspect
import json
import os
from collections.abc import Callable, Collection, Mapping
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

from . import _frames
from ._keywords import LISTS, MODELS, PAIRS, RANGES, REPEATED, TABLES
from ._library import Arrays, InvalidInput
from ._values import entries, is_collection, text

PLAIN = {float, int, bool, str}

_FILES = TABLES | MODELS

_Function = TypeVar("_Function", bound=Callable[..., Any])


def takes(known: Any) -> Callable[[_Function], _Function]:
    """Shows the keywords of a class of _keywords in a function's signature and help."""
    def describe(function: _Function) -> _Function:
        signature = inspect.signature(function)
        *positional, _ = signature.parameters.values()
        hints = known.__annotations__.items()
        keywords = [inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=hint.__origin__)
                    for name, hint in hints]
        setattr(function, "__signature__", signature.replace(parameters=positional + keywords))
        lines = "".join([f"\n{name}\n    {hint.__metadata__[0]}" for name, hint in hints])
        function.__doc__ = f"{inspect.cleandoc(function.__doc__ or '')}\n\nParameters\n----------{lines}"
        return function
    return describe


def given(keywords: Mapping[str, Any], known: Any) -> dict[str, Any]:
    """The keywords that have a value. Each must be in a class of _keywords, or be its flag."""
    names = known.__annotations__
    if not keywords.keys() <= names.keys():
        keywords = {_keyword(name, names): value for name, value in keywords.items()}
    return {name: value for name, value in keywords.items() if value is not None}


def are_plain(keywords: Mapping[str, Any]) -> bool:
    return PLAIN.issuperset(map(type, keywords.values()))


def settings(keywords: Mapping[str, Any]) -> str:
    """One NAME=VALUE line for each keyword that is not None."""
    return "\n".join([f"{name}={value}".replace("\n", " ") if type(value) in PLAIN else _line(name, value)
                      for name, value in keywords.items() if value is not None])


def take_files(keywords: dict[str, Any]) -> Arrays:
    """Takes out the tables and the models that are objects, as the files that they stand for."""
    files = {}
    for name in _FILES.intersection(keywords):
        if not isinstance(keywords[name], (str, bytes, bool, os.PathLike)):
            if (contents := _contents(name, keywords[name])) is not None:
                files[f"{name}_file"] = contents
                del keywords[name]
    return files


def _contents(name: str, value: Any) -> NDArray[np.bytes_] | None:
    if hasattr(value, "read"):
        return _frames.contents(value)
    if name in MODELS:
        return _model(name, value)
    if name == "holidays" and not _frames.is_table(value):
        return _frames.contents({"date": value})
    if name == "curve":
        return _frames.contents(_curve(value))
    if name == "leverage":
        return None if (table := _leverage(value)) is None else _frames.contents(table)
    return _frames.contents(value)


def _keyword(name: str, known: Collection[str]) -> str:
    keyword = name.lstrip("-").replace("-", "_")
    if keyword in known:
        return keyword
    import difflib

    alike = difflib.get_close_matches(keyword.lower(), known, 1)
    suggestion = f"; did you mean {alike[0]}?" if alike else ""
    raise InvalidInput(f"there is no setting '{name}' for this call{suggestion}", "unknown", keyword)


def _line(name: str, value: Any) -> str:
    if name == "map" and isinstance(value, Mapping) and all(isinstance(one, Mapping) for one in value.values()):
        value = {f"{field}:{old}": new for field, meanings in value.items() for old, new in meanings.items()}
    if name == "where" and isinstance(value, Mapping):
        value = [f"{column}={text(name, item)}" for column, wanted in value.items()
                 for item in (wanted if is_collection(wanted) else [wanted])]
    if name in PAIRS and isinstance(value, Mapping):
        return "\n".join(_line(name, f"{key}={text(name, [item] if is_collection(item) else item)}")
                         for key, item in value.items())
    if (name in REPEATED or name in PAIRS) and is_collection(value):
        return "\n".join(_line(name, item) for item in value)
    if name in LISTS and is_collection(value):
        return f"{name}={','.join(text(name, item) for item in entries(name, value)) or 'none'}"
    cell = text(name, [value] if name in RANGES and is_collection(value) else value)
    if name == "cash_dividends" and not cell and not isinstance(value, str):
        return ""
    is_missing = not cell and not isinstance(value, (str, Mapping)) and not is_collection(value)
    return f"{name}={'nan' if is_missing else cell}".replace("\n", " ")


def _model(name: str, model: Any) -> NDArray[np.bytes_]:
    """A fit, or the keys of model.json."""
    if hasattr(model, "_contents"):
        return np.frombuffer(model._contents, "S1")
    if not hasattr(model, "keys"):
        raise ValueError(f"{name} must be a Fit, a dictionary of parameters or a file, not {type(model).__name__}")
    written = json.dumps({"format": "heston-model", **model}, default=lambda value: np.asarray(value, float).tolist())
    return np.frombuffer(written.encode(), "S1")


def _curve(curve: Any) -> Any:
    """A table as it is, or the table of a Series, a dictionary or a list that has a rate for each maturity."""
    if _frames.is_table(curve):
        return curve
    pairs = list(curve.items()) if hasattr(curve, "items") else entries("curve", curve) if is_collection(curve) else []
    if not pairs or not all(is_collection(pair) and len(pair) == 2 for pair in pairs):
        raise ValueError("curve must be a file, a table, or a rate for each maturity such as {0.5: 0.04, 1: 0.038}")
    column = getattr(curve, "name", None)
    return {"maturity": [pair[0] for pair in pairs],
            column if column in ("dividend", "discount") else "rate": [pair[1] for pair in pairs]}


def _leverage(leverage: Any) -> Any:
    """A table as it is, or that of a fit's periods. None for anything else, such as a path for each row."""
    if not _frames.is_table(leverage):
        return None
    if not isinstance(leverage, (list, tuple)) or "spots" not in leverage[0]:
        return leverage
    return [{"maturity": period["maturity"], "spot": spot, "leverage": value}
            for period in leverage for spot, value in zip(period["spots"], period["values"], strict=True)]
