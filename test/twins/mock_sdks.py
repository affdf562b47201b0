"""Stand-ins for the calls to Qiskit, Cirq and Braket that exported programs make, on a small state vector.

python3 mock_sdks.py SCRIPT [ARGUMENT]... runs a script against them. Counts are the probabilities, rounded.
The devices have qubits 0 to 3 in a line. Jobs are kept in ./jobs, and the job whose number is $FAIL fails.
"""
import cmath
import math
import os
import pickle
import runpy
import sys
from collections import Counter
from functools import cache
from pathlib import Path
from types import SimpleNamespace as Bag

PI = math.pi
LINE = {(0, 1), (1, 2), (2, 3)}


def prx(angle, axis):
    c, s = math.cos(angle / 2), math.sin(angle / 2)
    return [[c, -1j * cmath.exp(-1j * axis) * s], [-1j * cmath.exp(1j * axis) * s, c]]


def diagonal(*entries):
    return [[entry if j == k else 0 for j in range(len(entries))] for k, entry in enumerate(entries)]


def phase(angle):
    return diagonal(1, cmath.exp(1j * angle))


def xx(angle):
    c, s = math.cos(angle / 2), -1j * math.sin(angle / 2)
    return [[c, 0, 0, s], [0, c, s, 0], [0, s, c, 0], [s, 0, 0, c]]


FIXED = {
    "i": phase(0), "z": phase(PI), "s": phase(PI / 2), "sdg": phase(-PI / 2), "t": phase(PI / 4), "tdg": phase(-PI / 4),
    "x": [[0, 1], [1, 0]], "y": [[0, -1j], [1j, 0]], "h": [[0.5**0.5, 0.5**0.5], [0.5**0.5, -(0.5**0.5)]],
    "cx": [[1, 0, 0, 0], [0, 1, 0, 0], [0, 0, 0, 1], [0, 0, 1, 0]], "cz": diagonal(1, 1, 1, -1),
    "iswap": [[1, 0, 0, 0], [0, 0, 1j, 0], [0, 1j, 0, 0], [0, 0, 0, 1]],
}
ANGLED = {
    "rx": lambda a: prx(a, 0), "ry": lambda a: prx(a, PI / 2), "rz": phase, "prx": prx, "xx": xx,
    "gpi": lambda a: prx(PI, a), "gpi2": lambda a: prx(PI / 2, a), "ms": lambda a, b, c: {(0, 0): xx(c)}[a, b],
    "zz": lambda a: diagonal(1, cmath.exp(1j * a), cmath.exp(1j * a), 1),
}
COMMON = {"h", "x", "y", "z", "s", "t", "rx", "ry", "rz"}


def counts_of(gates, measured, shots):
    """Gates are (name, angles, qubits). An outcome's bits stand in the order of `measured`."""
    counts, total = Counter(), 0
    frozen = tuple((name, tuple(angles), tuple(qubits)) for name, angles, qubits in gates)
    for bits, share in shares_of(frozen, tuple(measured)).items():
        counts[bits] = round((total + share) * shots) - round(total * shots)
        total += share
    return +counts


@cache
def shares_of(gates, measured):
    state = {0: 1}
    for name, angles, qubits in gates:
        if name == "barrier":
            continue
        matrix, after = ANGLED[name](*angles) if name in ANGLED else FIXED[name], Counter()
        spread = [sum((row >> k & 1) << q for k, q in enumerate(qubits[::-1])) for row in range(len(matrix))]
        for index, amplitude in state.items():
            column = spread.index(index & spread[-1])
            for row, bits in zip(matrix, spread):
                if row[column]:
                    after[index & ~spread[-1] | bits] += row[column] * amplitude
        state = after
    shares = Counter()
    for index, amplitude in state.items():
        shares["".join(str(index >> q & 1) for q in measured)] += abs(amplitude) ** 2
    return shares


class Job:
    def __init__(self, outcome, sent=None):
        self.outcome, self.id, self.failed = outcome, "local", False
        if sent is not None:
            Path("jobs").mkdir(exist_ok=True)
            self.id = str(len(os.listdir("jobs")))
            self.failed = self.id == os.environ.get("FAIL")
            Path("jobs", self.id).write_bytes(pickle.dumps((outcome, self.failed)))
            with open("sent.txt", "a") as log:
                log.writelines(f"{line}\n" for line in sent)

    @classmethod
    def stored(cls, name):
        outcome, failed = pickle.loads(Path("jobs", name).read_bytes())
        job = cls(outcome)
        job.id, job.failed = name, failed
        return job


def pairs_of(gates):
    return [tuple(sorted(qubits)) for name, _, qubits in gates if len(qubits) == 2 and name != "barrier"]


def summary_of(gates, measured, shots):
    """A line of sent.txt: two-qubit gates, shots, and the measured qubits."""
    return " ".join(map(str, [len(pairs_of(gates)), shots, *measured]))


# Qiskit


class TranspilerError(Exception):
    pass


class QuantumCircuit:
    def __init__(self, qubits, bits, name=None, metadata=None):
        self.width, self.gates, self.bits, self.native = qubits, [], [None] * bits, False

    def measure(self, qubit, bit):
        self.bits[bit] = qubit

    def __getattr__(self, name):
        assert name in COMMON | {"sdg", "tdg", "cx", "barrier"}, name
        k = int(name in ANGLED)

        def add(*arguments):
            assert all(type(qubit) is int and qubit < self.width for qubit in arguments[k:])
            self.gates.append((name, arguments[:k], arguments[k:]))

        return add


def transpile(circuit, backend, initial_layout=None, routing_method=None, optimization_level=2, seed_transpiler=None):
    places = initial_layout or range(circuit.width)
    placed = QuantumCircuit(4, 0)
    placed.gates = [(name, angles, [places[q] for q in qubits]) for name, angles, qubits in circuit.gates]
    placed.bits, placed.native = [places[q] for q in circuit.bits], True
    if routing_method == "none" and not set(pairs_of(placed.gates)) <= LINE:
        raise TranspilerError("no routing method")
    assert routing_method == "none" or not initial_layout, "the layout would be routed again"
    assert optimization_level == 0 or not initial_layout, "gates would be merged"
    return placed


class RuntimeJob(Job):
    def job_id(self):
        return self.id

    def status(self):
        return "ERROR" if self.failed else "DONE"

    def result(self):
        assert not self.failed, "the job has failed"
        return [Bag(data=Bag(c=Bag(get_counts=counts.copy))) for counts in self.outcome]


class Sampler:
    def __init__(self, mode=None):
        self.backend = mode

    def run(self, pubs, *, shots):
        assert all(circuit.native == bool(self.backend) for circuit in pubs)
        sent = [summary_of(circuit.gates, circuit.bits[::-1], shots) for circuit in pubs]
        counts = [counts_of(circuit.gates, circuit.bits[::-1], shots) for circuit in pubs]
        return RuntimeJob(counts, sent if self.backend == "ibm_line" else None)


# Cirq


class Gate:
    def __call__(self, *qubits):
        assert len(qubits) == self._num_qubits_()
        return Bag(gate=self, qubits=qubits)


class Unitary(Gate):
    def __init__(self, name, *angles):
        self.name, self.angles = name, angles

    def _num_qubits_(self):
        return 2 if self.name == "cx" else 1

    def __pow__(self, power):
        return Unitary({("s", -1): "sdg", ("t", -1): "tdg"}[self.name, power])


def cirq_circuit(operations):
    return Bag(all_operations=list(operations).copy)


def cirq_run(circuit, repetitions):
    *operations, last = circuit.all_operations()
    counts = counts_of([(op.gate.name, op.gate.angles, op.qubits) for op in operations], last.qubits, repetitions)
    return Bag(measurements={last.key: [[int(bit) for bit in bits] for bits in counts.elements()]})


# Braket


class Circuit:
    def __init__(self):
        self.gates, self.measured, self.boxed = [], None, False

    @property
    def qubits(self):
        return {qubit for name, _, qubits in self.gates for qubit in qubits if name != "barrier"}

    def barrier(self, target):
        self.gates.append(("barrier", (), target))

    def measure(self, target_qubits):
        assert set(target_qubits) <= self.qubits, "a measured qubit is idle"
        self.measured = target_qubits
        return self

    def add_verbatim_box(self, circuit):
        assert circuit.measured is None
        self.gates, self.boxed = circuit.gates, True
        return self

    def __getattr__(self, name):
        assert name not in ("cx", "sdg", "tdg"), name
        name = {"cnot": "cx", "si": "sdg", "ti": "tdg"}.get(name, name)
        k = 2 if name in ("cx", "cz", "iswap", "xx", "zz", "ms") else 1

        def add(*arguments):
            assert all(type(qubit) is int for qubit in arguments[:k])
            self.gates.append((name, arguments[k:], arguments[:k]))
            return self

        return add


class Task(Job):
    def state(self):
        return "FAILED" if self.failed else "COMPLETED"

    def result(self):
        measured, counts = self.outcome
        shots = ([int(bit) for bit in bits] for bits in counts.elements())
        return None if self.failed else Bag(measured_qubits=measured, measurement_counts=counts, measurements=shots)


class LocalSimulator:
    def run(self, circuit, shots, sent=None):
        assert circuit.boxed or circuit.qubits == set(range(len(circuit.qubits))), "qubits must be contiguous"
        # A program may not count on the order in which it asked for the qubits.
        measured = sorted(circuit.measured)
        return Task((measured, counts_of(circuit.gates, measured, shots)), sent)


class AwsDevice:
    """The ARN ends in the native gates, such as /qpu/prx-cz."""

    def __init__(self, arn):
        self.native = arn.split("/")[-1].split("-")
        self.properties = Bag(service=Bag(shotsRange=(10, 30_000)), paradigm=Bag(nativeGateSet=self.native))
        self.topology_graph = Bag(nodes=range(4), has_edge=lambda *pair: pair in LINE)

    def run(self, circuit, shots, disable_qubit_rewiring=False):
        assert 10 <= shots <= 30_000 and circuit.boxed == disable_qubit_rewiring
        assert set(circuit.measured) == circuit.qubits, "the device requires all qubits to be measured"
        for name, angles, _ in circuit.gates:
            assert name in self.native if circuit.boxed else name != "barrier", name
            assert not (circuit.boxed and name == "rx") or angles[0] in (PI / 2, PI)
        assert not circuit.boxed or set(pairs_of(circuit.gates)) <= LINE
        return LocalSimulator().run(circuit, shots, [summary_of(circuit.gates, circuit.measured, shots)])


def run_quil(text, shots):
    gates, measured = [], []
    for word, *operands in (line.split() for line in text.splitlines() if not line.startswith(("#", "DECLARE", "PRAGMA"))):
        name, _, angle = word.lower().rstrip(")").partition("(")
        angles = [{"-pi/2": -PI / 2, "-pi/4": -PI / 4}.get(angle) or float(angle)] if angle else []
        if name == "measure":
            measured.insert(0, int(operands[0]))
        else:
            gates.append(({"cnot": "cx", "phase": "rz"}.get(name, name), angles, [int(q) for q in operands]))
    print(str(dict(counts_of(gates, measured, shots))).replace("'", '"'))


provider = lambda: Bag(backend=str, job=RuntimeJob.stored)
sys.modules.update({
    "qiskit": Bag(QuantumCircuit=QuantumCircuit, transpile=transpile),
    "qiskit.primitives": Bag(StatevectorSampler=Sampler),
    "qiskit.transpiler": Bag(TranspilerError=TranspilerError),
    "qiskit_aer.primitives": Bag(SamplerV2=Sampler),
    "qiskit_ibm_runtime": Bag(QiskitRuntimeService=provider),
    "qiskit_ibm_runtime.executor_sampler": Bag(Sampler=Sampler),
    "qiskit_ibm_runtime.fake_provider": Bag(FakeProviderForBackendV2=provider),
    "braket.circuits": Bag(Circuit=Circuit),
    "braket.devices": Bag(LocalSimulator=LocalSimulator),
    "braket.aws": Bag(AwsDevice=AwsDevice, AwsQuantumTask=Task.stored),
    "cirq": Bag(
        Gate=Gate, Circuit=cirq_circuit, CNOT=Unitary("cx"), LineQubit=Bag(range=range), Simulator=lambda: Bag(run=cirq_run),
        measure=lambda *qubits, key: Bag(gate=None, qubits=qubits, key=key),
        **{name.upper(): Unitary(name) for name in "hxyzst"},
        **{name: lambda angle, name=name: Unitary(name, angle) for name in ("rx", "ry", "rz")},
    ),
})
sys.argv.pop(0)
if sys.argv[0].endswith(".quil"):
    run_quil(Path(sys.argv[0]).read_text(), int(sys.argv[1]))
else:
    runpy.run_path(sys.argv[0], run_name="__main__")
