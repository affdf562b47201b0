# fourier-moments/circuit 1: m1-re, time 0.25; the ancilla is the last qubit
# fingerprint of the export: 6740a30f6de9b093
# /// script
# dependencies = ["qiskit>=1.0"]
# ///
import json

from qiskit import QuantumCircuit
from qiskit.primitives import StatevectorSampler

circuit = QuantumCircuit(3, 1, metadata={"name":"m1-re","fingerprint":"6740a30f6de9b093"})
circuit.x(0)
circuit.h(2)
circuit.rz(0.125, 0)
circuit.rz(0.125, 1)
circuit.cx(2, 0)
circuit.rz(-0.125, 0)
circuit.cx(2, 0)
circuit.cx(2, 1)
circuit.rz(-0.125, 1)
circuit.cx(0, 1)
circuit.rz(-0.25, 1)
circuit.cx(2, 1)
circuit.rz(0.25, 1)
circuit.rx(0.25, 0)
circuit.h(0)
circuit.cx(1, 0)
circuit.rz(-0.25, 0)
circuit.cx(2, 0)
circuit.rz(0.25, 0)
circuit.cx(1, 0)
circuit.rz(-0.25, 0)
circuit.cx(2, 0)
circuit.h(0)
circuit.cx(0, 1)
circuit.rz(0.0, 2)
circuit.h(2)
circuit.measure(2, 0)

if __name__ == "__main__":
    result = StatevectorSampler().run([circuit], shots=1000).result()
    counts = result[0].data.c.get_counts()
    print(json.dumps(counts))
