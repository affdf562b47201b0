// One circuit as a Python program. Each defines `circuit`; when run, it prints counts in JSON, the ancilla leftmost.
import type { Instruction, Program } from "../../circuits/barriers.js";
import { anglesOf, type GateName, listing, nameGate, real, type Writer, wiresOf } from "./listing.js";

const headingOf = (comments: readonly string[], dependency: string) =>
  [...comments, "/// script", `dependencies = ["${dependency}"]`, "///"].map((line) => `# ${line}`);

const mainOf = (...lines: readonly string[]) => [
  "",
  'if __name__ == "__main__":',
  ...[...lines, "print(json.dumps(counts))"].map((line) => `    ${line}`),
];

const leftmostFirst = (measured: readonly number[]) => `[${[...measured].reverse().join(", ")}]`;

export const writeQiskit: Writer = ({ qubits, gates }, { measured, comments, shots, metadata }) =>
  listing(
    headingOf(comments, "qiskit>=1.0"),
    "import json",
    "",
    "from qiskit import QuantumCircuit",
    "from qiskit.primitives import StatevectorSampler",
    "",
    `circuit = QuantumCircuit(${qubits}, ${measured.length}, metadata=${JSON.stringify(metadata)})`,
    gates.map((gate) => `circuit.${nameGate(gate)}(${[...anglesOf(gate), ...wiresOf(gate)].join(", ")})`),
    measured.map((qubit, k) => `circuit.measure(${qubit}, ${k})`),
    mainOf(
      `result = StatevectorSampler().run([circuit], shots=${shots}).result()`,
      "counts = result[0].data.c.get_counts()",
    ),
  );

/** Cirq and Braket know only the qubits that a gate acts on, and would number the others anew. */
function idleQubits({ qubits, gates }: Program): number[] {
  const idle = new Set(Array(qubits).keys());
  for (const gate of gates) if (gate.name !== "barrier") for (const qubit of wiresOf(gate)) idle.delete(qubit);
  return [...idle];
}

/** A gate of our own would not pass Cirq's simulators, its JSON or its OpenQASM. */
const CIRQ_BARRIER = `# Give this context to each of Cirq's transformers, so that none merges gates across a barrier.
context = cirq.TransformerContext(tags_to_ignore=("barrier",))


def barrier(*qubits):
    return cirq.IdentityGate(len(qubits)).on(*qubits).with_tags("barrier")

`;

const IN_CIRQ: Partial<Record<GateName, string>> = {
  cx: "cirq.CNOT",
  sdg: "(cirq.S**-1)",
  tdg: "(cirq.T**-1)",
};

function cirqGate(gate: Instruction): string {
  if (gate.name === "barrier") return "barrier";
  if ("angle" in gate) return `cirq.${gate.name}(${real(gate.angle)})`;
  return IN_CIRQ[nameGate(gate)] ?? `cirq.${nameGate(gate).toUpperCase()}`;
}

export const writeCirq: Writer = ({ qubits, gates }, { measured, comments, shots }) => {
  const guarded = gates.some(({ name }) => name === "barrier");
  const operands = (wires: readonly number[]) => wires.map((qubit) => `q[${qubit}]`).join(", ");
  return listing(
    headingOf(comments, "cirq-core"),
    "import json",
    "from collections import Counter",
    "",
    "import cirq",
    "",
    guarded ? [CIRQ_BARRIER] : [],
    `q = cirq.LineQubit.range(${qubits})`,
    "circuit = cirq.Circuit([",
    idleQubits({ qubits, gates }).map((qubit) => `    cirq.I(q[${qubit}]),`),
    gates.map((gate) => `    ${cirqGate(gate)}(${operands(wiresOf(gate))}),`),
    `    cirq.measure(${operands([...measured].reverse())}, key="c"),`,
    "])",
    mainOf(
      `result = cirq.Simulator().run(circuit, repetitions=${shots})`,
      'counts = Counter("".join(str(int(bit)) for bit in shot) for shot in result.measurements["c"])',
    ),
  );
};

export const IN_BRAKET: Partial<Record<GateName, string>> = { cx: "cnot", sdg: "si", tdg: "ti" };

export const writeBraket: Writer = ({ qubits, gates }, { measured, comments, shots }) => {
  return listing(
    headingOf(comments, `amazon-braket-sdk${gates.some(({ name }) => name === "barrier") ? ">=1.111.1" : ""}`),
    "import json",
    "from collections import Counter",
    "",
    "from braket.circuits import Circuit",
    "from braket.devices import LocalSimulator",
    "",
    "circuit = Circuit()",
    idleQubits({ qubits, gates }).map((qubit) => `circuit.i(${qubit})`),
    gates.map((gate) =>
      gate.name === "barrier"
        ? `circuit.barrier([${gate.qubits.join(", ")}])`
        : `circuit.${IN_BRAKET[nameGate(gate)] ?? nameGate(gate)}(${[...wiresOf(gate), ...anglesOf(gate)].join(", ")})`,
    ),
    `measured = ${leftmostFirst(measured)}`,
    "circuit.measure(measured)",
    mainOf(
      `result = LocalSimulator().run(circuit, shots=${shots}).result()`,
      "columns = [result.measured_qubits.index(qubit) for qubit in measured]",
      'counts = Counter("".join(str(shot[k]) for k in columns) for shot in result.measurements)',
    ),
  );
};
