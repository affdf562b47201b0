# The quasi-elastic response of a triton on a 3×3×3 lattice, in 108 qubits.
#   fourier-moments run quasi-elastic.yaml
version: 1
title: Quasi-elastic response of the lattice triton
hamiltonian:
  model: pionless
  shape: [3, 3, 3]
  nucleons: { protonUp: 1, neutronUp: 1, neutronDown: 1 }
excitation:
  operator: density
  of: protons
  q: [1, 1, 0] # in units of 2π over the lattice's length
  elastic: false # projects the ground state itself out of the source
target: { window: [0, 160], resolution: 15, error: 0.02 }
# Pinned only to save the time of the planner's search. These two lines can go.
plan: { split: equal }
evolution: { order: 2, steps: 10, ordering: layered, control: pauli }
