"""Sends each export through its own run_qiskit.py to a made-up device, and prints the chances of each circuit's outcomes in Aer."""
import csv
import importlib.util
import json
import sys
from pathlib import Path

import numpy as np
from qiskit import QuantumCircuit
from qiskit.providers.fake_provider import GenericBackendV2
from qiskit.quantum_info import average_gate_fidelity
from qiskit_aer import AerSimulator, noise


def run(folder):
    rows = list(csv.DictReader((folder / "device.csv").open(encoding="utf-8")))
    coupling = "cz" if "CZ error" in rows[0] else "cx"
    errors = {
        (k, int(other)): float(error)
        for k, row in enumerate(rows)
        for other, error in (entry.split(":") for entry in row[f"{coupling.upper()} error"].split(";"))
    }
    spec = importlib.util.spec_from_file_location("runner", folder / "run_qiskit.py")
    runner = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(runner)
    device = runner.Device("simulator")
    device.backend = GenericBackendV2(len(rows), ["rz", "sx", "x", coupling], coupling_map=[*map(list, errors)], noise_info=False)

    def relaxation(qubit, time):
        return noise.thermal_relaxation_error(*(1e3 * float(rows[qubit][f"T{k} (us)"]) for k in (1, 2)), time)

    def gate_noise(qubits, time, error):
        """Depolarizing, then relaxation, with the reported infidelity together, as in Aer's own models of devices."""
        relaxed = relaxation(qubits[0], time)
        if len(qubits) == 2:
            relaxed = relaxed.expand(relaxation(qubits[1], time))
        d, fidelity = 2 ** len(qubits), average_gate_fidelity(relaxed.to_quantumchannel())
        rest = max(0, d * (error - 1 + fidelity) / (d * fidelity - 1))
        return noise.depolarizing_error(rest, len(qubits)).compose(relaxed).to_quantumchannel().to_instruction()

    manifest = json.loads((folder / "manifest.json").read_text(encoding="utf-8"))
    found, channels = {}, {}
    for each in manifest["circuits"]:
        layout = each["layout"]
        program = runner.read_program(each["name"], manifest["fingerprint"])
        sent = device.prepare(each["name"], program, layout, False)
        noisy, clocks, pulses = QuantumCircuit(len(layout)), dict.fromkeys(layout, 0), 0

        def wait(qubits):
            start = max(clocks[qubit] for qubit in qubits)
            for qubit in qubits:
                if start > clocks[qubit]:
                    noisy.append(relaxation(qubit, start - clocks[qubit]), [layout.index(qubit)])
                clocks[qubit] = start

        for gate in sent.data:
            if gate.name == "measure":
                continue
            qubits = tuple(sent.find_bit(qubit).index for qubit in gate.qubits)
            on = [layout.index(qubit) for qubit in qubits]
            wait(qubits)
            if gate.name == "barrier":
                continue
            noisy.append(gate.operation, on)
            if gate.name == "rz":
                continue
            time, error = (68, errors[qubits]) if len(on) == 2 else (24, float(rows[qubits[0]]["√x (sx) error"]))
            if qubits not in channels:
                channels[qubits] = gate_noise(qubits, time, error)
            noisy.append(channels[qubits], on)
            pulses += len(on) == 1
            for qubit in qubits:
                clocks[qubit] += time
        wait(layout)
        noisy.save_probabilities(program.measured)
        chances = np.asarray(AerSimulator(method="density_matrix").run(noisy, shots=1).result().data()["probabilities"])
        misread = np.ones((1, 1))
        for qubit in program.measured:
            up, down = (float(rows[layout[qubit]][key]) for key in ("Prob meas1 prep0", "Prob meas0 prep1"))
            misread = np.kron([[1 - up, down], [up, 1 - down]], misread)
        found[each["name"]] = {"pulses": pulses, "chances": (misread @ chances).tolist()}
    return found


print(json.dumps([run(Path(folder)) for folder in sys.argv[1:]]))
