interval: [1, 2]
unknowns: ψ
equations: >
  ψ′ = −i·abs(ψ)²·ψ
initial:
  ψ: 1
output: {times: [1.5]}
