# A Qiskit operator and circuit, through Aer and back to a curve:  python through_aer.py
from qiskit import QuantumCircuit
from qiskit.quantum_info import SparsePauliOp
from qiskit_aer.primitives import SamplerV2

import fourier_moments as fm

hamiltonian = SparsePauliOp(["ZZI", "IZZ", "XII", "IXI", "IIX"], [-1, -1, -0.7, -0.7, -0.7])
state = QuantumCircuit(3)
state.h(0)
state.cx(0, 1)
study = {"hamiltonian": hamiltonian, "state": state, "target": {"resolution": 2, "error": 0.05}}

job = fm.export(study)
pubs = [(circuit, None, each.shots) for circuit, each in zip(job.to_qiskit(), job.circuits, strict=True)]
measured = fm.reconstruct(job, SamplerV2(seed=1).run(pubs).result())

distance = abs(measured.spectrum.value - fm.run(study).spectrum.exact).max()
print(f"{len(pubs)} circuits; within {distance:.4f} of the exact curve, and the band is {measured.spectrum.band:.4f}")
measured.plot().figure.savefig("through_aer.pdf")
