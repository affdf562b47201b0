import { InputError } from "../../support/errors.js";
import type { GateCounts } from "../costs.js";

/** What a circuit costs under error correction, where Clifford gates are free. */
export interface LogicalCosts {
  readonly toffolis: number;
  /** t and tdg gates. */
  readonly fixedT: number;
  /** Rotations still to be synthesised. */
  readonly rotations: number;
  /** The rounds in which those run, if commuting ones run side by side. */
  readonly rotationDepth: number;
  /** The most work qubits in use at once. */
  readonly ancillas: number;
}

/** With a measurement in place of the uncomputation. */
export const T_PER_TOFFOLI = 4;

/** The most qubits that may be spent on saving T gates. No limit if left out. */
export function spareQubitsOf({ spareQubits = Number.POSITIVE_INFINITY }: { readonly spareQubits?: number }): number {
  if (!(spareQubits >= 0)) throw new InputError(`expected a number of spare qubits from 0, got ${spareQubits}`);
  return spareQubits;
}

/** Parts run one after another, each so many times: gates add up, and ancillas are reused. A missing key counts as 0. */
export function inSequence(parts: readonly (readonly [times: number, costs: Partial<LogicalCosts>])[]): LogicalCosts {
  const total = { toffolis: 0, fixedT: 0, rotations: 0, rotationDepth: 0, ancillas: 0 };
  for (const { 0: times, 1: costs } of parts) {
    total.toffolis += times * (costs.toffolis ?? 0);
    total.fixedT += times * (costs.fixedT ?? 0);
    total.rotations += times * (costs.rotations ?? 0);
    total.rotationDepth += times * (costs.rotationDepth ?? 0);
    if (times > 0) total.ancillas = Math.max(total.ancillas, costs.ancillas ?? 0);
  }
  return total;
}

/** All T gates: the one unit in which product formulas and the walk are compared. */
export const tGatesOf = ({ toffolis, fixedT, rotations }: LogicalCosts, tPerRotation: number): number =>
  fixedT + T_PER_TOFFOLI * toffolis + tPerRotation * rotations;

/** Each rotation synthesised by itself, one after another. */
export const unphased = ({ rotations, fixedT }: GateCounts): LogicalCosts =>
  inSequence([[1, { rotations, fixedT, rotationDepth: rotations }]]);
