"""A problem file, read and compiled."""

import functools
import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, Self, Unpack

import numpy as np
from numpy.typing import ArrayLike

from . import _core, _fit, _sweep
from ._arrays import Reals, vector
from ._executors import Executor
from ._fit_plan import Observe, Plan, Vary, observed, read_plan, varied
from ._keywords import Parameter, expression, problem_of
from ._messages import Options, Pairs, listed, option_pairs, warn
from ._solution import Solution
from ._tables import table_settings

Parameters = Mapping[str, Parameter]
Data = Mapping[str, Any]


class Model:
    """Equations as they stand on paper. Immutable, safe to share between threads, and pickled with its tables.

    The keywords are the keys of a problem file: `interval`, `unknowns`, `equations`, `initial`, `parameters`, `define`,
    `kernels`, `data`, `outputs`, `events` and the rest. Under `data` and `kernels` a table may be (times, values), a
    series or a data frame. Bad input raises InputError, which is a ValueError.
    """

    columns: tuple[str, ...]
    """The unknowns, then the outputs."""
    warnings: tuple[str, ...]

    def __init__(self, **keys: Any) -> None:
        text, tables = problem_of(keys)
        self._read(text.encode(), "<model>", [], tables)
        warn(self.warnings)

    def _read(self, text: bytes, path: str, settings: Pairs, data: Data | None) -> None:
        self._source = (text, path)
        self._cache = _core.Cache()
        self._sensitivities: list[list[str]] = []
        self._pickled_plan: Plan | None = None
        self._hold(_core.ProblemFile.parse(text, path, settings, table_settings(data)), settings)

    def _hold(self, file: _core.ProblemFile, settings: Pairs) -> None:
        self._file = file
        self._settings = settings
        self._is_complex = file.is_complex
        self.columns = tuple(name[: -len(".re")] for name in file.columns[::2]) if file.is_complex else (*file.columns,)
        self.warnings = tuple(file.warnings)

    def _derived(self, file: _core.ProblemFile, settings: Pairs) -> Self:
        model = object.__new__(type(self))
        model.__dict__.update(self.__dict__)
        model.__dict__.pop("_plan", None)
        model._hold(file, list(dict(self._settings + settings).items()))
        return model

    def _pairs(self, parameters: Parameters | None) -> Pairs:
        return [
            (name, expression(value, name, isinstance(value, float | str) or self._i_is_free()))
            for name, value in ({} if parameters is None else parameters).items()
        ]

    def _i_is_free(self) -> bool:
        try:
            return self._file.constant("im(i)") == 1 and "i" not in self._file.parameter_names
        except _core.InputError:
            return False

    @property
    def name(self) -> str:
        return self._file.name

    @property
    def interval(self) -> tuple[float, float]:
        return self._file.interval

    @property
    def parameters(self) -> dict[str, Any]:
        """The values of the parameters. To change them, see replace() and solve()."""
        values: dict[str, Any] = {}
        for name in self._file.parameter_names:
            try:
                values[name] = self._file.constant(name)
            except _core.InputError:
                values[name] = complex(self._file.constant(f"re({name})"), self._file.constant(f"im({name})"))
        return values

    def describe(self) -> str:
        """How the model was understood, as `sincconv check` says it."""
        return self._file.describe()

    def times_of(self, table: str) -> Reals:
        """The times of a table's rows that lie in the interval."""
        return self._file.times_of(table)

    def replace(self, *, parameters: Parameters | None = None, data: Data | None = None) -> Self:
        """The same model with other parameters, or with other rows or files for some of its tables."""
        settings = self._pairs(parameters)
        if not settings and not data:
            return self
        model = self._derived(self._file.changed(settings, table_settings(data)), settings)
        warn(warning for warning in model.warnings if warning not in self.warnings)
        return model

    def with_sensitivities(self, parameters: str | Sequence[str]) -> Self:
        """The same model with the further columns "dy/dp": the derivative of each column y by each parameter p."""
        names = [parameters] if isinstance(parameters, str) else list(parameters)
        if not names:
            return self
        model = self._derived(self._file.with_sensitivities(names), [])
        model._sensitivities = [*self._sensitivities, names]
        return model

    def solve(
        self,
        t_eval: ArrayLike | None = None,
        *,
        parameters: Parameters | None = None,
        data: Data | None = None,
        sensitivities: str | Sequence[str] = (),
        **options: Unpack[Options],
    ) -> Solution:
        """Solves to the tolerance, or says why not in the solution's status.

        `t_eval` holds the output times, in any order; without it they are the model's own. They do not affect the
        solve. For `parameters`, `data` and `sensitivities` see replace() and with_sensitivities(). The options are
        those of the `solver` section, above all `tolerance`: the largest error, relative to each column's largest
        magnitude, which is 1e-10 by default.
        """
        model = self.replace(parameters=parameters, data=data).with_sensitivities(sensitivities)
        pairs = option_pairs(options)
        outcome = model._outcome(pairs, None if t_eval is None else vector(t_eval, "t_eval"))
        return Solution(outcome, model.columns, model._is_complex, functools.partial(model._outcome, pairs))

    def _outcome(self, options: Pairs, times: Reals | None = None) -> _core.Outcome:
        return self._file.solve(times, options, self._cache)

    def sweep(
        self,
        members: Any,
        t_eval: ArrayLike | None = None,
        *,
        parameters: Parameters | None = None,
        data: Data | None = None,
        executor: Executor | None = None,
        chunksize: int | None = None,
        threads: int | None = None,
        **options: Unpack[Options],
    ) -> _sweep.SweepResult:
        """Solves once for each row of `members`: a data frame, or a mapping from parameters to their values.

        It uses `threads` threads, by default one for each core, or hands `chunksize` members at a time to `executor`.
        The results are the same either way. A member that fails is marked, and stops no other.
        """
        model = self.replace(parameters=parameters, data=data)
        times = None if t_eval is None else vector(t_eval, "t_eval")
        return _sweep.sweep(model, members, times, option_pairs(options), executor, chunksize, threads)

    def fit(
        self,
        vary: Vary | None = None,
        observe: Observe | None = None,
        *,
        parameters: Parameters | None = None,
        data: Data | None = None,
        starts: int = 1,
        executor: Executor | None = None,
        chunksize: int | None = None,
        threads: int | None = None,
        **options: Unpack[Options],
    ) -> _fit.FitResult:
        """Fits parameters to measurements by least squares. Their present values are the first guesses.

        vary: their names, or a mapping from each to its bounds (min, max), with None for no bound.
        observe: a mapping from columns to measurements such as (times, values), or a list of entries like those of the
            `fit` section: {"match": column, "table": (times, values), "sigma": ..., "residuals": ..., "set": ...}.
        starts: how many points to start from. They are shared among threads or an executor, as in sweep().

        Without `vary` or `observe`, that comes from the model's `fit` section.
        """
        model = self.replace(parameters=parameters, data=data)
        plan = model._plan if vary is None or observe is None else Plan([], [], [])
        if vary is not None:
            plan = plan._replace(vary=varied(vary))
        if observe is not None:
            plan = Plan(plan.vary, observed(observe, model), [])
        return _fit.fit(model, plan, option_pairs(options), starts, executor, chunksize, threads)

    @functools.cached_property
    def _plan(self) -> Plan:
        return self._pickled_plan or read_plan(self._file)

    def __getstate__(self) -> tuple[Any, ...]:
        try:
            plan = self._plan
        except _core.InputError:  # there is no `fit` section, or fit() will report its fault
            plan = None
        tables = {name: self._file.rows(name) for name in self._file.table_names}
        return (*self._source, self._settings, tables, self._sensitivities, plan)

    def __setstate__(self, state: tuple[Any, ...]) -> None:
        text, path, settings, tables, sensitivities, plan = state
        self._read(text, path, settings, tables)
        for names in sensitivities:
            self._hold(self._file.with_sensitivities(names), settings)
        self._sensitivities, self._pickled_plan = sensitivities, plan

    def __repr__(self) -> str:
        start, end = self.interval
        parts = [f"{listed(self.columns)} on [{start:g}, {end:g}]"]
        if self._file.parameter_names:
            parts.append(listed(f"{name}={value:g}" for name, value in self.parameters.items()))
        if self._file.table_names:
            parts.append(f"tables {listed(self._file.table_names)}")
        return f"<Model{f' {self.name!r}' if self.name else ''}: {'; '.join(parts)}>"


def _model_of(text: bytes, path: str, parameters: Parameters | None, data: Data | None) -> Model:
    # Complex values wait until the model can say what it means by i.
    given = dict({} if parameters is None else parameters)
    later = {name: given.pop(name) for name, value in list(given.items()) if np.iscomplexobj(value)}
    model = object.__new__(Model)
    model._read(text, path, [(name, expression(value, name)) for name, value in given.items()], data)
    warn(model.warnings)
    return model.replace(parameters=later)


def load(path: str | os.PathLike[str], *, parameters: Parameters | None = None, data: Data | None = None) -> Model:
    """Reads a problem file and its tables. The files of those that `data` replaces need not exist."""
    return _model_of(Path(path).read_bytes(), os.path.abspath(path), parameters, data)


def loads(text: str, *, parameters: Parameters | None = None, data: Data | None = None) -> Model:
    """The same for the text of a problem file. Its tables are relative to the working directory."""
    return _model_of(text.encode(), "<text>", parameters, data)
