"""solve_fde beside pycaputo with the same Python function, and what Python adds to the solve of a model.

pycaputo gets the fewest steps that reach the target, to within 5%, and its error is measured at those only.
"""

import functools
import itertools
import math
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from pycaputo.controller import make_fixed_controller, make_graded_controller
from pycaputo.derivatives import CaputoDerivative
from pycaputo.events import StepCompleted
from pycaputo.fode import caputo
from pycaputo.stepping import evolve

import sincconv

TARGET = 1e-6
MOST_SECONDS = 5  # for one run of pycaputo
USUAL = [("PECE", 1.0)]  # a method, and the grading of its steps
ALL = list(itertools.product(("PECE3", "ExplicitTrapezoidal", "PECE"), (2, 1.5, 3, 1)))
PROBLEMS = Path(__file__).parents[2] / "problems"


class Case(NamedTuple):
    fun: Callable[[Any, Any], Any]
    end: float
    y0: list[float]
    order: float


def diethelm_ford_freed(t: Any, y: Any) -> Any:
    g = math.gamma
    forcing = 40320 / g(8.5) * t**7.5 - 3 * g(5.25) / g(4.75) * t**3.75 + 2.25 * g(1.5) + (1.5 * t**0.25 - t**4) ** 3
    return forcing - np.abs(y) ** 1.5


def brusselator(t: Any, y: Any) -> Any:
    flow = y[0] ** 2 * y[1]
    return np.array([1 - 4 * y[0] + flow, 3 * y[0] - flow])


CASES = {
    "relaxation": Case(lambda t, y: -y, 1, [1], 0.5),
    "diethelm-ford-freed": Case(diethelm_ford_freed, 1, [0], 0.5),
    "brusselator": Case(brusselator, 5, [1.2, 2.8], 0.8),
}


def seconds_of(work: Callable[[], object], repeats: int) -> float:
    best = math.inf
    for _ in range(repeats):
        start = time.thread_time()
        work()
        best = min(best, time.thread_time() - start)
    return best


def error_of(t: Any, y: Any, reference: sincconv.Solution) -> float:
    true = reference(np.minimum(t, reference.time_reached))
    return float(np.max(np.abs(y - true).max(axis=1) / np.abs(true).max(axis=1)))


def run_pycaputo(case: Case, method: str, grading: float, steps: int) -> tuple[Any, Any]:
    control = (
        make_fixed_controller(case.end / steps, tfinal=case.end)
        if grading == 1
        else make_graded_controller(0, case.end, steps, r=grading)
    )
    more = {"PECE": {"corrector_iterations": 1}, "PECE3": {"corrector_iterations": 3}, "ExplicitTrapezoidal": {}}
    stepper = getattr(caputo, method.rstrip("3"))(
        ds=(CaputoDerivative(case.order),) * len(case.y0),
        control=control,
        source=case.fun,
        y0=(np.array(case.y0, dtype=float),),
        **more[method],
    )
    first = case.end / steps**grading
    done = [(event.t, event.y) for event in evolve(stepper, dtinit=first) if isinstance(event, StepCompleted)]
    assert math.isclose(done[-1][0], case.end, rel_tol=0.01)
    return np.array([t for t, _ in done]), np.array([y for _, y in done]).T


def fewest_steps(run: Callable[[int], tuple[Any, Any]], reference: sincconv.Solution, most_seconds: float) -> int:
    """0 if they would take longer than that."""
    too_few, enough, steps = 0, 0, 100
    while not enough or enough > 1.05 * too_few:
        start = time.thread_time()
        t, y = run(steps)
        seconds = time.thread_time() - start
        error = error_of(t, y, reference)
        ratio = math.sqrt(error / TARGET)  # no method is of an order above 2
        if error <= TARGET:
            enough = steps
        elif enough or seconds * ratio < most_seconds:
            too_few = steps
        else:
            return 0
        steps = (too_few + enough) // 2 if enough else math.ceil(steps * min(max(ratio, 1.04), 8))
    return enough


def best_of_pycaputo(case: Case, reference: sincconv.Solution, settings: list[tuple[str, float]]) -> tuple[float, str]:
    best = (math.inf, "")
    for method, grading in settings:
        run = functools.partial(run_pycaputo, case, method, grading)
        if steps := fewest_steps(run, reference, min(1.5 * best[0], MOST_SECONDS)):
            seconds = seconds_of(functools.partial(run, steps), 3)
            best = min(best, (seconds, f"{method}, {steps} steps, grading {grading}"))
    return best


def best_of_sincconv(case: Case, reference: sincconv.Solution, vectorized: bool) -> float:
    """At the tolerance that a user would name, with the error estimate and 201 output times."""
    solve = functools.partial(
        sincconv.solve_fde, case.fun, (0, case.end), case.y0, case.order, vectorized=vectorized, tolerance=TARGET
    )
    t = case.end * np.linspace(0, 1, 1001) ** 3
    assert error_of(t, solve()(t), reference) <= TARGET
    return seconds_of(solve, 20)


def compare() -> None:
    print("\n<!-- table: pycaputo -->")
    print("| Error 1e-6, ms | `solve_fde` | vectorized | pycaputo, even steps | pycaputo, tuned | Its tuned setting |")
    print("| --- | --: | --: | --: | --: | --- |")
    for name, case in CASES.items():
        reference = sincconv.solve_fde(case.fun, (0, case.end), case.y0, case.order, tolerance=1e-11)
        plain, vectorized = (best_of_sincconv(case, reference, choice) for choice in (False, True))
        usual, _ = best_of_pycaputo(case, reference, USUAL)
        tuned, setting = best_of_pycaputo(case, reference, ALL)
        theirs = [f"{1e3 * took:.0f} ({took / plain:.0f}×)" if took < math.inf else "–" for took in (usual, tuned)]
        print(f"| {name} | {1e3 * plain:.2f} | {1e3 * vectorized:.2f} | {' | '.join(theirs)} | {setting} |")


def overhead() -> None:
    print("\n<!-- table: python -->\n| `Model.solve` | Solver, µs | Added by Python, µs |\n| --- | --: | --: |")
    for name in ("relaxation", "brusselator"):
        model = sincconv.load(PROBLEMS / f"{name}.yaml")
        runs = []
        for _ in range(300):
            start = time.perf_counter()
            inside = model.solve([1.0], tolerance=1e-10).stats["seconds"]
            runs.append((inside, time.perf_counter() - start - inside))
        solver, added = 1e6 * np.median(runs, axis=0)
        print(f"| {name} | {solver:.0f} | {added:.0f} |")


if __name__ == "__main__":
    compare()
    overhead()
