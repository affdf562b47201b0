import { type Gates, type Matrix2, matrixOf, PAULI_X, PAULI_Z, qubitsOf, turnOf } from "../circuits/gates.js";
import { type KrausChannel, meanShrinking } from "./kraus.js";
import { type NoiseModel, noiseOf } from "./model.js";

/** What both noisy back ends execute. */
export type Operation =
  /** On the last of `qubits`, where the first of two is 1. */
  | { readonly kind: "unitary"; readonly qubits: readonly number[]; readonly matrix: Matrix2 }
  | { readonly kind: "pauli"; readonly qubits: readonly number[]; readonly probabilities: readonly number[] }
  | { readonly kind: "damping"; readonly qubits: readonly number[]; readonly probability: number }
  | { readonly kind: "kraus"; readonly qubits: readonly number[]; readonly channel: KrausChannel }
  /** The operations between a random Pauli and its inverse. */
  | { readonly kind: "twirled"; readonly qubits: readonly number[]; readonly operations: readonly Operation[] };

/** A noise model, and whether each cx is twirled. */
export interface Hardware {
  readonly model: NoiseModel;
  readonly twirled: boolean;
  /** Whether the errors of each cx are cancelled, so that on average it has none. */
  readonly cancelled?: boolean;
}

/** Populations decay as exp(−t/T1), and coherences as exp(−t/T2). */
function relaxation(model: NoiseModel, qubit: number, time: number): Operation[] {
  const { t1, t2 } = model.qubit(qubit);
  const decay = -Math.expm1(-time / t1);
  const flip = -Math.expm1(time / (2 * t1) - time / t2) / 2;
  const operations: Operation[] = [];
  if (decay > 0) operations.push({ kind: "damping", qubits: [qubit], probability: decay });
  if (flip > 0) operations.push({ kind: "pauli", qubits: [qubit], probabilities: [1 - flip, 0, flip, 0] });
  return operations;
}

/**
 * The gates with their noise. Each runs as early as it can, and qubits relax while they wait. The first
 * `idleQubits` qubits all wait for the last gate, so that the list can be repeated.
 */
export function withNoise(gates: Gates, { model, twirled, cancelled }: Hardware, idleQubits: number): Operation[] {
  const operations: Operation[] = [];
  const clocks: number[] = [];
  const wait = (qubit: number, until: number) =>
    operations.push(...relaxation(model, qubit, until - (clocks[qubit] ?? 0)));
  gates.forEach((gate) => {
    const qubits = qubitsOf(gate);
    const { paulis, overRotation, kraus, duration } = noiseOf(model, gate);
    const start = Math.max(...qubits.map((qubit) => clocks[qubit] ?? 0));
    for (const qubit of qubits) {
      wait(qubit, start);
      clocks[qubit] = start + duration;
    }
    const turn = gate.name === "cx" ? { axis: [1, 0, 0] as const, angle: Math.PI } : turnOf(gate);
    const flip = gate.name === "cx" && (gate.as ? PAULI_Z : PAULI_X);
    operations.push({ kind: "unitary", qubits, matrix: flip || matrixOf(turn) });
    if (cancelled && gate.name === "cx") return;
    const errors: Operation[] = [];
    if (overRotation !== 0)
      errors.push({ kind: "unitary", qubits, matrix: matrixOf({ ...turn, angle: overRotation * turn.angle }) });
    if (paulis[0] < 1) errors.push({ kind: "pauli", qubits, probabilities: paulis });
    if (kraus) errors.push({ kind: "kraus", qubits, channel: kraus });
    errors.push(...qubits.flatMap((qubit) => relaxation(model, qubit, duration)));
    if (twirled && gate.name === "cx") operations.push({ kind: "twirled", qubits, operations: errors });
    else operations.push(...errors);
  });
  const end = clocks.reduce((latest, time) => Math.max(latest, time), 0);
  for (let qubit = 0; qubit < idleQubits; qubit++) wait(qubit, end);
  return operations;
}

/** The logarithm of a rough chance that none of the operations disturbs the signal. It sizes shots, never results. */
export function logSurvival(operations: readonly Operation[]): number {
  return operations.reduce((sum, operation) => {
    if (operation.kind === "twirled") return sum + logSurvival(operation.operations);
    if (operation.kind === "damping") return sum + Math.log1p(-operation.probability) / 2;
    if (operation.kind === "unitary") return sum;
    if (operation.kind === "kraus") return sum + Math.log(Math.max(1e-9, meanShrinking(operation.channel)));
    const { probabilities } = operation;
    return sum + Math.log(Math.max(1e-9, 1 - (1 - probabilities[0]) / (1 - 1 / probabilities.length)));
  }, 0);
}
