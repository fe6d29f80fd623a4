import pickle
import subprocess
import sys
from fractions import Fraction
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.special import erfcx

import sincconv
from sincconv import Model

T = np.array([0, 0.5, 2])
U = 2 * T


def integrator(table: Any) -> Model:
    return Model(interval=(0, 2), unknowns="y", data={"u": table}, equations="y' = u", initial={"y": 0})


def test_a_solve_meets_its_tolerance_at_and_between_the_output_times(relaxation: Model) -> None:
    s = relaxation.solve([1, 0.25], parameters={"lambda": np.float32(2)}, tolerance=1e-11)
    assert (s.success, s.status, s.columns, s.y.shape) == (True, "converged", ("y",), (1, 2))
    assert s.error_estimate < 1e-11
    assert_allclose(s["y"], erfcx([2, 1]), rtol=0, atol=1e-11)
    t = np.array([[0.1, 0.2], [0.3, 0.4]])
    assert_allclose(s(t), [erfcx(2 * np.sqrt(t))], rtol=0, atol=1e-11)
    assert s(0.5).shape == (1,)
    assert s.to_pandas().loc[0.25, "y"] == s["y"][1]
    assert repr(s).startswith("<Solution converged: y at 2 times from 0.25 to 1; estimated error")
    assert repr(relaxation) == "<Model 'Fractional relaxation': y on [0, 1]; alpha=0.5, lambda=1>"
    assert len(relaxation.solve().t) == 201


def test_keywords_may_hold_any_names_and_numbers() -> None:
    parameters = pd.Series({"α": np.float32(0.5), "null": np.int64(2)})
    model = Model(
        interval=np.array([0, 1]),
        unknowns=("ψ",),
        parameters=parameters,
        equations="D(ψ, α) = −null·ψ",
        initial={"ψ": 1},
    )
    assert_allclose(model.solve(1)["ψ"], erfcx(2), rtol=0, atol=1e-10)


def test_a_complex_parameter_gives_complex_columns(relaxation: Model) -> None:
    model = relaxation.replace(parameters={"lambda": 1 - 2j})
    assert model.parameters == {"alpha": 0.5, "lambda": 1 - 2j}
    s = model.solve([1])
    assert s.columns == ("y",)
    assert_allclose([s["y"], s(1)], erfcx(1 - 2j), rtol=0, atol=1e-10)


def test_a_complex_number_is_refused_where_i_means_something_else() -> None:
    keys = {"interval": (0, 1), "unknowns": ["y"], "equations": ["y = k*i"]}
    with pytest.raises(ValueError, match="the name i"):
        Model(**keys, parameters={"i": 2, "k": 1j})
    with pytest.raises(ValueError, match="the name i"):
        Model(**keys, parameters={"i": 2, "k": 1}).solve(parameters={"k": 1j})


def test_the_values_of_a_failed_solve_must_be_asked_for(blow_up: Model) -> None:
    s = blow_up.solve([0.5, 1.5])
    assert (s.success, s.status) == (False, "blow_up")
    for read in (lambda: s.y, lambda: s["y"], lambda: s(0.5), s.to_pandas):
        with pytest.raises(sincconv.SolveError, match="partial"):
            read()
    assert_allclose([s.partial()["y"], s.partial()(0.5)], [[2], [2]], rtol=1e-6)


def test_bad_input_is_a_value_error_that_shows_its_place(relaxation: Model) -> None:
    with pytest.raises(ValueError, match="unknown name 'lamda'") as caught:
        Model(interval=(0, 1), unknowns=["y"], parameters={"lambda": 1}, equations=["y = lamda*t"])
    line, caret = str(caught.value).splitlines()[1:3]
    assert caret.index("^") == line.index("lamda")
    wrong: list[tuple[dict[str, Any], str]] = [
        ({"t_eval": [2]}, "t_eval holds 2"),
        ({"t_eval": [np.nan]}, "t_eval holds nan"),
        ({"t_eval": [[0, 1]]}, "one dimension"),
        ({"t_eval": np.ma.array([0, 1], mask=[False, True])}, "masked"),
        ({"t_eval": [0.5j]}, "real"),
        ({"t_eval": ["0.5"]}, "numbers"),
        ({"tolerance": -1}, "tolerance is '-1'"),
        ({"rtol": 1e-3}, "rtol is not an option"),
        ({"parameters": {"alfa": 1}}, "has no parameter 'alfa'"),
        ({"parameters": {"alpha": [1, 2]}}, "sweep"),
        ({"parameters": pd.Series({"alpha": np.nan})}, "alpha is nan"),
        ({"data": {"u": (T, U)}}, "no table 'u'"),
    ]
    for keywords, advice in wrong:
        with pytest.raises((ValueError, TypeError), match=advice):
            relaxation.solve(**keywords)
    with pytest.raises(ValueError, match="must be in"):
        relaxation.solve()(2)


def test_a_warning_points_at_the_caller() -> None:
    with pytest.warns(sincconv.InputWarning, match="history") as caught:
        model = Model(interval=(0, 1), unknowns=["y"], equations=["y' = -y"], initial={"y": 1}, history={"y": 1})
    assert [warning.filename for warning in caught] == [__file__]
    assert len(model.warnings) == 1
    assert model.solve(parameters={}).success


STAMPS = pd.Timestamp("2024-01-31", tz="Europe/Paris") + pd.to_timedelta(T, unit="h")


@pytest.mark.parametrize(
    "table",
    [
        (T, U),
        ([0, Fraction(1, 2), 2], np.array([0, 1, 4], dtype=np.uint8)),
        (T.astype(">f4"), np.repeat(U, 2)[::2]),
        (T.astype(np.longdouble), U[::-1].copy()[::-1]),
        np.column_stack([T, U]),
        [T, U],
        pd.Series(U, index=T),
        pd.DataFrame({"seconds": T, "load": U}),
        pd.DataFrame({"row": [1, 2, 3], "u": U, "Time": T}),
        {"table": pd.DataFrame({"a": U, "b": STAMPS, "c": T}), "time": "b", "column": "a", "time_unit": "hour"},
    ],
)
def test_tables_come_in_any_layout_and_type(table: Any) -> None:
    model = integrator(table)
    assert_allclose(model.solve(model.times_of("u"))["y"], T**2, rtol=0, atol=4e-10)
    assert_allclose(integrator((T, T)).solve(T, data={"u": table})["y"], T**2, rtol=0, atol=4e-10)


@pytest.mark.parametrize(
    ("table", "advice"),
    [
        (pd.Series(U), "seems to number its rows"),
        (pd.DataFrame({"a": T, "b": T, "c": U}), "which of"),
        (pd.DataFrame({"a": T, "b": U}, index=T), "its index"),
        ([[0, 2], [0, 4]], "as a tuple"),
        ((T, U[:2]), "3 times, but 2 values"),
        ((T, 1j * U), "real"),
        ((T, [0, np.nan, 1]), "finite"),
        (np.sin, "is a function"),
    ],
)
def test_a_doubtful_table_is_refused(table: Any, advice: str) -> None:
    with pytest.raises((ValueError, TypeError), match=advice):
        integrator(table)


def test_a_table_keeps_its_other_keys() -> None:
    assert_allclose(integrator({"table": (T, U), "interpolation": "hold"}).solve(2)["y"], 1.5)


def test_events_are_listed_and_a_stop_ends_the_results() -> None:
    events = [{"at": [1, 2], "set": {"y": "y + 1"}}, {"when": "y > 4.5", "stop": True}]
    s = Model(interval=(0, 9), unknowns=["y"], equations=["y' = 1"], initial={"y": 0}, events=events).solve([1.5, 3])
    assert s.success
    assert_allclose([*s.events, s.time_reached, *s["y"]], [1, 2, 2.5, 2.5, 2.5], rtol=1e-9)
    assert s.event_indices == [0, 0, 1]


def test_models_and_solutions_pickle_with_their_tables(tmp_path: Path) -> None:
    (tmp_path / "u.csv").write_text("t,u\n0,0\n0.5,1\n2,4\n")
    (tmp_path / "p.yaml").write_text(
        "interval: [0, 2]\nunknowns: [y]\nparameters: {k: 1}\ndata: {u: {table: u.csv}}\n"
        "equations: [y' = k*u]\ninitial: {y: 0}\n"
    )
    model = sincconv.load(tmp_path / "p.yaml", parameters={"k": 3})
    saved = pickle.dumps((model, model.solve(T, parameters={"k": 5})))
    for file in tmp_path.iterdir():
        file.unlink()
    twin, s = pickle.loads(saved)
    assert_array_equal(twin.solve().y, model.solve().y)
    assert_allclose([s["y"][2], s(1)[0]], [20, 5], rtol=1e-9)


def test_a_table_keeps_its_jumps_and_its_continuation_in_a_pickle() -> None:
    model = integrator({"table": ([0.5, 1, 1, 1.5], [1, 1, 3, 3]), "outside": "zero"})
    assert_allclose(pickle.loads(pickle.dumps(model)).solve([1, 2])["y"], [0.5, 2], rtol=1e-9)


def test_a_plot_shows_the_columns_asked_for(relaxation: Model) -> None:
    from matplotlib.figure import Figure

    s = relaxation.solve([1, 0.5], parameters={"lambda": 1j})
    ax = s.plot(log="x", ax=Figure().subplots())
    assert [line.get_label() for line in ax.lines] == ["y.re", "y.im"]
    assert_array_equal(ax.lines[1].get_ydata(), s["y"].imag[::-1])
    assert ax.get_xscale() == "log"


ENDLESS = """
import os, signal, threading, sincconv
model = sincconv.Model(interval=(0, 1e8), unknowns=["y"], parameters={"k": 1}, equations=["y'' = -k*y"],
                       initial={"y": 1, "y'": 0}, solver={"max_panels": 10**9, "tolerance": 1e-4})
observe = {"y": ([1, 1e8], [0, 0])}
for work in (model.solve, lambda: model.sweep({"k": [1, 2, 3]}), lambda: model.fit("k", observe)):
    threading.Timer(0.05, os.kill, (os.getpid(), signal.SIGINT)).start()  # which needs the GIL
    try:
        work()
    except KeyboardInterrupt:
        print("interrupted")
"""


def test_long_work_frees_the_gil_and_ends_on_ctrl_c() -> None:
    script = "import signal; signal.signal(signal.SIGINT, signal.default_int_handler)" + ENDLESS
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, timeout=60, check=False)
    assert (done.stdout, done.stderr) == ("interrupted\n" * 3, "")
