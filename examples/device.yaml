# A circuit state on a calibrated device, with routing and mitigation.
#   fourier-moments run device.yaml
# device.csv has the layout of IBM's calibration download, with made-up figures. Use your own in its place.
version: 1
title: Two singlets on a line of qubits
hamiltonian: { model: heisenberg, sites: 4 }
state: { circuit: singlets.qasm }
target:
  resolution: 8
  budget: { period: 0.02, truncation: 0.01, evolution: 0.04, shots: 0.02 }
plan: { energyMoments: 4 }
noise: device.csv
mitigation: [readout, echo-verification]
