# The triton on a plan that a device could run, with noise and mitigation.
#   fourier-moments run noisy-triton.yaml
version: 1
title: Triton at 0.1% two-qubit depolarizing
hamiltonian: { model: triton }
excitation: { terms: "1 [Z0]" }
target:
  window: [0, 12]
  resolution: 4
  budget: { period: 0.01, truncation: 0.01, evolution: 0.04, shots: 0.02 }
plan: { energyMoments: 4 }
noise:
  twoQubit: { depolarizing: 0.001 }
  findLargestScale: true # how much noise the target can take
mitigation: [echo-verification]
