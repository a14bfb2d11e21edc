"""A Result as one line of strict JSON."""

import json
import math
from dataclasses import fields

import numpy as np

from snopt_py.model.result import Result

FORMAT = 1


def json_line(result: Result) -> str:
    public = {
        field.name: _strict(getattr(result, field.name)) for field in fields(result) if field.name[0] != "_"
    }
    return json.dumps({"format": FORMAT, **public}, allow_nan=False) + "\n"


def _strict(value: object) -> object:
    if isinstance(value, np.ndarray):
        return value.tolist() if np.isfinite(value).all() else [_strict(entry) for entry in value.tolist()]
    if isinstance(value, dict):
        return {key: _strict(entry) for key, entry in value.items()}
    if isinstance(value, list) and value and isinstance(value[0], dict):
        return list(map(_strict, value))
    return None if isinstance(value, float) and not math.isfinite(value) else value
