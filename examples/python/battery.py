"""A battery: fit a circuit to a pulse test, then predict the voltage under a drive cycle.

The circuit is a resistor R0, and a resistor R1 beside a constant-phase element (Q, a). Units are SI. The pulse test is
made up here, from the circuit's known response to a step, with 0.2 mV of noise.
"""

import numpy as np

import sincconv

TRUE = {"R0": 0.02, "R1": 0.03, "Q": 400, "a": 0.75}


def step_response(t: np.ndarray) -> np.ndarray:
    """The drop in voltage under 1 A from t = 0."""
    decay = sincconv.mittag_leffler(-(np.maximum(t, 0) ** TRUE["a"]) / (TRUE["R1"] * TRUE["Q"]), TRUE["a"])
    return np.asarray(TRUE["R0"] * (t >= 0) + TRUE["R1"] * (1 - decay))


random = np.random.default_rng(1)
t = np.arange(0.5, 600, 2)
volts = 3.7 - 5 * (step_response(t) - step_response(t - 120)) + random.normal(0, 2e-4, len(t))

model = sincconv.Model(
    interval=(0, 600),
    unknowns=["v"],
    parameters={"R0": 0.01, "R1": 0.01, "Q": 1000, "a": 0.9},
    data={"current": {"table": ([0, 120, 600], [5, 0, 0]), "interpolation": "hold"}},
    equations=["Q*D(v, a) + v/R1 = current"],
    initial={"v": 0},
    outputs={"V": "3.7 - R0*current - v"},
)
fit = model.fit(vary={"R0": (0, None), "R1": (0, None), "Q": (0, None), "a": (0.3, 1)}, observe={"V": (t, volts)})
print(fit)
assert fit.success
assert all(abs(fit[name] - value) < 4 * fit.standard_errors[name] for name, value in TRUE.items())

# Ten minutes of driving, with a new current every 0.1 s.
times = np.linspace(0, 600, 6001)
amps = 2 + 4 * np.sin(times / 7) * np.sin(times / 45) + random.normal(0, 0.5, len(times))
drive = fit.model.solve(times[:-1] + 0.05, data={"current": (times, amps)}, tolerance=1e-6)
print(drive, f"The lowest voltage is {drive['V'].min():.3f} V.", sep="\n")

last = 3.7 - np.diff(amps[:-1], prepend=0) @ step_response(drive.t[-1] - times[:-1])
assert abs(drive["V"][-1] - last) < 2e-4
