# The levels and B(E2) values of a schematic sd-shell nucleus, from shots.
#   fourier-moments run sd-shell.yaml
# Its lowest levels, with J and parity, are printed by the command inspect with --levels 6.
version: 1
title: B(E2) values of two neutrons in the sd shell
hamiltonian:
  model: surface-delta
  core: [8, 8]
  orbits:
    - { n: 0, l: 2, twiceJ: 5, energy: -4.1 }
    - { n: 1, l: 0, twiceJ: 1, energy: -3.2 }
    - { n: 0, l: 2, twiceJ: 3, energy: 1.0 }
  strengths: [0.8, 0.8]
  protons: 0
  neutrons: 2
excitation: { operator: e2 }
target: { window: [0, 16], resolution: 1, error: 0.005, lines: true }
evolution: { method: exact } # leave this out for Trotter circuits, and the shifts that they cause
