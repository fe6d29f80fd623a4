"""Equations that are given as Python functions."""

import math
from collections.abc import Callable, Sequence
from typing import Any, Literal, Unpack

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._arrays import Reals, Values, numbers, pair, reals, vector
from ._kernels import Kernel, function_kernel
from ._messages import Options, option_pairs
from ._solution import Solution

Function = Callable[..., Any]

# Times (k) and arguments (k, inputs) to results (k, outputs), with complex numbers as pairs of doubles.
Batch = Callable[[Reals, Reals], Reals]

_POINTS = 201  # as in a problem file


def _output_times(t_eval: ArrayLike | None, span: tuple[float, float]) -> Reals:
    if t_eval is not None:
        return vector(t_eval, "t_eval")
    return np.linspace(*span, _POINTS) if math.isfinite(span[1] - span[0]) else np.empty(0)


def _checked(results: object, name: str, shape: tuple[int, ...], dtype: Any, mend: str) -> Values:
    """The results of a batch, whose first axis is that of the times."""
    array = numbers(results, f"the result of {name}")
    if array.shape != shape and not (array.size == math.prod(shape) == shape[0]):
        raise ValueError(f"{name} returned the shape {array.shape[1:]}, but must return {shape[1:]}")
    if array.dtype.kind == "c" and dtype is not np.complex128:
        raise TypeError(f"{name} returned complex values in a real problem: {mend}")
    return array.astype(dtype, copy=False).reshape(shape)


def _as_doubles(values: Values) -> Reals:
    return np.ascontiguousarray(values).view(np.float64)


def _hints(
    waypoints: ArrayLike, roots: Function | Sequence[Function], args: tuple[Any, ...], dtype: Any
) -> tuple[list[float], list[Function]]:
    def on_doubles(root: Function) -> Function:
        return lambda t, y: reals(root(t, y.view(dtype), *args), "the result of a root function").item()

    functions = [roots] if callable(roots) else roots
    return vector(waypoints, "waypoints").tolist(), [on_doubles(root) for root in functions]


def _rates(fun: Function, args: tuple[Any, ...], size: int, dtype: Any) -> Batch:
    def convert(result: object) -> Values:
        return _checked(numbers(result, "the result of fun")[None], "fun", (1, size), dtype, "make y0 complex").ravel()

    is_complex = dtype is np.complex128
    return lambda t, y: _core.call_each(fun, t, y.view(dtype) if is_complex else y, args, size, is_complex, convert)


def _vectorized_rates(fun: Function, args: tuple[Any, ...], size: int, dtype: Any) -> Batch:
    def batch(t: Reals, arguments: Reals) -> Reals:
        y = arguments.view(dtype).T
        results = fun(t, y, *args)
        if isinstance(results, list | tuple) and len(results) == size and not all(map(np.ndim, results)):
            results = np.broadcast_arrays(*results, t)[:-1]  # some are constant
        results = numbers(results, "the result of fun")
        if results.shape != y.shape and not results.size == y.size == len(t):
            raise ValueError(f"fun returned the shape {results.shape}, but must return {y.shape}")
        return _as_doubles(_checked(results.T, "fun", y.T.shape, dtype, "make y0 complex"))

    return batch


def _slopes(jac: Any, args: Sequence[Any], size: int, entries: tuple[Any, ...] | None, dtype: Any) -> Batch:
    def entries_of(matrix: Any) -> Values:
        if entries is None:
            return np.array(matrix.toarray() if hasattr(matrix, "toarray") else matrix)
        matrix = matrix.tocsr() if hasattr(matrix, "tocsr") else np.asarray(matrix)
        if matrix.shape != (size, size):
            raise ValueError(f"jac returned the shape {matrix.shape}, but must return {(size, size)}")
        return np.asarray(matrix[entries]).reshape(-1)

    def batch(t: Reals, arguments: Reals) -> Reals:
        rows = zip(t.tolist(), arguments.view(dtype), strict=True)
        results = [entries_of(jac(time, y, *args)) for time, y in rows] if callable(jac) else [entries_of(jac)] * len(t)
        shape = (len(t), size, size) if entries is None else (len(t), len(entries[0]))
        return _as_doubles(_checked(results, "jac", shape, dtype, "make y0 complex"))

    return batch


def solve_fde(
    fun: Function,
    t_span: ArrayLike,
    y0: ArrayLike,
    order: ArrayLike,
    t_eval: ArrayLike | None = None,
    args: Sequence[Any] | None = (),
    jac: Any = None,
    vectorized: bool = False,
    *,
    jac_sparsity: Any = None,
    breakpoints: ArrayLike = (),
    waypoints: ArrayLike = (),
    roots: Function | Sequence[Function] = (),
    **options: Unpack[Options],
) -> Solution:
    """Solves the Caputo system D^order y = fun(t, y, *args), in the manner of scipy.integrate.solve_ivp.

    order: one for all unknowns, or one for each.
    y0: the values at the start, and complex for a complex problem. For orders above 1 it has a row [y, y', ...] for
        each unknown, of which a lower order uses the first entries.
    jac: the matrix ∂fun/∂y, dense or sparse, or a function jac(t, y, *args) that returns it. Optional.
    vectorized: whether fun takes k times at once, as t of shape (k,) and y of shape (n, k). Note that t is an array.
    jac_sparsity: a matrix that is non-zero where jac can be. Large systems need it.
    breakpoints: the times at which fun jumps or has a kink.
    waypoints: a time inside each narrow pulse of fun, which the solver could otherwise step over.
    roots: functions root(t, y, *args) that change sign at each switch or pulse that depends on y.

    The other options are those of Model.solve. Outside its domain, fun should return NaN: an exception ends the solve.
    """
    span = pair(t_span, "t_span")
    start = numbers(y0, "y0")
    if start.ndim > 2 or start.size == 0:
        raise ValueError(f"y0 has the shape {start.shape}, but must hold a value, or a row, for each unknown")
    start = start if start.ndim == 2 else start.reshape(-1, 1)
    size = len(start)
    orders = vector(order, "order")
    if len(orders) not in (1, size):
        raise ValueError(f"order has {len(orders)} values, but y0 has {size} unknowns")
    if not np.isfinite(orders).all() or orders.min() <= 0:
        raise ValueError(f"order is {orders}, but must be positive")
    needed = np.broadcast_to(np.ceil(orders), size)
    if needed.max() != start.shape[1]:
        raise ValueError(
            f"the order {orders.max():g} needs y0 of shape ({size}, {needed.max():g}), with a row [y, y', ...] for "
            f"each unknown, but its shape is {np.shape(y0)}"
        )
    initial = [row[: int(count)].tolist() for row, count in zip(start, needed, strict=True)]

    entries = None
    if jac_sparsity is not None:
        if np.shape(jac_sparsity) != (size, size):
            raise ValueError(f"jac_sparsity has the shape {np.shape(jac_sparsity)}, but must have {(size, size)}")
        entries = np.nonzero(jac_sparsity) if len(np.nonzero(jac_sparsity)[0]) else (np.zeros(1, int),) * 2
    is_complex = np.iscomplexobj(start)
    dtype = start.dtype.type
    args = () if args is None else tuple(args)
    outcome = (_core.solve_complex_fde if is_complex else _core.solve_fde)(
        (_vectorized_rates if vectorized else _rates)(fun, args, size, dtype),
        None if jac is None else _slopes(jac, args, size, entries, dtype),
        span,
        orders.tolist(),
        initial,
        [] if entries is None else list(zip(entries[0].tolist(), entries[1].tolist(), strict=True)),
        vector(breakpoints, "breakpoints").tolist(),
        _hints(waypoints, roots, args, dtype),
        _output_times(t_eval, span),
        option_pairs(options),
    )
    return Solution(outcome, ("y",) if size == 1 else tuple(f"y{k}" for k in range(size)), is_complex)


def _scalars(function: Function, name: str, args: Sequence[Any], vectorized: bool, dtype: Any) -> Batch:
    """For a function of t, or of t and u."""

    def batch(t: Reals, arguments: Reals) -> Reals:
        columns = arguments.view(dtype).T if arguments.size else ()
        if vectorized:
            results = function(t, *columns, *args)
            results = np.broadcast_to(results, t.shape) if np.ndim(results) == 0 else results
        else:
            results = [np.array(function(*row, *args)) for row in zip(t, *columns, strict=True)]
        return _as_doubles(_checked(results, name, t.shape, dtype, "make forcing return complex values"))

    return batch


def solve_volterra(
    kernel: Kernel | Callable[[float], complex],
    forcing: Function | complex,
    t_span: ArrayLike,
    t_eval: ArrayLike | None = None,
    *,
    integrand: Function | None = None,
    kind: Literal[1, 2, "first", "second"] = 2,
    args: Sequence[Any] | None = (),
    jac: Function | None = None,
    vectorized: bool = False,
    breakpoints: ArrayLike = (),
    waypoints: ArrayLike = (),
    roots: Function | Sequence[Function] = (),
    **options: Unpack[Options],
) -> Solution:
    """Solves u(t) = f(t) + ∫ k(t − s) g(s, u(s)) ds, or with kind=1 the equation ∫ k(t − s) g(s, u(s)) ds = f(t).

    kernel: a Kernel, or a function of the lag.
    forcing: a number, or the function f(t, *args). The problem is complex if it or the kernel is.
    integrand: the function g(t, u, *args), which is u by default.
    jac: the function ∂g/∂u(t, u, *args). Optional.
    vectorized: whether f, g and jac take arrays.
    breakpoints, waypoints, roots: as in solve_fde.

    The other options are those of Model.solve. For systems, use a Model.
    """
    span = pair(t_span, "t_span")
    if not -np.inf < span[0] < span[1] < np.inf:
        raise ValueError(f"t_span is {span}, but must be finite and rise")
    if kind not in (1, 2, "first", "second"):
        raise ValueError(f"kind is {kind!r}, but must be 1 or 2")
    if jac is not None and integrand is None:
        raise ValueError("jac is the derivative of integrand, which is not given")
    args = () if args is None else tuple(args)
    given: Function = forcing if callable(forcing) else lambda *_: forcing
    lag = (span[1] - span[0]) / np.e  # at no round time, where a function might be singular
    if not isinstance(kernel, Kernel):
        kernel = function_kernel(kernel, dtype=complex if np.iscomplexobj(kernel(lag)) else float)
    time = np.array([span[0] + lag])
    is_complex = not kernel.is_real or np.iscomplexobj(given(time if vectorized else time[0], *args))
    dtype = np.complex128 if is_complex else np.float64
    outcome = (_core.solve_complex_volterra if is_complex else _core.solve_volterra)(
        kernel._kernel,
        _scalars(given, "forcing", args, vectorized, dtype),
        None if integrand is None else _scalars(integrand, "integrand", args, vectorized, dtype),
        None if jac is None else _scalars(jac, "jac", args, vectorized, dtype),
        span,
        kind in (1, "first"),
        vector(breakpoints, "breakpoints").tolist(),
        _hints(waypoints, roots, args, dtype),
        _output_times(t_eval, span),
        option_pairs(options),
    )
    return Solution(outcome, ("u",), is_complex)
