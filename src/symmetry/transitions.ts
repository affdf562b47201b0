// The sectors that an operator leads to, worked out from its strings alone.

import { indicesOf, type Key, keyOf } from "../operators/bits.js";
import type { Charge } from "../operators/charge.js";
import type { PauliSum } from "../operators/pauli.js";
import { sum } from "../support/numbers.js";
import { activePatterns } from "./charges.js";
import { addTotals, type Totals } from "./sectors.js";

export const sumCharges = (charges: readonly Charge[], occupied: readonly number[]): Totals =>
  charges.map(({ weights, modulus }) => {
    const total = sum(occupied.map((qubit) => weights[qubit]));
    return modulus ? total & 1 : total;
  });

/** The terms that flip the same qubits. */
export interface FlipGroup {
  readonly x: bigint;
  readonly terms: { x: bigint; z: bigint; re: number; im: number }[];
  size: number;
}

export function groupByFlips(operator: PauliSum): FlipGroup[] {
  const groups = new Map<Key, FlipGroup>();
  for (const { x, z, coefficient } of operator.terms) {
    const group = groups.get(keyOf(x)) ?? { x, terms: [], size: 0 };
    groups.set(keyOf(x), group);
    group.terms.push({ x, z, re: coefficient.re, im: coefficient.im });
    group.size += coefficient.abs();
  }
  return [...groups.values()];
}

export function reachedBy(
  groups: readonly FlipGroup[],
  charges: readonly Charge[],
  totals: readonly Totals[],
): Totals[] {
  const shifts = distinct(groups.flatMap((group) => listShifts(group, charges)));
  return shifts.flatMap((shift) => totals.map((start) => addTotals(charges, start, shift)));
}

/** The sectors that the operator can lead to from these. */
export const totalsAfter = (operator: PauliSum, charges: readonly Charge[], totals: readonly Totals[]): Totals[] =>
  reachedBy(groupByFlips(operator), charges, totals);

const distinct = (list: readonly Totals[]): Totals[] => [
  ...new Map(list.map((totals) => [totals.join(), totals])).values(),
];

/** The changes of charge that a group can make. */
function listShifts({ x, terms, size }: FlipGroup, charges: readonly Charge[]): Totals[] {
  const flipped = indicesOf(x);
  const zero = charges.map(() => 0);
  const move = (totals: Totals, qubit: number, sign: number) =>
    addTotals(
      charges,
      totals,
      charges.map(({ weights }) => sign * weights[qubit]),
    );
  const patterns = activePatterns(x, terms, size);
  if (patterns)
    return patterns.map((p) =>
      flipped.reduce<Totals>((sum, qubit, k) => move(sum, qubit, (p >> k) & 1 ? -1 : 1), zero),
    );
  return flipped.reduce<Totals[]>(
    (all, qubit) => distinct(all.flatMap((sum) => [move(sum, qubit, 1), move(sum, qubit, -1)])),
    [zero],
  );
}
