# What the tests of the SDKs and of the Python package need. .ci/environment makes it.
channels: [conda-forge]
dependencies:
  - python=3.12
  - qiskit=2.5
  - qiskit-aer=0.17
  - cirq-core=1.7
  - ply # for Cirq's reader of OpenQASM
  - openfermion=1.7
  - pyscf=2.14
  - matplotlib-base
  - pip
  - setuptools
  - pytest=9
  - ruff=0.16
  - mypy=1.20
