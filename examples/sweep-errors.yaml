# The errors against shots and Trotter steps, with their slopes of -1/2 and -2.
#   fourier-moments sweep sweep-errors.yaml --threads 1
# Without --threads, a sweep takes all cores.
version: 1
title: Error against shots and Trotter steps
hamiltonian: { model: triton }
excitation: { terms: "1 [Z0]" }
target: { window: [0, 12], resolution: 3, points: 49 }
plan: { timeStep: 0.2, moments: 20 }
evolution: { order: 2, ordering: grouped, control: controlled }
sweep:
  axes:
    shots: [10000, 100000, 1000000, 10000000]
    evolution.steps: [2, 4, 8, 16, 32]
  seeds: 2
  plot: [measuredShots, measuredEvolution, measuredError]
