from pathlib import Path

import pytest

import sincconv

TOP = Path(__file__).parents[2]


@pytest.fixture
def relaxation() -> sincconv.Model:
    """D(y, alpha) = -lambda*y on [0, 1]. For alpha = 1/2, y = erfcx(lambda*sqrt(t))."""
    return sincconv.load(TOP / "problems/relaxation.yaml")


@pytest.fixture
def blow_up() -> sincconv.Model:
    """y = 1/(1 - k*t)."""
    return sincconv.Model(
        interval=(0, 2), unknowns=["y"], parameters={"k": 1}, equations=["y' = k*y^2"], initial={"y": 1}
    )
