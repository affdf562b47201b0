// A channel given by its Kraus operators, for the density matrix and for trajectories.

import type { Complex } from "complex.js";
import { InputError } from "../support/errors.js";
import { checkLimit } from "../support/limits.js";
import { formatNumber, sum } from "../support/numbers.js";
import type { Random } from "../support/random.js";
import { chain, identity, krausTransfer, type Transfer } from "./transfer.js";

export interface KrausChannel {
  /** By rows as (re, im) pairs, with the first qubit in the lowest bit of an index. */
  readonly operators: readonly Float64Array[];
  /** How often it acts. A fraction is the chance that it acts once more. */
  readonly times: number;
  /** Of all those times together. */
  readonly transfer: Transfer;
}

const TRACE_TOLERANCE = 1e-9;
const MOST_TIMES = 1e6;
/** A trajectory pays for each. */
const MOST_SAMPLED_TIMES = 1000;

/** The matrices are in the basis |control target⟩, as a Kronecker product writes them. */
export function makeKrausChannel(qubits: 1 | 2, matrices: readonly (readonly (readonly Complex[])[])[]): KrausChannel {
  const order = qubits === 1 ? [0, 1] : [0, 2, 1, 3];
  const operators = matrices.map((rows) =>
    Float64Array.from(order.flatMap((i) => order.flatMap((j) => [rows[i][j].re, rows[i][j].im]))),
  );
  const transfer = krausTransfer(operators, qubits);
  // The first row holds the Pauli coefficients of Σ K†K.
  const defect = sum([...transfer.subarray(0, 4 ** qubits)].map((entry, k) => Math.abs(entry - Number(k === 0))));
  if (!(defect <= TRACE_TOLERANCE))
    throw new InputError(
      `the operators do not preserve the trace: Σ K†K is off the identity by ${formatNumber(defect, 2)}, and may be by ${TRACE_TOLERANCE}`,
    );
  return { operators, times: 1, transfer: transfer.fill(0, 0, 4 ** qubits).fill(1, 0, 1) };
}

/** Scaling a channel's distance from the identity need not give a channel, while repeating it does. */
export function repeatChannel({ operators, transfer: single }: KrausChannel, times: number): KrausChannel {
  checkLimit("repetitions of a Kraus channel (noise.scale)", times, MOST_TIMES);
  const chance = times % 1;
  let transfer: Transfer = identity(Math.sqrt(single.length)).map((entry, k) => entry + chance * (single[k] - entry));
  for (let left = Math.floor(times), power = single; left > 0; left >>= 1, power = chain(power, power))
    if (left & 1) transfer = chain(transfer, power);
  return { operators, times, transfer };
}

/** Takes one history through the channel, in place. */
export function sampleChannel(
  state: Float64Array,
  { operators, times }: KrausChannel,
  qubits: readonly number[],
  random: Random,
): void {
  checkLimit("repetitions of a Kraus channel in a trajectory (noise.scale)", times, MOST_SAMPLED_TIMES);
  const image = new Float64Array(state.length);
  for (let left = times; left >= 1 || (left > 0 && random() < left); left--) {
    let rest = random() * squaredNorm(state);
    const before = state.slice();
    // If rounding leaves a rest, the last operator that can act is kept.
    for (let k = 0; k < operators.length && rest >= 0; k++) {
      applyOperator(operators[k], qubits, before, image);
      const weight = squaredNorm(image);
      const factor = 1 / Math.sqrt(weight);
      if (weight > 0) for (let at = 0; at < state.length; at++) state[at] = factor * image[at];
      rest -= weight;
    }
  }
}

function squaredNorm(state: Float64Array): number {
  let total = 0;
  for (let k = 0; k < state.length; k++) total += state[k] ** 2;
  return total;
}

function applyOperator(matrix: Float64Array, qubits: readonly number[], state: Float64Array, image: Float64Array) {
  const [low, high] = qubits.map((qubit) => 2 << qubit);
  const offsets = qubits.length === 1 ? [0, low] : [0, low, high, low + high];
  const size = offsets.length;
  for (let base = 0; base < state.length; base += 2) {
    if (base & offsets[size - 1]) continue;
    for (let i = 0; i < size; i++) {
      let [re, im] = [0, 0];
      for (let j = 0; j < size; j++) {
        const entry = 2 * (i * size + j);
        const at = base + offsets[j];
        re += matrix[entry] * state[at] - matrix[entry + 1] * state[at + 1];
        im += matrix[entry] * state[at + 1] + matrix[entry + 1] * state[at];
      }
      image[base + offsets[i]] = re;
      image[base + offsets[i] + 1] = im;
    }
  }
}

/** The mean of the factors by which the Paulis other than the identity keep their own expectations. */
export function meanShrinking({ transfer }: KrausChannel): number {
  const size = Math.sqrt(transfer.length);
  let total = 0;
  for (let k = 1; k < size; k++) total += transfer[k * (size + 1)];
  return total / (size - 1);
}
