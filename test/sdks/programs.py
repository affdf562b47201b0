"""Loads each program named on the command line in its SDK. Prints its state, qubit 0 lowest, and what else was found."""
import contextlib
import io
import json
import runpy
import sys

import cirq
import numpy as np
from cirq.contrib.qasm_import import circuit_from_qasm
from qiskit import qasm2, transpile
from qiskit.quantum_info import Statevector


def in_qiskit(circuit):
    compiled = transpile(circuit, basis_gates=["cx", "u"], optimization_level=1)
    state = Statevector(circuit.remove_final_measurements(inplace=False))
    return {"probabilities": state.probabilities().tolist(), "pairs": compiled.count_ops().get("cx", 0)}


def find_probabilities(circuit):
    """Over the qubits that Cirq itself finds in the gates."""
    gates = cirq.Circuit(op for op in circuit.all_operations() if not cirq.is_measurement(op))
    state = cirq.final_state_vector(gates, qubit_order=sorted(gates.all_qubits())[::-1], dtype=np.complex128)
    return (abs(state) ** 2).tolist()


def in_cirq(circuit, context):
    assert cirq.read_json(json_text=cirq.to_json(circuit)) == circuit
    compiled = cirq.optimize_for_target_gateset(circuit, gateset=cirq.CZTargetGateset(), context=context)
    return {
        "probabilities": find_probabilities(circuit),
        "throughQasm": find_probabilities(circuit_from_qasm(circuit.to_qasm(precision=16))),
        "pairs": sum(op.gate == cirq.CZ for op in compiled.all_operations()),
    }


def load(path):
    if path.endswith(".qasm"):
        return in_qiskit(qasm2.load(path, strict=True))
    with contextlib.redirect_stdout(io.StringIO()) as printed:
        names = runpy.run_path(path, run_name="__main__")
    circuit = names["circuit"]
    found = in_cirq(circuit, names.get("context")) if isinstance(circuit, cirq.Circuit) else in_qiskit(circuit)
    return {**found, "counts": json.loads(printed.getvalue())}


print(json.dumps({path: load(path) for path in sys.argv[1:]}))
