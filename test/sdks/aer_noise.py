"""For each case of cases.json, the ancilla's P(0) - P(1) in each circuit, from Aer's density matrix and Aer's own channels."""
import json
from math import pi
from pathlib import Path

import numpy as np
from qiskit import QuantumCircuit, qasm2
from qiskit.circuit.library import CRXGate
from qiskit.transpiler import InstructionDurations, PassManager
from qiskit.transpiler.passes import ASAPScheduleAnalysis, PadDelay
from qiskit_aer import AerSimulator, noise

NAMES = ["h", "x", "y", "z", "s", "sdg", "t", "tdg", "rx", "ry", "rz", "cx"]


def schedule(circuit, stops, figures):
    """Qiskit's own schedule, with a delay wherever a qubit waits. All wait for each other before the gates at `stops`."""
    stopped = circuit.copy_empty_like()
    for k, each in enumerate(circuit.data):
        if k in stops:
            stopped.barrier()
        stopped.append(each)
    durations = [(name, None, figures["twoQubit" if name == "cx" else "oneQubit"]["duration"]) for name in NAMES]
    durations = InstructionDurations(durations, dt=1e-9)
    return PassManager([ASAPScheduleAnalysis(durations), PadDelay(durations=durations)]).run(stopped)


def add_noise(circuit, figures):
    noisy = QuantumCircuit(circuit.num_qubits)

    def relax(qubits, duration):
        error = noise.thermal_relaxation_error(figures["relaxation"]["t1"], figures["relaxation"]["t2"], duration)
        for qubit in qubits:
            noisy.append(error, [qubit])

    for each in circuit.data:
        qubits = [circuit.find_bit(qubit).index for qubit in each.qubits]
        if each.name == "delay":
            relax(qubits, each.operation.duration)
        if each.name in ("delay", "barrier"):
            continue
        own = figures.get("twoQubit" if each.name == "cx" else "oneQubit", {})
        noisy.append(each.operation, qubits)
        if "overRotation" in own:
            noisy.unitary(CRXGate(pi * own["overRotation"]).to_matrix(), qubits)
        if "depolarizing" in own:
            noisy.append(noise.depolarizing_error(own["depolarizing"], len(qubits)), qubits)
        if "pauli" in own:
            # Qiskit's labels have the first qubit on the right.
            listed = [(label[::-1], chance) for label, chance in own["pauli"].items()]
            noisy.append(noise.pauli_error([*listed, ("I" * len(qubits), 1 - sum(own["pauli"].values()))]), qubits)
        if "relaxation" in figures:
            relax(qubits, own["duration"])
    return noisy


def measure(text, stops, figures):
    circuit = qasm2.loads(text)
    # remove_final_measurements() would put the gates in another order.
    assert circuit.data.pop().name == "measure"
    noisy = add_noise(schedule(circuit, stops, figures) if "relaxation" in figures else circuit, figures)
    noisy.save_probabilities([circuit.num_qubits - 1])
    found = AerSimulator(method="density_matrix").run(noisy, shots=1).result().data()["probabilities"]
    up, down = (figures.get("readout", {}).get(key, 0) for key in ("zeroToOne", "oneToZero"))
    zero, one = np.asarray(found) @ noise.ReadoutError([[1 - up, up], [down, 1 - down]]).probabilities
    return zero - one


cases = json.loads(Path("cases.json").read_text())
print(json.dumps([[measure(**each, figures=case["figures"]) for each in case["circuits"]] for case in cases]))
