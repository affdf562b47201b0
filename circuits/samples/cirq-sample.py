# fourier-moments/circuit 1: m1-re, time 0.25; the ancilla is the last qubit
# fingerprint of the export: 6740a30f6de9b093
# /// script
# dependencies = ["cirq-core"]
# ///
import json
from collections import Counter

import cirq

q = cirq.LineQubit.range(3)
circuit = cirq.Circuit([
    cirq.X(q[0]),
    cirq.H(q[2]),
    cirq.rz(0.125)(q[0]),
    cirq.rz(0.125)(q[1]),
    cirq.CNOT(q[2], q[0]),
    cirq.rz(-0.125)(q[0]),
    cirq.CNOT(q[2], q[0]),
    cirq.CNOT(q[2], q[1]),
    cirq.rz(-0.125)(q[1]),
    cirq.CNOT(q[0], q[1]),
    cirq.rz(-0.25)(q[1]),
    cirq.CNOT(q[2], q[1]),
    cirq.rz(0.25)(q[1]),
    cirq.rx(0.25)(q[0]),
    cirq.H(q[0]),
    cirq.CNOT(q[1], q[0]),
    cirq.rz(-0.25)(q[0]),
    cirq.CNOT(q[2], q[0]),
    cirq.rz(0.25)(q[0]),
    cirq.CNOT(q[1], q[0]),
    cirq.rz(-0.25)(q[0]),
    cirq.CNOT(q[2], q[0]),
    cirq.H(q[0]),
    cirq.CNOT(q[0], q[1]),
    cirq.rz(0.0)(q[2]),
    cirq.H(q[2]),
    cirq.measure(q[2], key="c"),
])

if __name__ == "__main__":
    result = cirq.Simulator().run(circuit, repetitions=1000)
    counts = Counter("".join(str(int(bit)) for bit in shot) for shot in result.measurements["c"])
    print(json.dumps(counts))
