# The number of Fourier moments against the energy moments known and the error target.
#   fourier-moments sweep sweep-moments.yaml --threads 1
# Without --threads, a sweep takes all cores.
version: 1
title: What energy moments save, for the model spectrum B
hamiltonian: { model: spectrum, preset: B }
target: { window: [-1, -0.8], resolution: 0.02, scale: 0.00390625 }
plan: { split: equal }
evolution: { method: exact } # only the moments are counted, and no gates
sweep:
  command: plan
  axes:
    plan.energyMoments: [0, 2, 8]
    target.error: { from: 1e-3, to: 1e-1, count: 3, spacing: log }
  plot: [moments]
