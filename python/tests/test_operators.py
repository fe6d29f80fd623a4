import copy
import math

import numpy as np
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.sparse.linalg import aslinearoperator, gmres
from scipy.special import erfcx

from sincconv import ConvolutionOperator, Grid, RunningConvolution, exponential_kernel, fractional_kernel

GRID = Grid.for_tolerance((0, 1), 1e-12)
HALF = fractional_kernel(0.5)


def test_the_operator_convolves_columns_and_composes() -> None:
    t = GRID.nodes
    half = ConvolutionOperator(GRID, HALF)
    expected = np.column_stack([t**0.5 / math.gamma(1.5), t**1.5 / math.gamma(2.5)])
    assert_allclose(half @ np.column_stack([t**0, t]), expected, rtol=0, atol=1e-11)
    assert_allclose(np.float64(2) * half @ half @ t, t**2, rtol=0, atol=1e-11)
    wave = ConvolutionOperator(GRID, exponential_kernel(1j))
    assert_allclose(wave @ t**0, (1 - np.exp(-1j * t)) / 1j, rtol=0, atol=1e-11)
    assert_array_equal(aslinearoperator(wave).H @ t, np.asarray(wave).conj().T @ t)
    with pytest.raises(ValueError, match="a row for each"):
        half @ [1, 2]
    with pytest.raises(ValueError, match="grid"):
        half + ConvolutionOperator(Grid.de((0, 1), 5), HALF)


def test_scipy_solves_with_the_operator() -> None:
    operator = ConvolutionOperator.identity(GRID) + ConvolutionOperator(GRID, HALF)
    u, info = gmres(operator, np.ones(len(GRID)), rtol=1e-13)
    assert info == 0
    assert_allclose(GRID.interpolate(u, [0.25, 1]), erfcx([0.5, 1]), rtol=0, atol=1e-10)


def test_a_running_convolution_takes_uneven_steps_and_rolls_back() -> None:
    memory = RunningConvolution(HALF, horizon=3, columns=3)
    for length in (0.1, 0.7, 0.05, 1.3):
        saved = copy.copy(memory)
        memory.append(memory.prepare(0.2).past + 99)
        memory = saved
        step = memory.prepare(length)
        t = memory.time + length * step.nodes
        g = np.column_stack([t**0, t, -t])
        expected = np.sqrt(t)[:, None] * g / [math.gamma(1.5), math.gamma(2.5), math.gamma(2.5)]
        assert_allclose(step.past + step.weights @ g, expected, rtol=1e-9)
        with pytest.raises(ValueError, match="shape"):
            memory.append(g.T)
        with pytest.raises(TypeError, match="dtype=complex"):
            memory.append(1j * g)
        memory.append(g)
    with pytest.raises(ValueError, match="horizon"):
        memory.prepare(2)


def test_a_running_convolution_of_one_complex_column() -> None:
    memory = RunningConvolution(exponential_kernel(1j), horizon=2, degree=0)
    memory.append(np.ones(len(memory.prepare(Grid.for_tolerance((0, 1), 1e-12)).nodes)))
    step = memory.prepare(1)
    assert_allclose(step.past + step.weights @ [1], (1 - np.exp(-2j)) / 1j, rtol=1e-9)
