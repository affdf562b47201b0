import { runnerOf } from "./common.js";

export const QISKIT_RUNNER = runnerOf({
  sdk: "Qiskit",
  dependencies: ["qiskit>=1.0", "qiskit-aer", "qiskit-ibm-runtime"],
  devices: "simulator (default), aer, a fake backend such as fake_fez, or the name of an IBM device",
  savesCalibration: true,
  body: `
from math import pi

# https://quantum.cloud.ibm.com/docs/en/guides/job-limits: the shots of all circuits of a job, the control system's
# instructions on one qubit in a job, what each operation counts there, and the two-qubit gates of a circuit.
MOST_EXECUTIONS, MOST_INSTRUCTIONS, MOST_PAIRS = 10_000_000, 26_800_000, 5_000_000
INSTRUCTIONS = {"rz": 1, "delay": 1, "sx": 2, "x": 2, "cx": 5, "cz": 5, "ecr": 5, "measure": 10, "reset": 17, "init": 50}
# https://quantum.cloud.ibm.com/docs/en/guides/estimate-job-run-time: a job takes about 2 s, and 0.35 ms for each shot.
SHOTS_WORTH_A_JOB = round(2 / 0.00035)
# Qiskit's simulators keep every shot in memory.
MOST_SIMULATED = 100_000


def count_instructions(name, circuit):
    """By qubit. A circuit that no job could hold is refused."""
    load = Counter()
    for each in circuit.data:
        for qubit in each.qubits:
            load[circuit.find_bit(qubit).index] += INSTRUCTIONS.get(each.operation.name, 0)
    load.update(dict.fromkeys(load, INSTRUCTIONS["init"]))
    for count, most, what in [
        (max(load.values()), MOST_INSTRUCTIONS, "instructions on one qubit"),
        (circuit.num_nonlocal_gates(), MOST_PAIRS, "two-qubit gates"),
    ]:
        if count > most:
            sys.exit(f"{name} has {count:,} {what}, and IBM takes {most:,}; export with fewer steps or moments")
    return load


def pack_jobs(wanted, loads):
    """A job has one number of shots. Circuits that want fewer join it while their extra shots cost less than a job."""
    parts = [(shots, name) for name, total in wanted.items() for shots in portions(total, MOST_EXECUTIONS)]
    names, level, extra, load, last = [], 0, 0, Counter(), None
    alike = Counter(shots for shots, _ in parts)
    for shots, name in sorted(parts, key=lambda part: -part[0]):
        # Those with equal shots join together or not at all.
        extra += (level - shots) * alike[shots] * (shots != last)
        load += loads[name]
        is_full = (len(names) + 1) * level > MOST_EXECUTIONS or max(load.values()) > MOST_INSTRUCTIONS
        if not names or is_full or extra > SHOTS_WORTH_A_JOB:
            if names:
                yield names, level
            names, level, extra, load = [], shots, 0, Counter(loads[name])
        names.append(name)
        last = shots
    yield names, level


class Device:
    def __init__(self, name):
        self.name, self.backend, self.sampler, self.batch = name, None, None, None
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

    def calibration(self):
        if self.backend is None:
            sys.exit(f"{self.name} has no calibration; name an IBM device or a fake backend with --device")
        return self.backend.properties().to_dict()

    def prepare(self, name, program, layout, mitigated):
        from qiskit import QuantumCircuit, transpile
        from qiskit.transpiler import TranspilerError

        metadata = {"name": name, "fingerprint": program.fingerprint}
        circuit = QuantumCircuit(program.qubits, len(program.measured), name=name, metadata=metadata)
        for gate, angles, qubits in program.gates:
            if layout and gate == "rx" and abs(angles[0]) == pi / 2:
                # One pulse, of which the transpiler would make two.
                if angles[0] < 0:
                    circuit.rz(pi, *qubits)
                circuit.sx(*qubits)
                if angles[0] < 0:
                    circuit.rz(pi, *qubits)
            else:
                getattr(circuit, gate)(*angles, *qubits)
        for bit, qubit in enumerate(program.measured):
            circuit.measure(qubit, bit)
        if self.backend is None:
            return circuit
        if not (layout or mitigated):
            options = {"optimization_level": 1, "seed_transpiler": 0}
        else:
            # Gates are only translated: none is added for routing, and none is merged or cancelled.
            places = layout or list(range(program.qubits))
            options = {"optimization_level": 0, "initial_layout": places, "routing_method": "none"}
        try:
            return transpile(circuit, self.backend, **options)
        except TranspilerError as error:
            sys.exit(f"{name} does not fit {self.name} ({error}); {NEEDS_LAYOUT}. --save-calibration FILE saves it")

    def jobs(self, wanted, prepared):
        if self.backend is None:
            return [([name], shots) for name, total in wanted.items() for shots in portions(total, MOST_SIMULATED)]
        return pack_jobs(wanted, {name: count_instructions(name, circuit) for name, circuit in prepared.items()})

    def submit(self, circuits, shots):
        if self.sampler is None:
            from qiskit_ibm_runtime import Batch

            try:
                from qiskit_ibm_runtime.executor_sampler import Sampler
            except ImportError:  # before qiskit-ibm-runtime 0.50
                from qiskit_ibm_runtime import SamplerV2 as Sampler
            # https://quantum.cloud.ibm.com/docs/en/guides/run-jobs-batch: its jobs run close together, with less drift.
            self.batch = Batch(backend=self.backend) if self.remote else None
            self.sampler = Sampler(mode=self.batch or self.backend)
        job = self.sampler.run(circuits, shots=shots)
        return job, job.job_id()

    def close(self):
        """The jobs that a closed batch has already still run."""
        if self.batch:
            self.batch.close()

    def reopen(self, job_id):
        job = self.service.job(job_id)
        return None if job.status() in ("ERROR", "CANCELLED") else job

    def counts(self, job, circuits):
        try:
            results = job.result()
        except Exception as error:
            if not self.remote:
                raise
            sys.exit(f"the job {job.job_id()} has no result ({error}); start again to repeat or await it")
        return [result.data.c.get_counts() for result in results]
`,
});
