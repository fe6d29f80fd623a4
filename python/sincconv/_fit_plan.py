"""What a fit varies and what it compares, as plain data that pickles."""

import math
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from . import _core
from ._arrays import Reals, vector
from ._messages import Pairs, listed
from ._tables import FRAME_KEYS, Rows, is_path, rows_of

if TYPE_CHECKING:
    from ._model import Model

Vary = str | Sequence[str] | Mapping[str, Any]
Observe = Mapping[str, Any] | Sequence[Mapping[str, Any]]

_RESIDUALS = ("absolute", "relative", "log")  # in the order of the C++ enumeration
_KEYS = ("match", *FRAME_KEYS, "sigma", "residuals", "set", "data")


class Observation(NamedTuple):
    match: str
    times: Reals
    values: Reals
    sigma: Reals
    residuals: int
    settings: Pairs
    tables: dict[str, Rows]
    skipped: int


class Plan(NamedTuple):
    vary: list[tuple[str, float, float]]
    observe: list[Observation]
    warnings: list[str]


def read_plan(file: _core.ProblemFile) -> Plan:
    vary, observe, warnings = _core.read_plan(file)
    return Plan(vary, [Observation(*fields) for fields in observe], warnings)


def _bounds(name: str, given: Any) -> tuple[str, float, float]:
    if isinstance(given, Mapping) and given.keys() <= {"min", "max"}:
        given = given.get("min"), given.get("max")
    if given is not None and np.shape(given) != (2,):
        raise ValueError(f"the bounds of {name} must be (min, max), with None for no bound; guesses go in `parameters`")
    low, high = (None, None) if given is None else given
    return name, -math.inf if low is None else float(low), math.inf if high is None else float(high)


def varied(vary: Vary) -> list[tuple[str, float, float]]:
    if isinstance(vary, Mapping):
        return [_bounds(name, given) for name, given in vary.items()]
    return [_bounds(name, None) for name in ([vary] if isinstance(vary, str) else vary)]


def _observation(entry: Mapping[str, Any], model: "Model") -> Observation:
    if not isinstance(entry, Mapping):
        raise TypeError("observe must say what was measured, as in {'y': (times, values)}")
    if entry.keys() - _KEYS or not {"match", "table"} <= entry.keys():
        raise ValueError(f"an observation has {listed(entry)}; it needs match and table, and takes {listed(_KEYS[2:])}")
    match, table, sigma = entry["match"], entry["table"], entry.get("sigma")
    if is_path(table):
        raise TypeError(f"give the observations of {match} as arrays or a data frame, or name their file under `fit`")
    residuals = entry.get("residuals", "absolute")
    if residuals not in _RESIDUALS:
        raise ValueError(f"residuals is {residuals!r}, but must be one of {listed(_RESIDUALS)}")
    if isinstance(sigma, str):
        if sigma not in getattr(table, "columns", ()):
            raise ValueError(f"sigma is {sigma!r}, which is no column of the observations of {match}")
        entry, sigma = {**entry, "table": table.drop(columns=sigma)}, table[sigma]
    times, values = rows_of(entry, match)
    sigmas = vector(() if sigma is None else sigma, "sigma")
    measured = ~np.isnan(values)
    settings = model._pairs(entry.get("set"))
    data = entry.get("data") or {}
    experiment = model.replace(parameters=dict(settings), data=data) if data else model
    return Observation(
        match,
        times[measured],
        values[measured],
        sigmas[measured] if len(sigmas) == len(values) else sigmas,
        _RESIDUALS.index(residuals),
        settings,
        {name: experiment._file.rows(name) for name in data},
        int((~measured).sum()),
    )


def observed(observe: Observe, model: "Model") -> list[Observation]:
    if hasattr(observe, "columns"):
        matches = [name for name in observe.columns if name in model._file.columns]
        if not matches:
            raise ValueError(f"the data frame has none of the columns {listed(model._file.columns)}")
        others = [name for name in observe.columns if name not in matches]
        frame: Any = observe
        observe = {name: frame[[*others, name]] for name in matches}
    if isinstance(observe, Mapping):
        observe = [
            {"match": match, **(given if isinstance(given, Mapping) else {"table": given})}
            for match, given in observe.items()
        ]
    return [_observation(entry, model) for entry in observe]
