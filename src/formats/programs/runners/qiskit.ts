import { runnerOf } from "./common.js";

export const QISKIT_RUNNER = runnerOf({
  sdk: "Qiskit",
  dependencies: ["qiskit>=1.0", "qiskit-aer", "qiskit-ibm-runtime"],
  devices: "simulator (default), aer, a fake backend such as fake_fez, or the name of an IBM device",
  body: `
# One job of IBM's has one number of shots, and at most ten million in all.
MOST_SHOTS, MOST_IN_JOB, MOST_CIRCUITS = 100_000, 10_000_000, 300


class Device:
    def __init__(self, name):
        self.name, self.backend = name, None
        self.remote = name not in ("simulator", "aer") and not name.startswith("fake_")
        if name == "simulator":
            from qiskit.primitives import StatevectorSampler

            self.sampler = StatevectorSampler()
            return
        if name == "aer":
            from qiskit_aer.primitives import SamplerV2

            self.sampler = SamplerV2()
            return
        if self.remote:
            from qiskit_ibm_runtime import QiskitRuntimeService

            self.service = QiskitRuntimeService()
            self.backend = self.service.backend(name)
        else:
            from qiskit_ibm_runtime.fake_provider import FakeProviderForBackendV2

            self.backend = FakeProviderForBackendV2().backend(name)
        try:
            from qiskit_ibm_runtime.executor_sampler import Sampler
        except ImportError:  # before qiskit-ibm-runtime 0.50
            from qiskit_ibm_runtime import SamplerV2 as Sampler
        self.sampler = Sampler(mode=self.backend)

    def prepare(self, name, program, layout, mitigated):
        from qiskit import QuantumCircuit, transpile
        from qiskit.transpiler import TranspilerError

        metadata = {"name": name, "fingerprint": program.fingerprint}
        circuit = QuantumCircuit(program.qubits, len(program.measured), name=name, metadata=metadata)
        for gate, angles, qubits in program.gates:
            getattr(circuit, gate)(*angles, *qubits)
        for bit, qubit in enumerate(program.measured):
            circuit.measure(qubit, bit)
        if self.backend is None:
            return circuit
        if not (layout or mitigated):
            return transpile(circuit, self.backend, optimization_level=1, seed_transpiler=0)
        try:
            # Gates are only translated: none is added for routing, and none is merged or cancelled.
            places = layout or list(range(program.qubits))
            return transpile(circuit, self.backend, initial_layout=places, routing_method="none", optimization_level=0)
        except TranspilerError as error:
            sys.exit(f"{name} does not fit {self.name} ({error}); {NEEDS_LAYOUT}")

    def jobs(self, wanted):
        by_shots = {}
        for name, total in wanted.items():
            for shots in portions(total, MOST_SHOTS):
                by_shots.setdefault(shots, []).append(name)
        for shots, names in by_shots.items():
            size = min(MOST_CIRCUITS, MOST_IN_JOB // shots)
            for start in range(0, len(names), size):
                yield names[start : start + size], shots

    def submit(self, circuits, shots):
        job = self.sampler.run(circuits, shots=shots)
        return job, job.job_id()

    def reopen(self, job_id):
        job = self.service.job(job_id)
        return None if job.status() in ("ERROR", "CANCELLED") else job

    def counts(self, job, circuits):
        return [result.data.c.get_counts() for result in job.result()]
`,
});
