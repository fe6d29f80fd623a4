"""A population of patients: how widely does the amount of a drug vary after a course of doses?

The drug is infused for one day in five. Deep tissue traps it and releases it by a power law.
"""

import numpy as np

import sincconv

model = sincconv.Model(
    interval=(0, 20),
    unknowns=["blood", "tissue"],
    parameters={"a": 0.6, "k10": 1.5, "k12": 3, "k21": 0.5},
    define={"infusion": "100*step(1 - mod(t, 5))", "release": "k21*RL(tissue, 1 - a)"},
    equations=["blood' = infusion - (k10 + k12)*blood + release", "tissue' = k12*blood - release"],
    initial={"blood": 0, "tissue": 0},
    outputs={"eliminated": "k10*I(blood, 1)"},
)

random = np.random.default_rng(1)
count = 100
patients = {
    "a": random.uniform(0.5, 0.7, count),
    "k10": random.lognormal(np.log(1.5), 0.3, count),
    "k21": random.lognormal(np.log(0.5), 0.3, count),
}

# This uses every core. For a cluster, add executor=client.
days = [1, 5, 16, 20]
result = model.sweep(patients, t_eval=days, tolerance=1e-6)
assert result.success.all()

print("day    5%  median    95%")
for day, (low, median, high) in zip(days, np.percentile(result["blood"], [5, 50, 95], axis=0).T, strict=True):
    print(f"{day:3} {low:5.1f} {median:7.1f} {high:6.1f}")

# Every patient must account for all that was given.
total = result["blood"] + result["tissue"] + result["eliminated"]
assert np.allclose(total, [100, 100, 400, 400], rtol=0, atol=1e-3)
