# The study behind the files in this folder: its Hadamard test for the real part of moment 1.
# `npx vitest run circuits --update` writes them anew.
version: 1
hamiltonian: {model: heisenberg, sites: 2, field: 0.5}
state: {occupied: [0]}
plan: {timeStep: 0.25, moments: 1}
evolution: {order: 1, steps: 1}
shots: 2000
