import math
import pickle
import traceback
from typing import Any

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy import sparse
from scipy.special import erfcx

import sincconv
from sincconv import solve_fde, solve_volterra

T = np.linspace(0, 1, 5)


def assert_close(s: sincconv.Solution, expected: Any) -> None:
    assert s.success, s.message
    assert_allclose(s.y, np.atleast_2d(expected), rtol=0, atol=1e-10 * np.abs(expected).max())


@pytest.mark.parametrize("vectorized", [False, True])
@pytest.mark.parametrize("rate", [2, 1 + 2j])
def test_relaxation(rate: complex, vectorized: bool) -> None:
    y0 = 1.0 if isinstance(rate, int) else 1 + 0j
    for jac in (None, [[-rate]], lambda t, y, k: -k):
        s = solve_fde(lambda t, y, k: -k * y, (0, 1), y0, 0.5, T, args=(rate,), jac=jac, vectorized=vectorized)
        assert_close(s, erfcx(rate * np.sqrt(T)))


@pytest.mark.parametrize("vectorized", [False, True])
def test_a_nonlinear_system_of_mixed_orders(vectorized: bool) -> None:
    def fun(t: Any, y: Any) -> list[Any]:
        return [2 * np.sqrt(t) / math.gamma(1.5) + y[1] ** 2 - (2 + t) ** 2, 1]

    s = solve_fde(fun, (0, 1), [[1, 3], [2, 0]], [1.5, 1], T, vectorized=vectorized)
    assert_close(s, [1 + 3 * T + T**2, 2 + T])
    assert_array_equal(s["y1"], s.y[1])


def test_a_function_may_reuse_its_buffer() -> None:
    out = np.empty(1)
    assert_close(solve_fde(lambda t, y: np.negative(y, out=out), (0, 1), [1], 0.5, T), erfcx(np.sqrt(T)))


@pytest.mark.parametrize(
    "rates",
    [
        [1.0, 2.0],
        (1, np.float32(2)),
        np.array([1, 2]),
        np.array([1, 2], dtype=">f8"),
        np.array([2.0, 1.0])[::-1],
        np.array([1.0, 0.0, 2.0])[::2],
    ],
)
@pytest.mark.parametrize("start", [0, 1j])
def test_results_come_in_any_layout_and_type(rates: Any, start: complex) -> None:
    assert_close(solve_fde(lambda t, y: rates, (0, 1), [start] * 2, 1, T), [start + T, start + 2 * T])


def test_a_sparse_system() -> None:
    n = 30
    matrix = sparse.diags_array([1.0, -2.0, 1.0], offsets=[-1, 0, 1], shape=(n, n))
    mode = np.sin(np.pi * np.arange(1, n + 1) / (n + 1))
    expected = np.outer(mode, erfcx((2 - 2 * np.cos(np.pi / (n + 1))) * np.sqrt(T)))
    for jac in (None, matrix):
        s = solve_fde(lambda t, y: matrix @ y, (0, 1), mode, 0.5, T, jac=jac, jac_sparsity=matrix, vectorized=True)
        assert_close(s, expected)


def test_a_jump_at_a_breakpoint() -> None:
    s = solve_fde(lambda t, y: float(t > 0.3), (0, 1), 0, 0.5, T, breakpoints=[0.3])
    assert_close(s, np.sqrt(np.maximum(T - 0.3, 0)) / math.gamma(1.5))


def test_narrow_pulses_are_met_where_they_are_named() -> None:
    def pulse(x: Any) -> Any:
        return np.exp(-(((x - 0.6123) / 1e-5) ** 2)) / (1e-5 * np.sqrt(np.pi))

    def check(fun: Any, **hints: Any) -> None:
        s = solve_fde(fun, (0, 1), [0, 0], 1, T, tolerance=1e-6, **hints)
        assert_allclose(s.y, [T, np.heaviside(T - 0.6123, 0)], rtol=0, atol=1e-6)

    check(lambda t, y: [1, pulse(t)], waypoints=0.6123)
    check(lambda t, y: [1, pulse(y[0])], roots=lambda t, y: y[0] - 0.6123)


def test_an_exception_passes_through_with_its_traceback() -> None:
    def broken(t: float, y: Any = None) -> Any:
        if t > 0.5:
            raise ZeroDivisionError("late")
        return 1.0

    for solve in (lambda: solve_fde(broken, (0, 1), 1, 0.5), lambda: solve_volterra(broken, 1, (0, 1))):
        with pytest.raises(ZeroDivisionError, match="late") as caught:
            solve()  # type: ignore[no-untyped-call]
        assert traceback.extract_tb(caught.tb)[-1].name == "broken"


@pytest.mark.parametrize(
    ("changes", "advice"),
    [
        ({"fun": lambda t, y: 1.0}, r"returned the shape \(\), but must return \(2,\)"),
        ({"fun": lambda t, y: 1j * y}, "make y0 complex"),
        ({"fun": lambda t, y: None}, "must hold numbers"),
        ({"fun": lambda t, y: y[0], "vectorized": True}, "returned the shape"),
        ({"jac": np.ones(2)}, "jac returned the shape"),
        ({"order": 1.5}, r"needs y0 of shape \(2, 2\)"),
        ({"order": [0.5] * 3}, "3 values"),
        ({"order": 0}, "positive"),
        ({"t_span": (1, 0)}, "after its start"),
    ],
)
def test_misuse_is_named(changes: dict[str, Any], advice: str) -> None:
    usual: dict[str, Any] = {"fun": lambda t, y: -y, "t_span": (0, 1), "y0": [1, 2], "order": 0.5}
    with pytest.raises((ValueError, TypeError), match=advice):
        solve_fde(**(usual | changes))


@pytest.mark.parametrize("vectorized", [False, True])
def test_volterra_equations(vectorized: bool) -> None:
    def solve(kernel: Any, forcing: Any, **more: Any) -> sincconv.Solution:
        return solve_volterra(kernel, forcing, (0, 1), T, vectorized=vectorized, **more)

    abel = sincconv.fractional_kernel(0.5)
    for kernel in (-abel, lambda t: -1 / np.sqrt(np.pi * t), sincconv.laplace_kernel(lambda s: -(s**-0.5))):
        assert_close(solve(kernel, 1), erfcx(np.sqrt(T)))
    assert_close(solve(-1j * abel, 1), erfcx(1j * np.sqrt(T)))
    assert_close(solve(abel, lambda t: t**1.5 / math.gamma(2.5), kind=1), T)
    one = sincconv.table_kernel([0, 1], [1, 1])
    assert_close(solve(one, 1, integrand=lambda t, u: -(u**2), jac=lambda t, u: -2 * u), 1 / (1 + T))


def test_a_solution_of_functions_pickles_its_values() -> None:
    s = pickle.loads(pickle.dumps(solve_fde(lambda t, y: -y, (0, 1), 1, 1, T)))
    assert_close(s, np.exp(-T))
    with pytest.raises(sincconv.SolveError, match="values at t only"):
        s(0.3)


def test_the_mittag_leffler_function() -> None:
    z = np.array([[-30, -1], [0, 2]]).T
    assert_allclose(sincconv.mittag_leffler(z, 0.5), erfcx(-z), rtol=1e-13)
    assert_allclose(sincconv.mittag_leffler(3j, 1, 2), np.expm1(3j) / 3j, rtol=1e-13)
    assert isinstance(sincconv.mittag_leffler(1, 1), float)
    assert sincconv.mittag_leffler([], 1).shape == (0,)
    with pytest.raises(ValueError, match="alpha is 0"):
        sincconv.mittag_leffler(1, 0)
