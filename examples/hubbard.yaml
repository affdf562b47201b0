# Photoemission from a half-filled Hubbard ring.
#   fourier-moments run hubbard.yaml
version: 1
title: Photoemission from a Hubbard ring
hamiltonian: { model: hubbard, shape: [4], periodic: true, t: 1, u: 4, up: 2, down: 2, mapping: bravyi-kitaev }
excitation: { terms: "1 [0]" } # removes an up electron from site 0
plan: { split: equal }
# With no target, the window and the resolution follow from the spectrum's mean and sigma.
