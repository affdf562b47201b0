# Bias against gate error, with and without mitigation.
#   fourier-moments sweep sweep-noise.yaml --threads 1
# Without --threads, a sweep takes all cores.
version: 1
title: Bias against gate error
hamiltonian: { model: triton }
excitation: { terms: "1 [Z0]" }
target:
  window: [0, 12]
  resolution: 4
  points: 49
  budget: { period: 0.01, truncation: 0.01, evolution: 0.04, shots: 0.02 }
plan: { energyMoments: 4 }
evolution: { order: 2, ordering: grouped, control: controlled } # the same circuits at every point
sweep:
  axes:
    noise.twoQubit.depolarizing: { from: 1e-5, to: 1e-3, count: 3, spacing: log }
    mitigation: [[], [zero-noise-extrapolation], [echo-verification]]
  plot: [bias, shots]
