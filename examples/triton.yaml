# The response of a triton on a 2×2 lattice, in four qubits.
#   fourier-moments run triton.yaml
# Only `hamiltonian` is required. Any key can be overridden: --set target.resolution=1
version: 1
title: Triton on a 2×2 lattice

hamiltonian:
  model: triton # or `file: h2o.fcidump`, or `terms: "1 [X0 X1] + 0.5 [Z0]"`
state: ground # or {occupied: [0, 2]}
excitation:
  terms: "1 [Z0]" # the response is that of this operator acting on the state

target:
  window: [0, 7] # energies above the ground state
  resolution: 1 # 99% of the Gaussian kernel lies within ± this
  error: 0.03 # the band is ± strength · error / resolution
  confidence: 0.95 # that the band holds at all energies at once

plan:
  energyMoments: 8 # 2 are the mean and variance; more of them mean fewer circuits
  split: equal # of the error among its four causes; the default takes more circuits and far fewer shots
evolution:
  order: auto # of the product formula: 1, 2, 4 or 6
  steps: auto # Trotter steps for each time step
shots: auto # or a total, or `exact`
# noise: superconducting # a preset, a noise file or an IBM calibration
seed: 1
