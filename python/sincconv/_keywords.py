"""Keywords, written as the problem file that the library then reads."""

import cmath
import json
import os
from collections.abc import Mapping
from typing import Any

import numpy as np

from ._arrays import numbers
from ._tables import FRAME_KEYS, Rows, is_path, rows_of

Parameter = float | complex | str | np.number[Any]


def expression(value: object, name: str, i_is_free: bool = True) -> str:
    """A number with all its digits, or an expression as it is."""
    if isinstance(value, str):
        return value
    if not isinstance(value, float | complex):
        array = numbers(value, name)
        if array.ndim != 0:
            raise TypeError(f"{name} must be one number; for many, use sweep()")
        value = array.item()
    assert isinstance(value, float | complex)
    if not cmath.isfinite(value):
        raise ValueError(f"{name} is {value}, but must be finite")
    if not isinstance(value, complex):
        return repr(float(value))
    if not i_is_free:
        raise ValueError(f"{name} cannot be complex, since the model gives the name i another meaning")
    return f"{float(value.real)!r} + ({float(value.imag)!r})*i"


def _scalar(value: object, name: str, i_is_free: bool) -> str:
    if isinstance(value, bool | np.bool_):
        return str(value).lower()
    if isinstance(value, int | np.integer):
        return str(value)
    if isinstance(value, str | os.PathLike):
        return json.dumps(str(os.fspath(value)), ensure_ascii=False)
    return str(value) if value in (np.inf, -np.inf) else expression(value, name, i_is_free)


def _lines(value: Any, name: str, i_is_free: bool) -> list[str] | str:
    """A block of YAML, or one scalar. Each item gets a line of its own, which a message can then show."""
    if isinstance(value, set | frozenset):
        raise TypeError(f"{name} must be a list, since a set has no order")
    if hasattr(value, "items") and name in ("parameters", "initial"):  # such as a data frame's row
        value = dict(value)
    if isinstance(value, Mapping):
        items = [(f"{_key(key)}:", str(key), item) for key, item in value.items() if item is not None]
        empty = "{}"
    elif isinstance(value, list | tuple | range) or np.ndim(value) > 0:
        items = [("-", name, item) for item in value]
        empty = "[]"
    else:
        return _scalar(value, name, i_is_free)
    lines = []
    for lead, key, item in items:
        inner = _lines(item, key, i_is_free)
        lines += [f"{lead} {inner}"] if isinstance(inner, str) else [lead, *(f"  {line}" for line in inner)]
    return lines or empty


def _key(key: object) -> str:
    text = str(key)
    return text if text.isidentifier() and text.lower() != "null" else json.dumps(text, ensure_ascii=False)


def _set_tables_apart(section: str, entries: Mapping[str, Any], tables: dict[str, Rows]) -> dict[str, Any]:
    """Moves the rows of tables in memory to `tables`, and leaves their other keys."""
    kept: dict[str, Any] = {}
    for name, given in entries.items():
        if section == "kernels" and isinstance(given, str | int | float | complex):
            kept[name] = given
            continue
        if callable(given):
            raise TypeError(f"{name} is a function, but a model takes expressions and tables; see solve_volterra")
        entry = kept[name] = dict(given) if isinstance(given, Mapping) else {"table": given}
        if "table" in entry and not is_path(entry["table"]):
            tables[name] = rows_of(entry, name)
            kept[name] = {key: value for key, value in entry.items() if key not in FRAME_KEYS}
    return kept


def problem_of(keys: Mapping[str, Any]) -> tuple[str, dict[str, Rows]]:
    """The text of the problem file, and the rows of those tables that are in no file."""
    keys = dict(keys)
    tables: dict[str, Rows] = {}
    for section in ("data", "kernels"):
        if isinstance(keys.get(section), Mapping):
            keys[section] = _set_tables_apart(section, keys[section], tables)
    declaring = [
        keys.get(key) for key in ("unknowns", "parameters", "define", "kernels", "data", "outputs", "variable")
    ]
    i_is_free = not any(
        "i" in ([names] if isinstance(names, str) else names) for names in declaring if names is not None
    )
    lines = _lines(keys, "the model", i_is_free)
    return "\n".join([lines] if isinstance(lines, str) else lines) + "\n", tables
