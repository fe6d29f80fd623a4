"""Arrays, series and data frames as the rows of a table."""

import os
from collections.abc import Mapping
from typing import Any

import numpy as np

from . import _core
from ._arrays import Reals, vector

Rows = tuple[Reals, Reals]

# The keys of a table's entry that choose from a data frame, as they would from a file.
FRAME_KEYS = ("table", "column", "time", "time_unit")
_UNITS = {"second": 1, "minute": 60, "hour": 3600, "day": 86400}


def is_path(given: object) -> bool:
    return isinstance(given, str | os.PathLike)


def _elapsed(times: Any, name: str, unit: str) -> Reals:
    """Timestamps count from the first row."""
    kind = getattr(getattr(times, "dtype", None), "kind", "")
    if kind in ("M", "m") and len(times) > 0:
        if unit not in _UNITS:
            raise ValueError(f"time_unit is {unit!r}, but must be one of {', '.join(_UNITS)}")
        times = np.asarray(times, dtype=f"{kind}8[ns]")
        times = (times - times[0] if kind == "M" else times) / np.timedelta64(_UNITS[unit], "s")
    return vector(times, f"the times of {name}")


def _index_of(frame: Any, name: str) -> Any:
    index = frame.index
    if index.name is None and index.dtype.kind in "iu":
        raise ValueError(
            f"the index of {name} seems to number its rows: give (times, values), or name the index if it is time"
        )
    return index


def _from_frame(frame: Any, name: str, column: Any, time: Any) -> tuple[Any, Any]:
    columns = list(frame.columns)
    for key in (column, time):
        if key is not None and key not in columns:
            raise ValueError(f"the data frame of {name} has no column {key!r}; it has {columns}")
    if column is None and name in columns:
        column = name
    if time is None:
        headed = [key for key in columns if key != column and str(key).lower() in ("t", "time")]
        time = headed[0] if len(headed) == 1 else None
    others = [key for key in columns if key not in (column, time)]
    if time is None and others and (len(columns) > 2 or column == columns[0]):
        raise ValueError(
            f"which of {columns} are the times and values of {name}? "
            "Give (times, values), or {'table': frame, 'time': ..., 'column': ...}"
        )
    if time is None and others and len(columns) == 2:
        if frame.index.name is not None or frame.index.dtype.kind not in "iu":
            raise ValueError(f"is the time of {name} its index, or {columns[0]!r}? Give (times, values)")
        time = others.pop(0)
    if column is None and len(others) != 1:
        raise ValueError(f"which of {others} holds {name}? Give {{'table': frame, 'column': ...}}")
    return _index_of(frame, name) if time is None else frame[time], frame[others[0] if column is None else column]


def rows_of(given: Any, name: str) -> Rows:
    """Takes (times, values), an array with those columns, a series, a data frame, or an entry with one as `table`."""
    entry = given if isinstance(given, Mapping) else {"table": given}
    table: Any = entry.get("table")
    if hasattr(table, "columns"):
        times, values = _from_frame(table, name, entry.get("column"), entry.get("time"))
    elif "column" in entry or "time" in entry:
        raise ValueError(f"'column' and 'time' choose from a file or a data frame, but {name} is neither")
    elif hasattr(table, "index") and hasattr(table, "dtype"):
        times, values = _index_of(table, name), table
    elif isinstance(table, tuple) and len(table) == 2:
        times, values = table
    else:
        shape = np.shape(table)
        if len(shape) != 2 or shape.count(2) != 1:
            raise ValueError(f"{name} has the shape {shape}: give its table as a tuple (times, values)")
        times, values = table if shape[0] == 2 else np.asarray(table).T
    times, values = _elapsed(times, name, entry.get("time_unit", "second")), vector(values, f"the values of {name}")
    if len(times) != len(values):
        raise ValueError(f"{name} has {len(times)} times, but {len(values)} values")
    return times, values


def table_settings(data: Mapping[str, Any] | None) -> list[_core.TableSetting]:
    """Other samples for a model's tables."""
    settings = []
    for name, given in (data or {}).items():
        if isinstance(given, Mapping) and (given.keys() - FRAME_KEYS or is_path(given.get("table"))):
            raise ValueError(f"the model says how to read {name}: give a path alone, arrays or a data frame")
        source = (os.fspath(given),) if is_path(given) else rows_of(given, name)
        settings.append(_core.TableSetting(name, *source))
    return settings
