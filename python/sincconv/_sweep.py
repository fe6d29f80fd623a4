"""One model under many values of its parameters."""

import copy
import functools
import math
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from ._arrays import Reals, Values, numbers
from ._executors import Executor, in_chunks, require_count
from ._messages import Pairs, listed, warn, with_keywords
from ._solution import column_index

if TYPE_CHECKING:
    from ._model import Model


class Member(NamedTuple):
    ok: bool
    status: str
    message: str
    error_estimate: float
    times: Reals
    values: Reals  # row by row, with NaN at the times that were not reached
    warnings: Sequence[str]


class SweepResult:
    """The members of a sweep, in the order in which they were given.

    `r["name"]` has the shape (members, times), and `r.y` (members, columns, times). The values of a member that failed
    are NaN, except in `partial()`.
    """

    parameters: dict[str, Values]
    columns: tuple[str, ...]
    t: Reals
    """The output times. If they differ between members, it has a row for each, filled up with NaN."""
    y: Values
    success: NDArray[np.bool_]
    status: NDArray[np.str_]
    """That of a solve, "invalid_input" if the model cannot take the parameters, or "lost" if the executor failed."""
    message: list[str]
    error_estimate: Reals

    def __init__(self, sample: "Model", parameters: dict[str, Values], members: Sequence[Member]) -> None:
        self.parameters = parameters
        self.columns = sample.columns
        self.success = np.array([member.ok for member in members])
        self.status = np.array([member.status for member in members])
        self.message = [with_keywords(member.message) for member in members]
        self.error_estimate = np.array([member.error_estimate for member in members])
        times = np.full((len(members), max(len(member.times) for member in members)), np.nan)
        values = np.full((*times.shape, len(sample._file.columns)), np.nan)
        for k, member in enumerate(members):
            times[k, : len(member.times)] = member.times
            values[k].reshape(-1)[: len(member.values)] = member.values
        self.t = times[0].copy() if (times == times[0]).all() else times
        self.y = (values.view(np.complex128) if sample._is_complex else values).transpose(0, 2, 1)
        self._failed = self.y[~self.success]
        self.y[~self.success] = np.nan

    def __len__(self) -> int:
        return len(self.success)

    def __getitem__(self, column: str) -> Values:
        return self.y[:, column_index(self.columns, column)]

    __iter__ = None

    def partial(self) -> Self:
        """The same, with the values that the failed members reached."""
        readable = copy.copy(self)
        readable.y = self.y.copy()
        readable.y[~self.success] = self._failed
        return readable

    def to_pandas(self) -> Any:
        """A data frame with a row for each member and time: parameters, t, columns, status and error_estimate."""
        import pandas

        members, _, times = self.y.shape
        columns = [(name, np.repeat(values, times)) for name, values in self.parameters.items()]
        columns.append(("t", np.broadcast_to(self.t, (members, times)).flatten()))
        columns += [(name, self[name].flatten()) for name in self.columns]
        columns += [(name, np.repeat(getattr(self, name), times)) for name in ("status", "error_estimate")]
        frame = pandas.concat([pandas.Series(values, name=name) for name, values in columns], axis=1)
        return frame.set_axis(pandas.Index(np.repeat(np.arange(members), times), name="member"))

    def __repr__(self) -> str:
        statuses = ", ".join(f"{count} {status}" for status, count in Counter(self.status.tolist()).items())
        shape = f"{listed(self.columns)} at {self.y.shape[2]} times"
        return f"<SweepResult of {len(self)} members over {listed(self.parameters)}: {shape}; {statuses}>"


def _columns_of(members: Any, model: "Model") -> dict[str, Values]:
    if hasattr(members, "columns"):
        known = model._file.parameter_names
        names = [name for name in members.columns if name in known]
        if names:
            others = (name for name in members.columns if name not in known)
            warn(f"{name!r} is no parameter, so this column is not read; there are {listed(known)}" for name in others)
        members = {name: members[name] for name in names or members.columns}
    if not isinstance(members, Mapping) or not members:
        raise TypeError("members must be a data frame, or a mapping from parameters to their values")
    arrays = {name: numbers(values, name) for name, values in members.items()}
    shapes = {array.shape for array in arrays.values()} - {()}
    if len(shapes) > 1 or any(len(shape) > 1 for shape in shapes):
        found = listed(f"{name} {array.shape}" for name, array in arrays.items())
        raise ValueError(f"each parameter needs one value for each member, or one for all; the shapes are {found}")
    shape = shapes.pop() if shapes else (1,)
    columns = {
        name: np.broadcast_to(array if array.imag.any() else array.real, shape).copy() for name, array in arrays.items()
    }
    model._pairs({name: 1j for name, values in columns.items() if np.iscomplexobj(values)})  # which checks the name i
    return columns


def _solve_chunk(
    model: "Model",
    names: list[str],
    sample: Member,
    columns: list[str],
    times: Reals | None,
    options: Pairs,
    rows: Sequence[tuple[complex, ...]],
) -> list[Member]:
    members = []
    for row in rows:
        try:
            file = model._file.changed(model._pairs(dict(zip(names, row, strict=True))), [])
            if file.columns != columns:
                raise ValueError("its columns differ from those of the other members")
            members.append(Member(*file.solve_member(times, options, model._cache)))
        except ValueError as error:
            members.append(sample._replace(status="invalid_input", message=str(error)))
    return members


def sweep(
    model: "Model",
    members: Any,
    times: Reals | None,
    options: Pairs,
    executor: Executor | None,
    chunksize: int | None,
    threads: int | None,
) -> SweepResult:
    require_count(chunksize, "chunksize")
    require_count(threads, "threads")
    parameters = _columns_of(members, model)
    names = list(parameters)
    values = np.stack(list(parameters.values()), axis=1).astype(np.complex128)
    sample = model._derived(model._file.sweep_sample(names, values, times, options), [])
    if executor is None:
        solved = [Member(*row) for row in model._file.sweep(names, values, times, options, threads or 0)]
    else:
        empty = Member(False, "lost", "", math.nan, sample._file.output_times(times), np.empty(0), ())
        rows = list(zip(*(column.tolist() for column in parameters.values()), strict=True))
        work = functools.partial(_solve_chunk, model, names, empty, sample._file.columns, times, options)
        solved = []
        for chunk, result in in_chunks(executor, work, rows, chunksize):
            solved += [empty._replace(message=repr(result))] * len(chunk) if isinstance(result, Exception) else result
    warn({warning: None for member in solved for warning in member.warnings if warning not in model.warnings})
    return SweepResult(sample, parameters, solved)
