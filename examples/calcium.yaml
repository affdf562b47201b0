# What the dipole response of 40Ca would cost on 4000 qubits.
#   fourier-moments plan calcium.yaml --out out/calcium
version: 1
title: Resources for the ⁴⁰Ca dipole response
hamiltonian:
  model: pionless
  shape: [10, 10, 10]
  nucleons: { protonUp: 10, protonDown: 10, neutronUp: 10, neutronDown: 10 }
prior: { range: [0, 15975], mean: 20, sigma: 22 } # in place of a state that no computer holds
target:
  window: [0, 100]
  resolution: 1
  budget: { period: 0.01, truncation: 0.01, evolution: 0.01, shots: 0.01 }
durations: { oneQubit: 1 us, twoQubit: 1 us, readout: 1 us }
