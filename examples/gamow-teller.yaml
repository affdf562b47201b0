# Gamow-Teller strength of 20O from a schematic sd-shell interaction.
#   fourier-moments run gamow-teller.yaml
# With a KSHELL interaction, the Hamiltonian is {file: usdb.snt, protons: 0, neutrons: 4}.
version: 1
title: Gamow-Teller strength of ²⁰O, surface delta interaction
hamiltonian:
  model: surface-delta
  core: [8, 8]
  orbits:
    - { n: 0, l: 2, twiceJ: 5, energy: -4.1 }
    - { n: 1, l: 0, twiceJ: 1, energy: -3.3 }
    - { n: 0, l: 2, twiceJ: 3, energy: 0.9 }
  strengths: [0.8, 0.9] # MeV, for isospin 0 and 1
  protons: 0
  neutrons: 4
excitation: { operator: gamow-teller, direction: minus } # the strength is 3(N − Z) = 12
target: { resolution: 1.5, error: 0.02 }
