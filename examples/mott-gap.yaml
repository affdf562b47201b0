# The Mott gap: A(k, ω) of a Hubbard ring at half filling.
#   fourier-moments run mott-gap.yaml
version: 1
title: Spectral function of a Hubbard ring
hamiltonian: { model: hubbard, shape: [6], periodic: true, u: 8, up: 3, down: 3 }
excitation: { operator: spectral, spin: up, q: all } # holes below the chemical potential u/2, particles above it
target: { window: [-4, 12], resolution: 1, error: 0.005 }
evolution: { method: exact } # still with shots; leave this out for Trotter circuits and their gates
