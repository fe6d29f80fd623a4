"""Least-squares fits of a model's parameters to measurements."""

import functools
import time
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from . import _core
from ._arrays import Reals
from ._executors import Executor, in_chunks, require_count
from ._fit_plan import Plan
from ._messages import Pairs, warn, with_keywords
from ._tables import table_settings

if TYPE_CHECKING:
    from ._model import Model

Point = list[float]


class Minimum(NamedTuple):
    parameters: dict[str, float]
    residual_sum_of_squares: float
    starts: int
    """How many ended there."""


class FitResult:
    """The best point of a fit, and how well the data determine it. `fit["name"]` is a parameter's value."""

    success: bool
    status: str
    """One of "converged", "not_converged" (this is the best point found) and "solve_failed" (the first guesses)."""
    message: str
    parameters: dict[str, float]
    standard_errors: dict[str, float]
    """NaN if the data do not determine the parameter, if it ends on a bound, or if the fit did not converge."""
    intervals: dict[str, tuple[float, float]]
    """Student's 95% intervals, or NaN likewise."""
    correlation: Reals
    residual_sum_of_squares: float
    degrees_of_freedom: int
    fitted: list[Reals]
    """For each observation, the model's values at those of its times that have a measurement."""
    residuals: list[Reals]
    skipped: list[int]
    """For each observation, the number of its rows without a value."""
    minima: list[Minimum]
    """The different ones in which starts converged, the lowest first."""
    warnings: list[str]
    stats: dict[str, float]

    def __init__(self, model: "Model", plan: Plan, fields: dict[str, Any]) -> None:
        self.status = fields["status"]
        self.success = self.status == "converged"
        self.message = with_keywords(fields["message"])
        self.parameters = {name: value for name, value, *_ in fields["parameters"]}
        self.standard_errors = {name: error for name, _, error, *_ in fields["parameters"]}
        self.intervals = {name: (low, high) for name, *_, low, high in fields["parameters"]}
        self.correlation = np.array(fields["correlation"])
        self.residual_sum_of_squares = fields["residual_sum_of_squares"]
        self.degrees_of_freedom = fields["degrees_of_freedom"]
        self.fitted = [values for values, _ in fields["observations"]]
        self.residuals = [residuals for _, residuals in fields["observations"]]
        self.skipped = [observation.skipped for observation in plan.observe]
        self.minima = [Minimum(dict(zip(self.parameters, at, strict=True)), *rest) for at, *rest in fields["minima"]]
        self.warnings = fields["warnings"]
        self.stats = {key: fields[key] for key in ("seconds", "solves", "trials")}
        self._start = model

    @property
    def model(self) -> "Model":
        """The model with the fitted values."""
        return self._start.replace(parameters=self.parameters)

    def __getitem__(self, parameter: str) -> float:
        return self.parameters[parameter]

    __iter__ = None

    def to_pandas(self) -> Any:
        """A data frame with a row for each parameter."""
        import pandas

        rows = [(value, self.standard_errors[name], *self.intervals[name]) for name, value in self.parameters.items()]
        return pandas.DataFrame(rows, index=list(self.parameters), columns=["value", "standard_error", "low", "high"])

    def __repr__(self) -> str:
        values = ", ".join(
            f"{name} = {value:.6g} ± {self.standard_errors[name]:.2g}" for name, value in self.parameters.items()
        )
        ending = f"residual sum of squares {self.residual_sum_of_squares:.6g}" if self.success else self.message
        return f"<FitResult {self.status}: {values}; {ending}>"


def _fit_from(model: "Model", plan: Plan, options: Pairs, starts: Sequence[Point], threads: int) -> dict[str, Any]:
    observe = [
        (each.match, each.times, each.values, each.sigma, each.residuals, each.settings, table_settings(each.tables))
        for each in plan.observe
    ]
    return _core.fit(model._file, plan.vary, observe, options, starts, threads)


def _fit_each(model: "Model", plan: Plan, options: Pairs, starts: Sequence[Point]) -> list[dict[str, Any]]:
    return [_fit_from(model, plan, options, [start], 1) | {"observations": []} for start in starts]


def _fit_on(
    executor: Executor, chunksize: int | None, model: "Model", plan: Plan, options: Pairs, starts: list[Point]
) -> dict[str, Any]:
    """The workers descend. A last fit here, from where they ended, tells the minima apart and adds the statistics."""
    began = time.perf_counter()
    chunks = in_chunks(executor, functools.partial(_fit_each, model, plan, options), starts, chunksize)
    ends = [end for _, result in chunks if not isinstance(result, Exception) for end in result]
    solved = [end for end in ends if end["status"] != "solve_failed"]
    lowest = min(solved, key=lambda end: end["residual_sum_of_squares"], default=ends[0])
    points = [
        [value for _, value, *_ in end["parameters"]] for end in ends if end["status"] == "converged" or end is lowest
    ]
    fields = _fit_from(model, plan, options, points, 0)
    if fields["status"] == "converged":
        fields["message"] = f"The fit converged to this minimum from {fields['minima'][0][2]} of {len(starts)} starts."
    if len(ends) < len(starts):
        fields["message"] += f" The executor lost {len(starts) - len(ends)} of the starts."
    totals = {key: sum(each[key] for each in [*ends, fields]) for key in ("solves", "trials")}
    return fields | totals | {"seconds": time.perf_counter() - began}


def fit(
    model: "Model",
    plan: Plan,
    options: Pairs,
    starts: int,
    executor: Executor | None,
    chunksize: int | None,
    threads: int | None,
) -> FitResult:
    for count, name in ((starts, "starts"), (chunksize, "chunksize"), (threads, "threads")):
        require_count(count, name)
    warn(plan.warnings)
    points = _core.fit_starts(model._file, plan.vary, starts)
    if executor is None:
        fields = _fit_from(model, plan, options, points, threads or 0)
    else:
        fields = _fit_on(executor, chunksize, model, plan, options, points)
    result = FitResult(model, plan, fields)
    warn(result.warnings if result.success else [*result.warnings, result.message], RuntimeWarning)
    return result
