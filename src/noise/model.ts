import { type Gate, turnOf } from "../circuits/gates.js";
import { cached } from "../support/memo.js";
import { type KrausChannel, repeatChannel } from "./kraus.js";

/** Paulis are numbered in base 4, the first qubit lowest, with digits in this order. A product is an XOR. */
const PAULI_DIGITS = "IXZY";

export interface GateNoise {
  /** The probability of each Pauli after the gate, the identity's included. */
  readonly paulis: readonly number[];
  /** The gate turns too far by this fraction. For cx, that is an extra controlled rx(π · fraction). */
  readonly overRotation: number;
  /** Follows the Pauli errors. */
  readonly kraus?: KrausChannel;
  /** In seconds, like every time here. */
  readonly duration: number;
}

export interface QubitNoise {
  readonly gate: GateNoise;
  readonly t1: number;
  readonly t2: number;
  /** The probabilities of reading 1 for 0, and 0 for 1. */
  readonly readout: readonly [number, number];
}

export interface NoiseModel {
  qubit(qubit: number): QubitNoise;
  pair(control: number, target: number): GateNoise;
  /** Turns about Z are changes of frame, which take no time and make no error. */
  readonly virtualZ: boolean;
  readonly readoutDuration: number;
}

/** ρ → (1 − λ)ρ + λ·I/d, then the listed Pauli errors. A label's first letter is on the first qubit, the control. */
export function pauliProbabilities(
  qubits: 1 | 2,
  depolarizing: number,
  errors: Readonly<Record<string, number | undefined>> = {},
): number[] {
  const listed = new Array<number>(4 ** qubits).fill(0).fill(1, 0, 1);
  for (const [label, probability = 0] of Object.entries(errors)) {
    listed[[...label].reduce((index, letter, k) => index + PAULI_DIGITS.indexOf(letter) * 4 ** k, 0)] += probability;
    listed[0] -= probability;
  }
  return listed.map((probability) => (1 - depolarizing) * probability + depolarizing / listed.length);
}

const NOISELESS: GateNoise = { paulis: [1, 0, 0, 0], overRotation: 0, duration: 0 };

export function noiseOf(model: NoiseModel, gate: Gate): GateNoise {
  if (gate.name === "cx") return model.pair(gate.control, gate.target);
  return model.virtualZ && turnOf(gate).axis[2] === 1 ? NOISELESS : model.qubit(gate.qubit).gate;
}

/**
 * Every error probability, over-rotation and relaxation rate times `scale`. Errors stop growing at total randomness.
 * A Kraus channel acts `scale` times.
 */
export function scaled(model: NoiseModel, scale: number): NoiseModel {
  if (scale === 1) return model;
  const repeated = new Map<KrausChannel, KrausChannel>();
  const gate = ({ paulis, overRotation, kraus, duration }: GateNoise): GateNoise => {
    const error = 1 - paulis[0];
    const factor = error > 0 ? Math.min(scale, Math.max(1, (1 - 1 / paulis.length) / error)) : 0;
    return {
      paulis: paulis.map((p, k) => (k === 0 ? 1 - factor * error : factor * p)),
      overRotation: scale * overRotation,
      kraus: kraus && cached(repeated, kraus, () => repeatChannel(kraus, scale)),
      duration,
    };
  };
  const flip = (probability: number) => Math.min(scale * probability, Math.max(0.5, probability));
  return {
    ...model,
    pair: (control, target) => gate(model.pair(control, target)),
    qubit(index) {
      const { gate: own, t1, t2, readout } = model.qubit(index);
      return { gate: gate(own), t1: t1 / scale, t2: t2 / scale, readout: [flip(readout[0]), flip(readout[1])] };
    },
  };
}

/** The same noise on every qubit, and on every pair. */
export const uniformModel = (
  { qubit, pair, virtualZ }: { qubit: QubitNoise; pair: GateNoise; virtualZ: boolean },
  readoutDuration: number,
): NoiseModel => ({ qubit: () => qubit, pair: () => pair, virtualZ, readoutDuration });
