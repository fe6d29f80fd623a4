"""The smile of implied volatility under the rough Heston model.

The characteristic function of the log-price solves a fractional Riccati equation (El Euch and Rosenbaum, 2019). One
sweep solves it at each frequency of Lewis's integral for the price of a call. The spot is 1, and interest is 0.
"""

import math

import numpy as np
from numpy.typing import NDArray

import sincconv

MATURITY = 0.5
model = sincconv.Model(
    interval=(0, MATURITY),
    unknowns=["h"],
    parameters={"H": 0.1, "kappa": 0.3, "theta": 0.04, "v0": 0.04, "sigma": 0.4, "rho": -0.7, "u": 1},
    define={"z": "u - i/2"},
    equations=["D(h, H + 0.5) = -z*(z + i)/2 + (i*rho*sigma*z - kappa)*h + sigma^2*h^2/2"],
    initial={"h": 0},
    outputs={"log_phi": "kappa*theta*I(h, 1) + v0*I(h, 0.5 - H)"},
)

# Gauss's rule on pieces that widen as the integrand flattens.
nodes, weights = np.polynomial.legendre.leggauss(16)
edges = np.array([0, 1, 4, 16, 48, 100, 160, 240])
half = np.diff(edges)[:, None] / 2
u, du = (edges[:-1, None] + half * (nodes + 1)).ravel(), (half * weights).ravel()


def call_prices(strikes: NDArray[np.float64], **parameters: float) -> NDArray[np.float64]:
    result = model.sweep({"u": u}, t_eval=MATURITY, parameters=parameters, tolerance=1e-8)
    assert result.success.all()
    phi = np.exp(result["log_phi"][:, 0])
    integral = (np.exp(-1j * np.outer(np.log(strikes), u)) * phi).real @ (du / (u**2 + 0.25))
    return np.asarray(1 - np.sqrt(strikes) * integral / np.pi)


def implied_volatility(price: float, strike: float) -> float:
    """Inverts Black's formula by bisection."""
    low, high = 0.01, 2.0
    for _ in range(40):
        middle = (low + high) / 2
        spread = middle * math.sqrt(MATURITY)
        d = spread / 2 - math.log(strike) / spread
        black = (math.erfc(-d / math.sqrt(2)) - strike * math.erfc((spread - d) / math.sqrt(2))) / 2
        low, high = (middle, high) if black < price else (low, middle)
    return low


strikes = np.linspace(0.8, 1.2, 9)
print("strike  price    volatility")
for strike, price in zip(strikes, call_prices(strikes), strict=True):
    print(f"{strike:6.2f}  {price:.5f}  {implied_volatility(price, strike):.4f}")

# With a constant variance of 0.04 the smile must be flat at 0.2.
for strike, price in zip(strikes, call_prices(strikes, sigma=0), strict=True):
    assert abs(implied_volatility(price, strike) - 0.2) < 1e-6
