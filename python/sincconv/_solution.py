"""The result of one solve."""

import copy
from collections.abc import Callable, Sequence
from typing import Any, Literal, Self

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._arrays import Reals, Values, reals
from ._messages import listed, with_keywords


def column_index(columns: Sequence[str], name: str) -> int:
    if name not in columns:
        raise KeyError(f"there is no column {name!r}; there are {listed(columns)}")
    return columns.index(name)


class Solution:
    """What a solve produced, and how it ended.

    `s["name"]` is one column at the times `s.t`, `s.y` is all of them, and `s(t)` gives them at any other times.
    After a failure these raise SolveError: check `success`, or ask for `partial()`.
    """

    success: bool
    """Whether the tolerance was met, or the weaker promise that was asked for."""
    status: str
    message: str
    error_estimate: float
    """Of the global error, relative to each column's largest magnitude. NaN if there is none."""
    time_reached: float
    columns: tuple[str, ...]
    t: Reals
    """Those of the output times that were reached."""
    stats: dict[str, float]
    """The seconds and the work that it took."""

    def __init__(
        self,
        outcome: _core.Outcome,
        columns: tuple[str, ...],
        is_complex: bool,
        solve_again: Callable[[], _core.Outcome] | None = None,
    ) -> None:
        self.success = self._readable = outcome.ok
        self.status = outcome.status
        self.message = with_keywords(outcome.message)
        self.error_estimate = outcome.error_estimate
        self.time_reached = outcome.time_reached
        self.columns = columns
        self.t = outcome.take_times()
        self.stats = outcome.stats()
        self._events = outcome.events()
        self._dtype = np.complex128 if is_complex else np.float64
        self._y: Values = outcome.take_values().view(self._dtype).reshape(-1, len(columns)).T
        self._outcome: _core.Outcome | None = outcome
        self._solve_again = solve_again

    @property
    def y(self) -> Values:
        """The values at `t`, of shape (columns, times), and complex where the problem is."""
        self._require_readable()
        return self._y

    @property
    def events(self) -> Reals:
        """The time of each event that happened."""
        return np.array([time for time, _ in self._events], dtype=float)

    @property
    def event_indices(self) -> list[int]:
        """For each of `events`, its place in the model's list."""
        return [index for _, index in self._events]

    def __getitem__(self, column: str) -> Values:
        if column == "t" and column not in self.columns:
            return self.t
        values: Values = self.y[column_index(self.columns, column)]
        return values

    def __contains__(self, column: str) -> bool:
        return column in self.columns

    __iter__ = None

    def __call__(self, t: ArrayLike) -> Values:
        """The columns at any times of the interval, as accurate as at `t`. The shape is (columns, *t.shape)."""
        self._require_readable()
        if self._outcome is None:
            if self._solve_again is None:
                raise _core.SolveError("a pickled solution of Python functions keeps its values at t only")
            self._outcome = self._solve_again()
        times = reals(t, "t")
        rows = self._outcome.sample(times.reshape(-1)).view(self._dtype).reshape(-1, len(self.columns))
        return rows.T.reshape(len(self.columns), *times.shape)

    def partial(self) -> Self:
        """The same solution, readable up to `time_reached` whatever its status."""
        readable = copy.copy(self)
        readable._outcome = self._outcome
        readable._readable = True
        return readable

    def to_pandas(self) -> Any:
        """A data frame with a row for each time, which is its index."""
        import pandas

        return pandas.DataFrame(self.y.T, index=pandas.Index(self.t, name="t"), columns=list(self.columns), copy=True)

    def plot(
        self,
        y: str | Sequence[str] | None = None,
        *,
        x: str = "t",
        log: Literal["x", "y", "xy"] | None = None,
        ax: Any = None,
        **style: Any,
    ) -> Any:
        """Draws columns, all by default, against time or another column. Returns Matplotlib's axes."""
        from matplotlib import pyplot

        names = [name for name in self.columns if name != x] if y is None else [y] if isinstance(y, str) else y
        order = np.argsort(self.t)
        across = self[x][order]
        if np.iscomplexobj(across):
            raise ValueError(f"{x} is complex, so it cannot be an axis")
        curves: dict[str, Values] = {}
        for name in names:
            values = self[name][order]
            is_complex = np.iscomplexobj(values)
            curves |= {f"{name}.re": values.real, f"{name}.im": values.imag} if is_complex else {name: values}
        if ax is None:
            ax = pyplot.subplots()[1]
        for name, values in curves.items():
            ax.plot(across, values, **{"label": name, **style})
        ax.set(xlabel=x, **{f"{axis}scale": "log" for axis in log or ""})
        ax.legend()
        return ax

    def _require_readable(self) -> None:
        if not self._readable:
            raise _core.SolveError(f"the solve failed: {self.message} Use partial() to read what was computed.")

    def __getstate__(self) -> dict[str, Any]:
        return {**self.__dict__, "_outcome": None}

    def __repr__(self) -> str:
        times = f"{len(self.t)} times from {self.t.min():g} to {self.t.max():g}" if len(self.t) else "no times"
        if len(self.t) == 1:
            times = f"t = {self.t[0]:g}"
        ending = f"estimated error {self.error_estimate:.1e}" if self.status == "converged" else self.message
        return f"<Solution {self.status}: {listed(self.columns)} at {times}; {ending}>"
