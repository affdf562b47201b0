"""A stand-in for IBM's service and its client, qiskit_ibm_runtime, over the real Qiskit and Aer. It opens no connection.

python ibm_service.py SCRIPT [ARGUMENT]... runs a script against it. Every device is a heavy-hexagon lattice without noise.
Jobs are kept in ./jobs, and the job whose number is $FAIL fails. Batches are noted in batches.txt as they close.
"""
import json
import os
import runpy
import sys
from datetime import datetime
from pathlib import Path
from types import SimpleNamespace as Bag

from qiskit.providers.fake_provider import GenericBackendV2
from qiskit.transpiler import CouplingMap
from qiskit_aer import AerSimulator

JOBS = Path("jobs")


def figure(name, value, unit=""):
    return {"date": datetime(2026, 1, 1), "name": name, "unit": unit, "value": value}


class Backend(GenericBackendV2):
    def __init__(self, name):
        lattice = CouplingMap.from_heavy_hex(3)
        # Numbered backwards, so that the first qubits are no path.
        edges = [[lattice.size() - 1 - qubit for qubit in edge] for edge in lattice.get_edges()]
        super().__init__(lattice.size(), ["cz", "rz", "sx", "x"], coupling_map=edges, seed=1)
        self.name = name

    def properties(self):
        qubit = [figure("T1", 200, "us"), figure("T2", 150, "us"), figure("readout_error", 0.01)]
        gates = [
            {"gate": gate, "qubits": qubits, "parameters": [figure("gate_error", error), figure("gate_length", 50, "ns")]}
            for gate, error in [("sx", 3e-4), ("cz", 2e-3)]
            for qubits in self.target[gate]
        ]
        qubits = [[*qubit, figure("readout_length", 1500, "ns")]] * self.num_qubits
        return Bag(to_dict=lambda: {"backend_name": self.name, "qubits": qubits, "gates": gates})


class Batch:
    def __init__(self, backend):
        self.backend, self.jobs, self.is_open = backend, 0, True

    def close(self):
        self.is_open = False
        with open("batches.txt", "a") as log:
            print(self.jobs, file=log)


class Job:
    def __init__(self, name, record=None):
        self.name, self.record = name, record or json.loads((JOBS / name).read_text())

    def job_id(self):
        return self.name

    def status(self):
        return "ERROR" if self.record["failed"] else "DONE"

    def result(self):
        if self.record["failed"]:
            raise RuntimeError("the job has failed")
        return [Bag(data=Bag(c=Bag(get_counts=each["counts"].copy))) for each in self.record["circuits"]]


class Sampler:
    def __init__(self, mode):
        self.batch = mode if isinstance(mode, Batch) else None
        self.backend = mode.backend if self.batch else mode

    def run(self, circuits, *, shots):
        assert len(circuits) * shots <= 10_000_000, "too many executions"
        records = [self.execute(circuit, shots, seed) for seed, circuit in enumerate(circuits)]
        if self.backend.name.startswith("fake_"):
            return Job("local", {"failed": False, "circuits": records})
        assert self.batch.is_open
        self.batch.jobs += 1
        JOBS.mkdir(exist_ok=True)
        name = str(len(os.listdir(JOBS)))
        (JOBS / name).write_text(json.dumps({"failed": name == os.environ.get("FAIL"), "circuits": records}))
        return Job(name)

    def execute(self, circuit, shots, seed):
        operations = [(each.name, tuple(circuit.find_bit(q).index for q in each.qubits)) for each in circuit.data]
        for name, qubits in operations:
            assert name == "barrier" or self.backend.target.instruction_supported(name, qubits), (name, qubits)
        bits = {circuit.find_bit(e.clbits[0]).index: circuit.find_bit(e.qubits[0]).index for e in circuit.data if e.clbits}
        return {
            "name": circuit.metadata["name"],
            "shots": shots,
            "pairs": circuit.count_ops().get("cz", 0),
            "measured": [bits[bit] for bit in sorted(bits)],
            "counts": AerSimulator().run(circuit, shots=shots, seed_simulator=seed + shots).result().get_counts(),
        }


sys.modules.update({
    "qiskit_ibm_runtime": Bag(Batch=Batch, QiskitRuntimeService=lambda: Bag(backend=Backend, job=Job)),
    "qiskit_ibm_runtime.executor_sampler": Bag(Sampler=Sampler),
    "qiskit_ibm_runtime.fake_provider": Bag(FakeProviderForBackendV2=lambda: Bag(backend=Backend)),
})
sys.argv.pop(0)
runpy.run_path(sys.argv[0], run_name="__main__")
