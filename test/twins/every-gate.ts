import { runCircuit } from "../../src/emulator/runtime/gate-level.js";

/** Every gate, where it shows in the counts, with whole, zero and tiny angles. Qubit 1 is idle. */
const gates = [
  ...["h", "s", "t", "y", "sdg", "x", "tdg", "z"].flatMap((name, k) => [
    { name: "ry", qubit: 0, angle: 0.4 + k },
    { name, qubit: 0 },
    { name: "rx", qubit: 0, angle: -2 },
  ]),
  { name: "cx", control: 0, target: 3 },
  { name: "ry", qubit: 3, angle: 1 },
  ...[2, 0, -0, 1e-7].map((angle) => ({ name: "rz", qubit: 3, angle })),
  { name: "rx", qubit: 3, angle: 0.7 },
  { name: "cx", control: 3, target: 2 },
  { name: "ry", qubit: 2, angle: 0.5 },
];
export const guarded = {
  qubits: 4,
  gates: [...gates.slice(0, 9), { name: "barrier", qubits: [0, 1, 3] }, ...gates.slice(9)],
};
const state = runCircuit({ qubits: 4, gates });
export const probabilityOf = (index) => state[2 * index] ** 2 + state[2 * index + 1] ** 2;
