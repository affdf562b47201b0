# A spin chain, with a histogram of the unsmoothed spectrum and sum rules.
#   fourier-moments run heisenberg.yaml
version: 1
title: Spin flip in a Heisenberg chain
hamiltonian: { model: heisenberg, sites: 8 }
excitation: { terms: "1 [X3]" }
target:
  window: [0, 14]
  resolution: 0.5
  error: 0.01
  bins: [0.5, 2.5, 5, 7, 9.5, 13] # each gets a lower and an upper bound on its strength
  integrals:
    - { name: energy-weighted sum, weight: E }
    - { name: polarizability, weight: 2/E, range: [0.5, 14] }
plan: { energyMoments: 8, split: equal }
