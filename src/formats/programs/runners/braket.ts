import { IN_BRAKET } from "../python-writers.js";
import { runnerOf } from "./common.js";

export const BRAKET_RUNNER = runnerOf({
  sdk: "Amazon Braket",
  dependencies: ["amazon-braket-sdk"],
  devices: "simulator (default), or the ARN of a device",
  body: `
from math import pi

from braket.circuits import Circuit

RENAMED = ${JSON.stringify(IN_BRAKET)}
PHASES = {"z": pi, "s": pi / 2, "sdg": -pi / 2, "t": pi / 4, "tdg": -pi / 4}
# IonQ's devices on demand. The gates of a circuit, and the fewest shots of a task:
# https://docs.aws.amazon.com/braket/latest/developerguide/braket-quotas.html
IONQ_GATES, IONQ_FEWEST_SHOTS = 2_000, 100
# Gates of all kinds times shots, in a task:
# https://docs.aws.amazon.com/braket/latest/developerguide/error-mitigation-ionq.html
IONQ_GATE_SHOTS = 1_000_000


class Native:
    """Translates gate by gate into a device's own gates, which a verbatim box needs.

    A turn about Z is not run. It is kept as the qubit's frame, which shifts the axes of later pulses and changes no count.
    """

    def __init__(self, gates):
        self.circuit, self.frame = Circuit(), Counter()
        self.single = next((gate for gate in ("prx", "gpi2", "rx") if gate in gates), None)
        self.double = next((gate for gate in ("cz", "zz", "xx", "ms", "iswap") if gate in gates), None)
        if not (self.single and self.double):
            sys.exit(f"no translation is known into the native gates {', '.join(sorted(gates))}")

    def pulse(self, qubit, angle, axis):
        """Turns about an axis in the XY plane. Only prx takes other angles than pi/2 and pi."""
        axis %= 2 * pi
        if self.single == "prx":
            self.circuit.prx(qubit, angle, axis)
        elif self.single == "gpi2":
            (self.circuit.gpi if angle == pi else self.circuit.gpi2)(qubit, axis)
        else:
            self.circuit.rz(qubit, -axis).rx(qubit, angle).rz(qubit, axis)

    def turn(self, qubit, angle, axis):
        angle %= 2 * pi
        if angle > pi:
            angle, axis = 2 * pi - angle, axis + pi
        if self.single == "prx" or angle in (pi / 2, pi):
            self.pulse(qubit, angle, axis - self.frame[qubit])
        else:
            self.turn(qubit, pi / 2, axis - pi / 2)
            self.frame[qubit] += angle
            self.turn(qubit, pi / 2, axis + pi / 2)

    def iswap(self, a, b):
        self.circuit.iswap(a, b)
        self.frame[a], self.frame[b] = self.frame[b], self.frame[a]

    def cz(self, a, b):
        if self.double == "cz":
            self.circuit.cz(a, b)
            return
        if self.double == "zz":
            self.circuit.zz(a, b, pi / 2)
        else:
            for qubit in (a, b):
                self.pulse(qubit, pi / 2, pi / 2)
            if self.double == "xx":
                self.circuit.xx(a, b, pi / 2)
            else:
                self.circuit.ms(a, b, 0, 0, pi / 2)
            for qubit in (a, b):
                self.pulse(qubit, pi / 2, -pi / 2)
        for qubit in (a, b):
            self.frame[qubit] -= pi / 2

    def cx(self, control, target):
        if self.double == "iswap":
            self.frame[control] -= pi / 2
            self.turn(target, pi / 2, 0)
            self.frame[target] += pi / 2
            self.iswap(control, target)
            self.turn(control, pi / 2, 0)
            self.iswap(control, target)
            self.frame[target] += pi / 2
        else:
            self.turn(target, pi / 2, -pi / 2)
            self.cz(control, target)
            self.turn(target, pi / 2, pi / 2)

    def add(self, gate, angles, qubits):
        qubit = qubits[0]
        if gate == "cx":
            self.cx(*qubits)
        elif gate == "cz" and self.double == "iswap":
            for step, on in (("h", qubits[1:]), ("cx", qubits), ("h", qubits[1:])):
                self.add(step, [], on)
        elif gate == "cz":
            self.cz(*qubits)
        elif gate == "h":
            self.frame[qubit] += pi
            self.turn(qubit, pi / 2, pi / 2)
        elif gate == "rz" or gate in PHASES:
            self.frame[qubit] += angles[0] if angles else PHASES[gate]
        else:
            self.turn(qubit, angles[0] if angles else pi, 0 if gate in ("x", "rx") else pi / 2)


class Device:
    def __init__(self, name):
        self.name, self.remote, self.is_qpu = name, name != "simulator", "/qpu/" in name
        if self.remote:
            from braket.aws import AwsDevice

            self.device = AwsDevice(name)
            self.fewest, self.most = self.device.properties.service.shotsRange
        else:
            from braket.devices import LocalSimulator

            self.device, self.fewest, self.most = LocalSimulator(), 1, 100_000

    def prepare(self, name, program, layout, mitigated):
        """The circuit, the qubits of an outcome's bits from the left, and the options to run it with."""
        # Not every device takes barriers. A simulator needs none, and neither does a verbatim box.
        gates = [gate for gate in program.gates if gate[0] != "barrier"]
        if self.is_qpu and (layout or mitigated):
            return self.verbatim(name, program._replace(gates=gates), layout)
        circuit = Circuit()
        # Braket knows only the qubits that a gate acts on.
        for qubit in sorted(set(range(program.qubits)).difference(*(qubits for _, _, qubits in gates))):
            circuit.i(qubit)
        for gate, angles, qubits in gates:
            getattr(circuit, RENAMED.get(gate, gate))(*qubits, *angles)
        # IonQ's devices and Braket's own simulators want every qubit measured; counts() picks ours.
        return circuit.measure(list(range(program.qubits))), program.measured[::-1], {}

    def verbatim(self, name, program, layout):
        graph = self.device.topology_graph
        places = layout or sorted(graph.nodes)[: program.qubits]
        if len(places) < program.qubits or not set(places) <= set(graph.nodes):
            sys.exit(f"{name} needs qubits that {self.name} does not have; {NEEDS_LAYOUT}")
        native = Native({gate.lower() for gate in self.device.properties.paradigm.nativeGateSet})
        for gate, angles, qubits in program.gates:
            on = [places[qubit] for qubit in qubits]
            if len(on) == 2 and not (graph.has_edge(*on) or graph.has_edge(*on[::-1])):
                sys.exit(f"{name} couples the qubits {on}, and {self.name} does not; {NEEDS_LAYOUT}")
            native.add(gate, angles, on)
        measured = [places[qubit] for qubit in program.measured[::-1]]
        # A whole turn puts an idle qubit into the box.
        every = sorted(places[: program.qubits])
        for qubit in sorted(set(every) - set(native.circuit.qubits)):
            native.pulse(qubit, pi, 0)
            native.pulse(qubit, pi, 0)
        return Circuit().add_verbatim_box(native.circuit).measure(every), measured, {"disable_qubit_rewiring": True}

    def shot_range(self, name, circuit):
        if "/qpu/ionq/" not in self.name:
            return self.fewest, self.most
        markers = ("Measure", "StartVerbatimBox", "EndVerbatimBox")
        gates = sum(type(each.operator).__name__ not in markers for each in circuit.instructions)
        if gates > IONQ_GATES:
            sys.exit(f"{name} has {gates:,} gates, and IonQ takes {IONQ_GATES:,}; export with fewer steps or moments")
        return max(self.fewest, IONQ_FEWEST_SHOTS), min(self.most, IONQ_GATE_SHOTS // gates)

    def jobs(self, wanted, prepared):
        for name, total in wanted.items():
            fewest, most = self.shot_range(name, prepared[name][0])
            for shots in portions(total, most):
                yield [name], max(shots, fewest)

    def submit(self, circuits, shots):
        [(circuit, _, options)] = circuits
        task = self.device.run(circuit, shots=shots, **options)
        return task, task.id

    def close(self):
        """Each task stands alone."""

    def reopen(self, arn):
        from braket.aws import AwsQuantumTask

        task = AwsQuantumTask(arn)
        return None if task.state() in ("FAILED", "CANCELLED") else task

    def counts(self, task, circuits):
        [(_, measured, _)] = circuits
        result = task.result()
        if result is None:
            sys.exit(f"the task {task.id} has no result ({task.state()}); start again to repeat or await it")
        columns = [result.measured_qubits.index(qubit) for qubit in measured]
        found = Counter()
        for bits, count in result.measurement_counts.items():
            found["".join(bits[k] for k in columns)] += count
        return [found]
`,
});
