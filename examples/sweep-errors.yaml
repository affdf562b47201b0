# The errors against shots and Trotter steps, with their slopes of -1/2 and -2.
#   fourier-moments sweep sweep-errors.yaml
version: 1
title: Error against shots and Trotter steps
hamiltonian: { model: triton }
excitation: { terms: "1 [Z0]" }
target: { window: [0, 20], resolution: 1.5 }
plan: { timeStep: 0.2, moments: 40 }
sweep:
  axes:
    shots: [10000, 100000, 1000000, 10000000]
    evolution.steps: [2, 4, 8, 16, 32]
  seeds: 5
  plot: [measuredShots, measuredEvolution, measuredError]
