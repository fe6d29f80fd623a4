"""The convolution p(t) = ∫ k(t − s) g(s) ds as an operator: on a grid, and step by step."""

from typing import Any, Literal, NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike, DTypeLike

from . import _core
from ._arrays import Reals, Values, numbers, pair, reals
from ._kernels import Kernel


def _native(kernel: Kernel) -> _core.Kernel:
    if not isinstance(kernel, Kernel):
        raise TypeError(f"kernel must be a Kernel, such as function_kernel(f), not {type(kernel).__name__}")
    return kernel._kernel


def _at_nodes(values: ArrayLike, nodes: int) -> Values:
    array = numbers(values, "values")
    if array.ndim not in (1, 2) or len(array) != nodes:
        raise ValueError(f"values has the shape {array.shape}, but must have a row for each of the {nodes} nodes")
    return array


class Grid:
    """Sinc nodes, for functions that are analytic inside an interval, whatever they do at its ends.

    Made by for_tolerance(), de() or se(). A function departs from its end values like (t − a)^p and (b − t)^q, where
    (p, q) are the `exponents`; 1 suits a smooth end.
    """

    nodes: Reals
    """Ascending. Many round to an end, but `from_start` and `to_end` keep their exact distances."""
    from_start: Reals
    to_end: Reals
    weights: Reals
    """Of the integral over the whole interval."""

    def __init__(self, grid: _core.Grid) -> None:
        self._grid = grid
        self.interval = grid.interval
        self.nodes = grid.nodes()
        self.from_start = grid.from_start()
        self.to_end = grid.to_end()
        self.weights = grid.weights()

    @classmethod
    def for_tolerance(cls, interval: ArrayLike, tolerance: float, exponents: ArrayLike = (0.25, 0.25)) -> Self:
        """A grid that interpolates to about `tolerance` the functions that vary on the scale of the interval."""
        return cls(_core.Grid.for_tolerance(pair(interval, "interval"), tolerance, pair(exponents, "exponents")))

    @classmethod
    def de(cls, interval: ArrayLike, n: int, d: float = 1.57, exponents: ArrayLike = (1, 1)) -> Self:
        """The double-exponential grid of at most 2n + 1 nodes, for a strip of analyticity of half-width d."""
        return cls(_core.Grid.de(pair(interval, "interval"), n, d, pair(exponents, "exponents")))

    @classmethod
    def se(cls, interval: ArrayLike, n: int, d: float = 3.14, exponents: ArrayLike = (1, 1)) -> Self:
        """The single-exponential grid."""
        return cls(_core.Grid.se(pair(interval, "interval"), n, d, pair(exponents, "exponents")))

    def __len__(self) -> int:
        return len(self.nodes)

    def interpolate(self, values: ArrayLike, t: ArrayLike) -> Any:
        """The interpolant of `values`, which has a row for each node, at the times t."""
        times = reals(t, "t")
        basis = self._grid.basis(times.reshape(-1)).reshape(len(self), *times.shape)
        return np.tensordot(basis, _at_nodes(values, len(self)), axes=(0, 0))[()]

    def __repr__(self) -> str:
        return f"<Grid of {len(self)} nodes on [{self.interval[0]:g}, {self.interval[1]:g}]>"


class ConvolutionOperator:
    """Maps the values of g at a grid's nodes to those of p: `operator @ values`.

    SciPy's iterative solvers take it as a LinearOperator. Operators on one grid add, scale and compose.
    """

    __array_ufunc__ = None  # so that NumPy's numbers leave the product to __rmul__

    grid: Grid
    matrix: Values

    def __init__(self, grid: Grid, kernel: Kernel, weights: Literal["product", "stenger"] = "product") -> None:
        build = grid._grid.convolution if _native(kernel).is_real else grid._grid.complex_convolution
        self.grid = grid
        self.matrix = build(kernel._kernel, weights).T

    @classmethod
    def _of(cls, grid: Grid, matrix: Values) -> Self:
        operator = object.__new__(cls)
        operator.grid, operator.matrix = grid, matrix
        return operator

    @classmethod
    def identity(cls, grid: Grid) -> Self:
        return cls._of(grid, np.eye(len(grid)))

    @property
    def shape(self) -> tuple[int, int]:
        return len(self.grid), len(self.grid)

    @property
    def dtype(self) -> np.dtype[Any]:
        return self.matrix.dtype

    @property
    def T(self) -> Self:
        return self._of(self.grid, self.matrix.T)

    def matvec(self, values: ArrayLike) -> Values:
        return self.matrix @ _at_nodes(values, len(self.grid))

    def rmatvec(self, values: ArrayLike) -> Values:
        """Applies the conjugate transpose."""
        return self.matrix.conj().T @ _at_nodes(values, len(self.grid))

    matmat = matvec
    rmatmat = rmatvec

    def __matmul__(self, other: "ArrayLike | ConvolutionOperator") -> Any:
        if not isinstance(other, ConvolutionOperator):
            return self.matvec(other)
        self.grid._grid.require_same(other.grid._grid)
        return self._of(self.grid, self.matrix @ other.matrix)

    def __add__(self, other: "ConvolutionOperator") -> Self:
        if not isinstance(other, ConvolutionOperator):
            return NotImplemented
        self.grid._grid.require_same(other.grid._grid)
        return self._of(self.grid, self.matrix + other.matrix)

    def __mul__(self, factor: complex) -> Self:
        if not isinstance(factor, int | float | complex | np.number):
            return NotImplemented
        return self._of(self.grid, factor * self.matrix)

    __rmul__ = __mul__

    def __neg__(self) -> Self:
        return self * -1

    def __sub__(self, other: "ConvolutionOperator") -> Self:
        return self + -other

    def __array__(self, dtype: DTypeLike | None = None, copy: bool | None = None) -> Values:
        return self.matrix.astype(dtype or self.dtype, copy=bool(copy))

    def __repr__(self) -> str:
        return f"<ConvolutionOperator of {self.dtype} on {self.grid!r}>"


class Step(NamedTuple):
    """At the step's nodes, the convolution is `past + weights @ g`."""

    nodes: Reals
    """As fractions of the step."""
    weights: Values
    past: Values
    """Of shape (nodes,), or (nodes, columns) if `columns` was given."""


class RunningConvolution:
    """The convolution from time 0 step by step, for codes that own their time loop. No step costs more than the first.

    On each step g is a polynomial of this `degree`, from 0 to 23. `horizon` is the latest time that will be reached,
    and `tolerance` that of the compressed past. `columns` functions g may share the kernel.
    """

    def __init__(
        self,
        kernel: Kernel,
        *,
        horizon: float,
        columns: int | None = None,
        tolerance: float = 1e-10,
        degree: int = 1,
        dtype: DTypeLike = float,
    ) -> None:
        if columns is not None and columns < 1:
            raise ValueError(f"columns is {columns}, but must be 1 or more")
        is_complex = np.dtype(dtype).kind == "c" or not _native(kernel).is_real
        make = _core.ComplexRunning if is_complex else _core.Running
        self._state = make(_native(kernel), columns or 1, horizon, tolerance, degree)
        self._columns = columns
        self._shape: tuple[int, ...] | None = None  # of the prepared step's values
        self.dtype = np.dtype(complex if is_complex else float)

    @property
    def time(self) -> float:
        """The end of the last step that was appended."""
        return self._state.time

    def prepare(self, step: float | Grid) -> Step:
        """The next step, of this length or on this grid's nodes. It replaces one that was not appended."""
        state = self._state
        nodes, weights, past = state.prepare_grid(step._grid) if isinstance(step, Grid) else state.prepare(step)
        past = past[0] if self._columns is None else past.T
        self._shape = past.shape
        return Step(nodes, weights.T, past)

    def append(self, values: ArrayLike) -> None:
        """Takes in g at the nodes of the prepared step, in the shape of its `past`, and moves on to its end."""
        array = np.atleast_1d(numbers(values, "values"))
        if self._shape and array.shape not in (self._shape, tuple(size for size in self._shape if size > 1)):
            raise ValueError(f"values has the shape {array.shape}, but must have {self._shape}")
        if np.iscomplexobj(array) and self.dtype.kind != "c":
            raise TypeError("values is complex: make the RunningConvolution with dtype=complex")
        self._state.append(np.ascontiguousarray(array.T, dtype=self.dtype))
        self._shape = None

    def copy(self) -> Self:
        """An independent copy, to which a later step can be rolled back."""
        twin = object.__new__(type(self))
        twin.__dict__.update(self.__dict__, _state=self._state.copy())
        return twin

    __copy__ = copy

    def __deepcopy__(self, memo: object) -> Self:
        return self.copy()

    def __repr__(self) -> str:
        return f"<RunningConvolution at t = {self.time:g}, with {self._state.size} numbers for its past>"
