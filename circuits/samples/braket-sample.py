# fourier-moments/circuit 1: m1-re, time 0.25; the ancilla is the last qubit
# fingerprint of the export: 6740a30f6de9b093
# /// script
# dependencies = ["amazon-braket-sdk"]
# ///
import json
from collections import Counter

from braket.circuits import Circuit
from braket.devices import LocalSimulator

circuit = Circuit()
circuit.x(0)
circuit.h(2)
circuit.rz(0, 0.125)
circuit.rz(1, 0.125)
circuit.cnot(2, 0)
circuit.rz(0, -0.125)
circuit.cnot(2, 0)
circuit.cnot(2, 1)
circuit.rz(1, -0.125)
circuit.cnot(0, 1)
circuit.rz(1, -0.25)
circuit.cnot(2, 1)
circuit.rz(1, 0.25)
circuit.rx(0, 0.25)
circuit.h(0)
circuit.cnot(1, 0)
circuit.rz(0, -0.25)
circuit.cnot(2, 0)
circuit.rz(0, 0.25)
circuit.cnot(1, 0)
circuit.rz(0, -0.25)
circuit.cnot(2, 0)
circuit.h(0)
circuit.cnot(0, 1)
circuit.rz(2, 0.0)
circuit.h(2)
measured = [2]
circuit.measure(measured)

if __name__ == "__main__":
    result = LocalSimulator().run(circuit, shots=1000).result()
    columns = [result.measured_qubits.index(qubit) for qubit in measured]
    counts = Counter("".join(str(shot[k]) for k in columns) for shot in result.measurements)
    print(json.dumps(counts))
