import multiprocessing
import os
import pickle
import signal
from collections.abc import Callable
from concurrent.futures import Future, ProcessPoolExecutor, ThreadPoolExecutor
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose, assert_array_equal
from scipy.special import erfcx

import sincconv
from sincconv import Model, SweepResult

RATES = np.linspace(0.5, 4, 8)
T = np.array([0.25, 1])


def assert_same(a: SweepResult, b: SweepResult) -> None:
    for name in ("t", "y", "status", "message", "error_estimate"):
        assert_array_equal(getattr(a, name), getattr(b, name))
    assert_array_equal(a.partial().y, b.partial().y)


def test_a_sweep_has_a_member_for_each_row(relaxation: Model) -> None:
    with pytest.warns(sincconv.InputWarning, match="'patient' is no parameter"):
        r = relaxation.sweep(pd.DataFrame({"patient": list("abcdefgh"), "lambda": RATES}), T)
    assert_allclose(r["y"], erfcx(np.outer(RATES, np.sqrt(T))), rtol=0, atol=1e-10)
    assert_same(r, pickle.loads(pickle.dumps(relaxation.sweep({"lambda": RATES, "alpha": 0.5}, T, threads=1))))
    frame = r.to_pandas()
    assert list(frame.columns) == ["lambda", "t", "y", "status", "error_estimate"]
    assert frame.iloc[3].tolist()[:4] == [1, 1, r["y"][1, 1], "converged"]
    assert repr(r) == "<SweepResult of 8 members over lambda: y at 2 times; 8 converged>"
    with pytest.raises(ValueError, match="did you mean 'lambda'"):
        relaxation.sweep({"lamda": RATES})
    with pytest.raises(ValueError, match="one value for each member"):
        relaxation.sweep({"lambda": RATES, "alpha": T})


def test_a_failed_member_is_marked(blow_up: Model) -> None:
    members = {"k": [1, 0.25, np.nan]}
    r = blow_up.sweep(members, [0.5, 2])
    assert r.status.tolist() == ["blow_up", "converged", "invalid_input"]
    assert_allclose(r["y"], [[np.nan] * 2, [8 / 7, 2], [np.nan] * 2], rtol=1e-9)
    assert_allclose(r.partial()["y"][0], [2, np.nan], rtol=1e-6)
    with ThreadPoolExecutor(2) as pool:
        assert_same(r, blow_up.sweep(members, [0.5, 2], executor=pool))


def test_members_may_differ_in_their_times_and_be_complex_in_part() -> None:
    model = Model(interval=(0, "end"), unknowns=["y"], parameters={"end": 1, "k": 1}, equations=["y = k*t"])
    members = {"end": [1, 2], "k": [3, 1j]}
    r = model.sweep(members)
    assert_allclose(r["y"], r.t * [[3], [1j]], rtol=0, atol=1e-9)
    assert r.t[:, -1].tolist() == [1, 2]
    with ThreadPoolExecutor(2) as pool:
        assert_same(r, model.sweep(members, executor=pool))


def test_processes_get_the_model_with_its_table() -> None:
    model = Model(
        interval=(0, 1), unknowns=["y"], parameters={"k": 1}, data={"u": ([0, 1], [0, 2])}, equations=["y = k*I(u, 1)"]
    )
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        r = model.sweep({"k": RATES}, T, executor=pool, chunksize=3)
    assert_allclose(r["y"], np.outer(RATES, T**2), rtol=1e-9)


class Losing:
    """Loses the chunks with these numbers."""

    def __init__(self, *lost: int) -> None:
        self.lost = lost
        self.count = 0

    def submit(self, function: Callable[[], Any]) -> Future[Any]:
        future: Future[Any] = Future()
        if self.count in self.lost:
            future.set_exception(OSError("no worker"))
        else:
            future.set_result(function())
        self.count += 1
        return future


def test_a_lost_chunk_is_marked(relaxation: Model) -> None:
    with pytest.warns(RuntimeWarning, match="lost 1 of 3 chunks"):
        r = relaxation.sweep({"lambda": RATES}, T, executor=Losing(1), chunksize=3)
    assert r.status.tolist() == ["converged"] * 3 + ["lost"] * 3 + ["converged"] * 2
    assert_array_equal(np.isnan(r["y"]).all(axis=1), ~r.success)
    with pytest.raises(OSError, match="no worker"):
        relaxation.sweep({"lambda": RATES}, T, executor=Losing(0), chunksize=8)


@pytest.mark.filterwarnings("ignore:::distributed", "ignore::ResourceWarning")
def test_a_dask_cluster_outlives_a_worker_that_is_killed_midway(relaxation: Model, tmp_path: Path) -> None:
    from distributed import Client, LocalCluster

    mark = tmp_path / "killed"

    def die_once(work: Callable[[], Any]) -> Any:
        if not mark.exists():
            mark.touch()
            os.kill(os.getpid(), signal.SIGKILL)
        return work()

    class Killing:
        count = 0

        def submit(self, work: Callable[[], Any]) -> Any:
            self.count += 1
            return client.submit(die_once, work) if self.count == 4 else client.submit(work)

    members = {"lambda": np.linspace(0.5, 4, 64)}
    loopback = {
        "host": "127.0.0.1",
        "dashboard_address": None,
        "scheduler_kwargs": {"dashboard_address": "127.0.0.1:0"},
    }
    with LocalCluster(n_workers=2, threads_per_worker=1, **loopback) as cluster, Client(cluster) as client:
        killed = relaxation.sweep(members, T, executor=Killing(), chunksize=8)
        plain = relaxation.sweep(members, T, executor=client)
        fit = relaxation.fit({"lambda": (0.1, 9)}, {"y": (T, erfcx(3 * np.sqrt(T)))}, starts=4, executor=client)
    assert_allclose(fit["lambda"], 3, rtol=1e-7)
    assert mark.exists()
    assert killed.success.all()
    assert_same(killed, relaxation.sweep(members, T))
    assert_same(killed, plain)
