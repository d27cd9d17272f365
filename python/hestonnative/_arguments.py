"""Turns a call's keywords into the library's settings and arrays. The library reads and checks them."""
import json
import os
from collections.abc import Collection, Mapping
from typing import Any

import numpy as np

from . import _frames
from ._library import Arrays
from ._values import entries, is_collection, text

PLAIN = {float, int, bool, str}

# These are dictionaries of named values.
_NAMED = {"column", "fix", "map", "start", "range", "vary"}

# A list for one of these has commas between its items.
_LISTS = {"modes", "nv", "nx", "degree", "backend", "lapack", "threads", "sensitivities", "ladder_spots",
          "ladder_vols"}

_RANGES = {"v_range", "x_range"}


def given(arguments: dict[str, Any], *positional: str) -> dict[str, Any]:
    """The keywords that have a value, from a function's local names. Those it does not list must be under other."""
    keywords = {name: value for name, value in arguments.items() if value is not None}
    for name in positional:
        keywords.pop(name, None)
    for name, value in keywords.pop("other").items():
        known = name.lstrip("-").replace("-", "_")
        if known not in arguments and known != "file":
            raise ValueError(f"there is no setting '{name}' for this call{_suggestion(known, arguments)}")
        if value is not None:
            keywords[known] = value
    return keywords


def are_plain(keywords: Mapping[str, Any]) -> bool:
    return PLAIN.issuperset(map(type, keywords.values()))


def settings(keywords: Mapping[str, Any]) -> str:
    """One NAME=VALUE line for each keyword that is not None."""
    return "\n".join([f"{name}={value}".replace("\n", " ") if type(value) in PLAIN else _line(name, value)
                      for name, value in keywords.items() if value is not None])


def take_files(keywords: dict[str, Any]) -> Arrays:
    """Takes out the curve, the leverage and the holidays where they are objects, as the files that they stand for.

    A model or a prior that is an object stays, as the text of its file.
    """
    files = {}
    for name in {"curve", "leverage", "holidays", "model", "prior", "since"}.intersection(keywords):
        value = keywords[name]
        if isinstance(value, (str, bytes, bool, os.PathLike)):
            continue
        if hasattr(value, "read"):
            files[f"{name}_file"] = _frames.contents(keywords.pop(name))
        elif name == "holidays":
            dates = keywords.pop(name)
            files["holidays_file"] = _frames.contents(dates if _frames.is_table(dates) else {"date": dates})
        elif name in ("model", "prior", "since"):
            keywords[name] = _model_text(name, value)
        elif (table := _curve(value) if name == "curve" else _leverage(value)) is not None:
            files[f"{name}_file"] = _frames.contents(table)
            del keywords[name]
    return files


def _suggestion(name: str, known: Collection[str]) -> str:
    import difflib

    alike = difflib.get_close_matches(name.lower(), [one for one in known if one != "other"], 1)
    return f"; did you mean {alike[0]}?" if alike else ""


def _line(name: str, value: Any) -> str:
    if name == "map" and isinstance(value, Mapping) and all(isinstance(one, Mapping) for one in value.values()):
        value = {f"{field}:{old}": new for field, meanings in value.items() for old, new in meanings.items()}
    if name in _NAMED and isinstance(value, Mapping):
        return "\n".join(_line(name, f"{key}={text(name, [item] if is_collection(item) else item)}")
                         for key, item in value.items())
    if name == "by" and is_collection(value):
        return "\n".join(_line(name, column) for column in value)
    if name in _LISTS and is_collection(value):
        return f"{name}={','.join(text(name, item) for item in entries(name, value))}"
    cell = text(name, [value] if name in _RANGES and is_collection(value) else value)
    if name == "cash_dividends" and not cell and not isinstance(value, str):
        return ""
    is_missing = not cell and not isinstance(value, (str, Mapping)) and not is_collection(value)
    return f"{name}={'nan' if is_missing else cell}".replace("\n", " ")


def _model_text(name: str, model: Any) -> str:
    """A fit, or the keys of model.json."""
    if hasattr(model, "_model_text"):
        return str(model._model_text)
    if not hasattr(model, "keys"):
        raise ValueError(f"{name} must be a Fit, a dictionary of parameters or a file, not {type(model).__name__}")
    return json.dumps({"format": "heston-model", **model}, default=lambda value: np.asarray(value, float).tolist())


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
