"""Rheology: fit a fractional Zener solid to a measured stress, then predict its relaxation modulus.

The record is made up here, from the known response to a ramp in strain, with 0.5% of noise.
"""

import numpy as np

import sincconv

TRUE = {"G0": 2e4, "G1": 8e5, "tau": 0.5, "a": 0.6}  # Pa, Pa, s


def ramp_response(t: np.ndarray) -> np.ndarray:
    """The stress under a strain that rises at a rate of 1 from t = 0."""
    t = np.maximum(t, 0)
    decay = sincconv.mittag_leffler(-((t / TRUE["tau"]) ** TRUE["a"]), TRUE["a"], 2)
    return np.asarray(t * (TRUE["G0"] + TRUE["G1"] * decay))


# The strain rises to 1% in 0.1 s, and is then held.
t = np.geomspace(0.01, 100, 60)
stress = 0.1 * (ramp_response(t) - ramp_response(t - 0.1)) * np.random.default_rng(1).normal(1, 0.005, len(t))

model = sincconv.Model(
    interval=(0, 100),
    unknowns=["stress"],
    parameters={"G0": 1e4, "G1": 1e6, "tau": 1, "a": 0.5},
    data={"strain": ([0, 0.1, 100], [0, 0.01, 0.01])},
    equations=["stress + tau^a*D(stress, a) = G0*strain + (G0 + G1)*tau^a*D(strain, a)"],
    initial={"stress": 0},
)
fit = model.fit(
    vary={"G0": (0, None), "G1": (0, None), "tau": (0, None), "a": (0.05, 0.95)},
    observe={"stress": {"table": (t, stress), "residuals": "log"}},
    tolerance=1e-7,
)
print(fit)
assert fit.success
assert all(abs(fit[name] - value) < 4 * fit.standard_errors[name] for name, value in TRUE.items())

# The same solid under a quicker ramp, whose stress is close to the relaxation modulus times the strain.
quick = fit.model.solve([1, 10, 100], data={"strain": ([0, 1e-3, 100], [0, 0.01, 0.01])})
print("modulus at 1, 10 and 100 s, in Pa:", quick["stress"] / 0.01)
modulus = TRUE["G0"] + TRUE["G1"] * sincconv.mittag_leffler(-((quick.t / TRUE["tau"]) ** TRUE["a"]), TRUE["a"])
assert np.allclose(quick["stress"] / 0.01, modulus, rtol=0.01)
