"""Arrays as the extension takes them: contiguous doubles, with nothing lost in silence."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Reals = NDArray[np.float64]
Values = NDArray[Any]  # of float64 or complex128


def numbers(given: object, name: str) -> Values:
    """The same shape, as float64 or complex128."""
    if isinstance(given, np.ma.MaskedArray) and np.ma.is_masked(given):
        raise ValueError(f"{name} has masked values: fill or remove them")
    try:
        array = np.asarray(given)
    except ValueError as error:
        raise ValueError(f"{name} must be an array of numbers: {error}") from None
    if array.dtype.kind == "O" and not any(isinstance(item, str) for item in array.flat):
        try:  # astype would turn None into NaN
            values = np.array([complex(item) for item in array.flat]).reshape(array.shape)
        except (TypeError, ValueError) as error:
            raise TypeError(f"{name} must hold numbers: {error}") from None
        array = values if any(np.iscomplexobj(item) for item in array.flat) else values.real
    if array.dtype.kind not in "biufc":
        raise TypeError(f"{name} must hold numbers, not {array.dtype}")
    array = np.asarray(array, dtype=np.complex128 if array.dtype.kind == "c" else np.float64, order="C")
    return array if array.flags.aligned else array.copy()


def reals(given: object, name: str) -> Reals:
    array = numbers(given, name)
    if array.dtype.kind == "c":
        raise TypeError(f"{name} must be real, not complex")
    return array


def vector(given: object, name: str) -> Reals:
    """A single number counts as a vector of one."""
    array = reals(given, name)
    if array.ndim > 1:
        raise ValueError(f"{name} has the shape {array.shape}, but must have one dimension")
    return array.reshape(-1)


def pair(given: object, name: str) -> tuple[float, float]:
    array = reals(given, name)
    if array.shape != (2,):
        raise ValueError(f"{name} must be two numbers")
    return float(array[0]), float(array[1])
