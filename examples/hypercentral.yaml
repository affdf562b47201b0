# A Lorentz integral transform that is precise enough to invert.
#   fourier-moments run hypercentral.yaml
# Then: fourier-moments invert out/hypercentral/result.json --threshold 0 --threshold-power 3
version: 1
title: Dipole breakup in the hypercentral model
hamiltonian: { model: hypercentral, basis: 64 }
target: { kernel: lorentzian, resolution: 2.5, window: [-5, 30], points: 141, error: 1e-6 }
plan: { energyMoments: 8 }
evolution: { method: exact }
shots: exact
