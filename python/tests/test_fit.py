import pickle
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose
from scipy.special import erfcx
from scipy.stats import linregress

import sincconv
from sincconv import Model

T = np.linspace(0.05, 1, 12)
NOISY = 1 + 2 * T + 0.1 * np.sin(40 * T)
LINE = Model(interval=(0, 1), unknowns=["y"], parameters={"a": 0.5, "b": 1}, equations=["y' = b"], initial={"y": "a"})


def test_sensitivities_are_further_columns(relaxation: Model) -> None:
    x = 2 * np.sqrt(T)
    expected = np.sqrt(T) * (2 * x * erfcx(x) - 2 / np.sqrt(np.pi))
    s = relaxation.solve(T, parameters={"lambda": 2}, sensitivities=["alpha", "lambda"])
    assert s.columns == ("y", "dy/dalpha", "dy/dlambda")
    assert_allclose(s["dy/dlambda"], expected, rtol=0, atol=1e-10)
    model = pickle.loads(pickle.dumps(relaxation.with_sensitivities("lambda")))
    assert_allclose(model.sweep({"lambda": [1, 2]}, T)["dy/dlambda"][1], expected, rtol=0, atol=1e-10)


def test_a_fit_recovers_an_order_and_a_rate(relaxation: Model) -> None:
    observe = {"y": (T, erfcx(3 * np.sqrt(T)))}
    fit = relaxation.fit({"alpha": (0.1, 1), "lambda": (0, None)}, observe, parameters={"alpha": 0.8})
    assert fit.success
    assert_allclose([fit["alpha"], fit["lambda"]], [0.5, 3], rtol=1e-7)
    assert_allclose(pickle.loads(pickle.dumps(fit)).model.solve(T)["y"], observe["y"][1], rtol=1e-7)
    assert repr(fit).startswith("<FitResult converged: alpha = 0.5 ± ")


def test_a_line_has_the_errors_of_linear_regression() -> None:
    fit = LINE.fit(["a", "b"], {"y": pd.Series([*NOISY, np.nan], index=[*T, 0.5])})
    line = linregress(T, NOISY)
    expected = [[line.intercept, line.intercept_stderr], [line.slope, line.stderr]]
    assert_allclose(fit.to_pandas()[["value", "standard_error"]], expected, rtol=1e-7)
    assert_allclose(fit.residuals[0], line.intercept + line.slope * T - NOISY, rtol=0, atol=1e-8)
    assert (fit.degrees_of_freedom, fit.skipped) == (10, [1])
    assert LINE.fit(["a", "b"], pd.DataFrame({"time": T, "y": NOISY})).parameters == fit.parameters


def test_experiments_have_their_own_settings_tables_and_errors() -> None:
    model = Model(
        interval=(0, 1),
        unknowns=["y"],
        parameters={"k": 1, "gain": 1},
        data={"u": ([0, 1], [0, 1])},
        equations=["y = k*gain*u"],
    )
    first = {"match": "y", "table": ([1], [2]), "sigma": 1}
    frame = pd.DataFrame({"t": [1.0], "measured": [30], "error": [3]})
    second = {"match": "y", "table": frame, "sigma": "error", "set": {"gain": 2}, "data": {"u": ([0, 1], [0, 3])}}
    fit = model.fit("k", [first, second])
    assert_allclose([fit["k"], fit.standard_errors["k"]], [(2 + 4 * 5) / 5, 5**-0.5], rtol=1e-7)


def test_a_files_own_fit_pickles_with_its_observations(tmp_path: Path) -> None:
    (tmp_path / "y.csv").write_text("t,y\n0.5,2\n1,4\n")
    (tmp_path / "p.yaml").write_text(
        "interval: [0, 1]\nunknowns: [y]\nparameters: {k: 1}\nequations: [y = k*t]\n"
        "fit: {vary: [k], observe: [{match: y, table: y.csv}]}\n"
    )
    saved = pickle.dumps(sincconv.load(tmp_path / "p.yaml"))
    (tmp_path / "y.csv").unlink()
    assert_allclose(pickle.loads(saved).fit(parameters={"k": 2})["k"], 4, rtol=1e-8)


def test_starts_find_the_same_minima_on_an_executor() -> None:
    model = Model(interval=(0, 1), unknowns=["y"], parameters={"w": 2}, equations=["y = cos(w*t)"])
    keywords: dict[str, Any] = {"vary": {"w": (1, 20)}, "observe": {"y": (T, np.cos(15 * T))}, "starts": 12}
    with pytest.warns(RuntimeWarning, match="different minima"), ThreadPoolExecutor(2) as pool:
        here, there = model.fit(**keywords), model.fit(**keywords, executor=pool, chunksize=5)
    assert_allclose([here["w"], there["w"]], 15, rtol=1e-8)
    assert [minimum.starts for minimum in there.minima] == [minimum.starts for minimum in here.minima]
    assert there.message == here.message


def test_a_fit_that_fails_says_so(blow_up: Model) -> None:
    with pytest.warns(RuntimeWarning, match="cannot be solved"):
        fit = blow_up.fit("k", {"y": ([1, 2], [2, 3])})
    assert (fit.success, fit.status) == (False, "solve_failed")


@pytest.mark.parametrize(
    ("changes", "advice"),
    [
        ({"vary": {"a": 0.3}}, "must be \\(min, max\\)"),
        ({"vary": {"a": (1, 2)}}, "first guess"),
        ({"vary": ["c"]}, "'c'"),
        ({"vary": None}, "no 'fit'"),
        ({"observe": {"z": (T, T)}}, "no column 'z'"),
        ({"observe": {"y": (2 * T, T)}}, "outside the interval"),
        ({"observe": {"y": {"table": (T, T), "sigmas": 1}}}, "sigmas"),
        ({"observe": {"y": {"table": (T, T), "sigma": [1, 2]}}}, "one sigma or as many"),
        ({"observe": {"y": {"table": (T, -T), "residuals": "log"}}}, "positive"),
        ({"observe": pd.DataFrame({"t": T, "z": T})}, "none of the columns y"),
        ({"starts": 0}, "starts is 0"),
    ],
)
def test_misuse_is_named(changes: dict[str, Any], advice: str) -> None:
    usual: dict[str, Any] = {"vary": ["a"], "observe": {"y": (T, T)}}
    with pytest.raises(ValueError, match=advice):
        LINE.fit(**(usual | changes))
