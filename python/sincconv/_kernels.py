"""Kernels for solve_volterra and the operators, and the Mittag-Leffler function."""

from collections.abc import Callable
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from . import _core
from ._arrays import numbers, reals, vector


class Kernel:
    """The function k of the lag in ∫ k(t − s) g(s) ds. The functions *_kernel make one. Kernels add and scale."""

    __array_ufunc__ = None  # so that NumPy's numbers leave the product to __rmul__

    def __init__(self, kernel: _core.Kernel, text: str) -> None:
        self._kernel = kernel
        self._text = text

    @property
    def is_real(self) -> bool:
        return self._kernel.is_real

    def delayed(self, delay: float) -> "Kernel":
        """k(t − delay) for t > delay, and zero before."""
        return Kernel(self._kernel.delayed(_real(delay, "delay")), f"({self._text}).delayed({delay})")

    def __add__(self, other: "Kernel") -> "Kernel":
        if not isinstance(other, Kernel):
            return NotImplemented
        return Kernel(self._kernel.plus(other._kernel), f"{self._text} + {other._text}")

    def __mul__(self, factor: complex) -> "Kernel":
        if not isinstance(factor, int | float | complex | np.number):
            return NotImplemented
        return Kernel(self._kernel.scaled(complex(factor)), f"{factor}*({self._text})")

    __rmul__ = __mul__

    def __neg__(self) -> "Kernel":
        return self * -1

    def __sub__(self, other: "Kernel") -> "Kernel":
        return self + -other

    def __repr__(self) -> str:
        return f"<Kernel {self._text}>"


def _real(value: object, name: str) -> float:
    return float(reals(value, name))


def _name_of(function: object) -> str:
    if not callable(function):
        raise TypeError(f"a kernel needs a function, not {type(function).__name__}")
    return getattr(function, "__name__", "...")


def fractional_kernel(order: float) -> Kernel:
    """t^(order − 1)/Γ(order): the Riemann–Liouville integral."""
    return Kernel(_core.Kernel.fractional(_real(order, "order")), f"fractional_kernel({order})")


def tempered_kernel(order: float, rate: complex) -> Kernel:
    """exp(−rate·t) t^(order − 1)/Γ(order)."""
    return Kernel(_core.Kernel.tempered(_real(order, "order"), complex(rate)), f"tempered_kernel({order}, {rate})")


def exponential_kernel(rate: complex) -> Kernel:
    """exp(−rate·t)."""
    return Kernel(_core.Kernel.exponential(complex(rate)), f"exponential_kernel({rate})")


def delay_kernel(delay: float) -> Kernel:
    """The impulse δ(t − delay)."""
    return Kernel(_core.Kernel.delay(_real(delay, "delay")), f"delay_kernel({delay})")


def function_kernel(function: Callable[[Any], Any], breakpoints: ArrayLike = (), *, dtype: DTypeLike = float) -> Kernel:
    """Any integrable function of one positive lag, which may be singular at 0.

    `breakpoints` lists the lags at which it jumps, has a kink or is singular, and one in each narrow peak.
    """
    text = f"function_kernel({_name_of(function)})"
    lags = vector(breakpoints, "breakpoints").tolist()
    if np.dtype(dtype).kind == "c":
        return Kernel(_core.Kernel.complex_function(lambda lag: complex(function(np.float64(lag))), lags), text)

    def real_value(lag: float) -> float:
        value = function(np.float64(lag))
        return value if isinstance(value, float) else _real(value, "without dtype=complex, a kernel's value")

    return Kernel(_core.Kernel.function(real_value, lags), text)


def laplace_kernel(transform: Callable[[Any], Any], *, dtype: DTypeLike = float) -> Kernel:
    """The kernel with this Laplace transform, a function of one complex s. Split delays off with Kernel.delayed.

    The kernel is taken to be real unless `dtype` is complex.
    """
    text = f"laplace_kernel({_name_of(transform)})"
    make = _core.Kernel.complex_laplace if np.dtype(dtype).kind == "c" else _core.Kernel.laplace
    return Kernel(make(lambda s: complex(transform(np.complex128(s)))), text)


def table_kernel(
    lags: ArrayLike, values: ArrayLike, interpolation: Literal["linear", "hold", "cubic"] = "linear"
) -> Kernel:
    """The interpolant of a table, which must reach from 0 to the length of the interval."""
    if interpolation not in _core.Interpolation.__members__:
        raise ValueError(f"interpolation is {interpolation!r}, but must be linear, hold or cubic")
    rows = vector(lags, "lags")
    kernel = _core.Kernel.table(rows, vector(values, "values"), _core.Interpolation[interpolation])
    return Kernel(kernel, f"table_kernel({len(rows)} rows)")


def mittag_leffler(z: ArrayLike, alpha: float, beta: float = 1) -> Any:
    """Σ zᵏ/Γ(alpha·k + beta) for real or complex z of any shape, with 0.001 ≤ alpha ≤ 10 and −5 ≤ beta ≤ 50."""
    array = numbers(z, "z")
    function = _core.complex_mittag_leffler if np.iscomplexobj(array) else _core.mittag_leffler
    return function(array.reshape(-1), _real(alpha, "alpha"), _real(beta, "beta")).reshape(array.shape)[()]
