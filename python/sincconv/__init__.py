"""Volterra equations and fractional differential equations, solved to a stated tolerance.

>>> import sincconv
>>> model = sincconv.Model(interval=(0, 1), unknowns=["y"], equations=["D(y, 0.5) = -y"], initial={"y": 1})
>>> model.solve(t_eval=[1])["y"]
array([0.42758358])
"""

from ._core import InputError, KernelError, SolveError, version
from ._equations import solve_fde, solve_volterra
from ._fit import FitResult
from ._kernels import (
    Kernel,
    delay_kernel,
    exponential_kernel,
    fractional_kernel,
    function_kernel,
    laplace_kernel,
    mittag_leffler,
    table_kernel,
    tempered_kernel,
)
from ._messages import InputWarning
from ._model import Model, load, loads
from ._operators import ConvolutionOperator, Grid, RunningConvolution, Step
from ._solution import Solution
from ._sweep import SweepResult

__version__ = version
__all__ = [
    "ConvolutionOperator",
    "FitResult",
    "Grid",
    "InputError",
    "InputWarning",
    "Kernel",
    "KernelError",
    "Model",
    "RunningConvolution",
    "Solution",
    "SolveError",
    "Step",
    "SweepResult",
    "delay_kernel",
    "exponential_kernel",
    "fractional_kernel",
    "function_kernel",
    "laplace_kernel",
    "load",
    "loads",
    "mittag_leffler",
    "solve_fde",
    "solve_volterra",
    "table_kernel",
    "tempered_kernel",
]

# Tracebacks and pickles name the package, not its private modules.
for _name in __all__:
    globals()[_name].__module__ = __name__
del version
