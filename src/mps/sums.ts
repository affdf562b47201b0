// Gates and charges as Pauli sums, from which any operator on a chain is built.
import { type Gate, turnOf } from "../circuits/gates.js";
import type { Charge } from "../operators/charge.js";
import { type PauliSum, pauliSum } from "../operators/pauli.js";
import { sum } from "../support/numbers.js";

export function writeGate(gate: Gate): PauliSum {
  if (gate.name === "cx") {
    const [z, x] = [`Z${gate.control}`, `X${gate.target}`];
    return pauliSum([
      ["", 0.5],
      [z, 0.5],
      [x, 0.5],
      [`${z} ${x}`, -0.5],
    ]);
  }
  const { axis, angle } = turnOf(gate);
  const turns = axis.map(
    (part, k) => [`${"XYZ"[k]}${gate.qubit}`, { re: 0, im: -part * Math.sin(angle / 2) }] as const,
  );
  return pauliSum([["", Math.cos(angle / 2)], ...turns]);
}

/** A parity as ±1, and a sum less `value`. */
export const writeCharge = ({ weights, modulus }: Charge, value = 0) =>
  modulus
    ? pauliSum([[weights.map((weight, qubit) => (weight & 1 ? `Z${qubit}` : "")).join(" "), 1]])
    : pauliSum([
        ["", sum(weights) / 2 - value],
        ...weights.map((weight, qubit) => [`Z${qubit}`, -weight / 2] as const),
      ]);
