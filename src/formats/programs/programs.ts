import type { Program } from "../../circuits/barriers.js";
import { InputError } from "../../support/errors.js";
import { LIMITS } from "../../support/limits.js";
import { drawCircuit } from "./drawing.js";
import type { ProgramOptions } from "./listing.js";
import { writeBraket, writeCirq, writeQiskit } from "./python-writers.js";
import { qasmWriter } from "./qasm-writer.js";
import { writeQsharp } from "./qsharp-writer.js";
import { writeQuil } from "./quil-writer.js";

export const CIRCUIT_FORMATS = {
  qasm2: "qasm",
  qasm3: "qasm",
  qiskit: "py",
  cirq: "py",
  braket: "py",
  qsharp: "qs",
  quil: "quil",
  svg: "svg",
} as const;
export type CircuitFormat = keyof typeof CIRCUIT_FORMATS;

const WRITERS = {
  qasm2: qasmWriter(2),
  qasm3: qasmWriter(3),
  qiskit: writeQiskit,
  cirq: writeCirq,
  braket: writeBraket,
  qsharp: writeQsharp,
  quil: writeQuil,
  svg: drawCircuit,
};

/** Other languages than OpenQASM are compiled as a whole, and a drawing keeps a full grid of qubits by layers. */
const MOST_COMPILED_GATES = 200_000;

/** Refuses a format that is unknown, or that does not take so many gates. A barrier counts as one. */
export function checkGates(gates: number, format: CircuitFormat): void {
  if (!Object.hasOwn(CIRCUIT_FORMATS, format))
    throw new InputError(`expected a format of ${Object.keys(CIRCUIT_FORMATS).join(", ")}, got "${format}"`);
  const limit = CIRCUIT_FORMATS[format] === "qasm" ? LIMITS.circuitGates : MOST_COMPILED_GATES;
  if (gates <= limit) return;
  const [count, most, inQasm] = [gates, limit, LIMITS.circuitGates].map((each) => each.toLocaleString("en-US"));
  const other = gates <= LIMITS.circuitGates ? `, or OpenQASM, which takes ${inQasm}` : "";
  throw new InputError(
    `${count} or more gates in one circuit exceed the limit of ${most} for ${format}; use fewer evolution.steps or moments${other}`,
  );
}

/** The circuit as a program or a drawing. */
export async function writeCircuit(
  circuit: Program,
  format: CircuitFormat,
  { measured = [circuit.qubits - 1], comments = [], shots = 1024, metadata = {} }: ProgramOptions = {},
): Promise<string> {
  checkGates(circuit.gates.length, format);
  return WRITERS[format](circuit, { measured, comments, shots, metadata });
}
