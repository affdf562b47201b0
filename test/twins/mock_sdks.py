"""Stand-ins for the calls to Braket that exported programs make, and for Quil's machine, on a small state vector.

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


# Braket


class Circuit:
    def __init__(self):
        self.gates, self.measured, self.boxed = [], None, False

    @property
    def qubits(self):
        return {qubit for name, _, qubits in self.gates for qubit in qubits if name != "barrier"}

    @property
    def instructions(self):
        kinds = ["Gate"] * len(self.gates) + ["StartVerbatimBox", "EndVerbatimBox"] * self.boxed
        return [Bag(operator=type(kind, (), {})()) for kind in kinds + ["Measure"] * len(self.measured or ())]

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
        self.native, self.is_ionq = arn.split("/")[-1].split("-"), "/ionq/" in arn
        self.properties = Bag(service=Bag(shotsRange=(10, 30_000)), paradigm=Bag(nativeGateSet=self.native))
        self.topology_graph = Bag(nodes=range(4), has_edge=lambda *pair: pair in LINE)

    def run(self, circuit, shots, disable_qubit_rewiring=False):
        assert 10 <= shots <= 30_000 and circuit.boxed == disable_qubit_rewiring
        gates = len(circuit.gates)
        assert not self.is_ionq or (shots >= 100 and gates <= 2000 and gates * shots <= 1_000_000), "past IonQ's limits"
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


sys.modules.update({
    "braket.circuits": Bag(Circuit=Circuit),
    "braket.devices": Bag(LocalSimulator=LocalSimulator),
    "braket.aws": Bag(AwsDevice=AwsDevice, AwsQuantumTask=Task.stored),
})
sys.argv.pop(0)
if sys.argv[0].endswith(".quil"):
    run_quil(Path(sys.argv[0]).read_text(), int(sys.argv[1]))
else:
    runpy.run_path(sys.argv[0], run_name="__main__")
