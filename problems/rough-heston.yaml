# The fractional Riccati equation behind option prices under rough volatility with Hurst exponent H.
# log_phi is the logarithm of the characteristic function of the log-price, at frequency z and maturity t.
name: Rough Heston characteristic function
interval: [0, 1]
unknowns: [h]
parameters: {H: 0.1, kappa: 0.3, theta: 0.04, v0: 0.04, sigma: 0.4, rho: -0.7, z: 10}
equations:
  - D(h, H + 0.5) = -z*(z + i)/2 + (i*rho*sigma*z - kappa)*h + sigma^2*h^2/2
initial: {h: 0}
outputs:
  log_phi: kappa*theta*I(h, 1) + v0*I(h, 0.5 - H)
