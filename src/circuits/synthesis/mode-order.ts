// The order of the modes along the Jordan-Wigner string is free. Another order is the same operator between two
// networks of cz gates, one for each pair of modes that changed places. No qubit moves.

import { findComponents } from "../../numerics/components.js";
import { bit, indicesOf, popcount } from "../../operators/bits.js";
import type { PauliString } from "../../operators/pauli.js";
import type { TermGroup } from "../formula.js";
import { cx, type Gate } from "../gates.js";
import { type Bond, walkAlong } from "../layering/bond-graph.js";
import { cz } from "./template.js";

export class ModeOrder {
  /** Each qubit's place along the string. */
  readonly places: number[] = [];
  /** For each qubit, those that it changed places with. */
  private readonly crossed: bigint[] = [];

  constructor(private readonly line: readonly number[]) {
    let earlier = 0n;
    for (const [place, qubit] of line.entries()) {
      this.places[qubit] = place;
      this.crossed[qubit] = earlier ^ (bit(qubit) - 1n);
      earlier |= bit(qubit);
    }
  }

  /** What the network multiplies a basis state by. */
  signOf(occupied: readonly number[]): 1 | -1 {
    let inversions = 0;
    for (let k = 1; k < occupied.length; k++)
      for (let j = 0; j < k; j++) if (this.places[occupied[j]] > this.places[occupied[k]]) inversions++;
    return inversions % 2 ? -1 : 1;
  }

  /** The group between two networks. */
  applyTo(group: TermGroup, flips: readonly number[]): TermGroup {
    const { x, terms } = group;
    const added = flips.reduce((mask, qubit) => mask ^ this.crossed[qubit], 0n);
    const sign = this.signOf(flips);
    if (added === 0n && sign === 1) return group;
    const moved = terms.map(({ z, weight }) => {
      const turns = (added & x) === 0n ? 0 : popcount(x & z) - popcount(x & (z ^ added));
      return { x, z: z ^ added, weight: (turns & 2 ? -sign : sign) * weight };
    });
    return { ...group, terms: moved };
  }

  /** The string between two networks, up to its sign. */
  imageOf({ x, z }: PauliString): PauliString {
    return { x, z: indicesOf(x).reduce((mask, qubit) => mask ^ this.crossed[qubit], z) };
  }

  /** The network. Each mode meets the parity of the earlier ones that it passed, which a carrier keeps from one to the next. */
  gates(): Gate[] {
    const gates: Gate[] = [];
    let [carrier, held] = [0, 0n];
    const hold = (parity: bigint) => {
      for (const qubit of indicesOf((held ^ parity) & ~bit(carrier))) gates.push(cx(qubit, carrier));
      held = parity;
    };
    for (const qubit of this.line) {
      const passed = this.crossed[qubit] & (bit(qubit) - 1n);
      if (passed === 0n) continue;
      if ((passed & held & bit(carrier)) === 0n) {
        hold(0n);
        carrier = indicesOf(passed).reduce((a, b) => (this.places[a] > this.places[b] ? a : b));
      }
      hold(passed);
      gates.push(...cz(carrier, qubit));
    }
    hold(0n);
    return gates;
  }
}

/** The order as given comes first. The others take the connected parts in turn, such as one species after the other. */
export function modeOrders(bonds: readonly (Bond | undefined)[], qubits: number): ModeOrder[] {
  const given = Array.from({ length: qubits }, (_, qubit) => qubit);
  const walks = bonds.length > 0 ? [walkAlong(bonds, qubits, "nearest"), walkAlong(bonds, qubits, "tightest")] : [];
  const lines = [given, ...(bonds.length > 0 ? [partByPart(bonds, given)] : []), ...walks];
  return [...new Map(lines.map((line) => [line.join(), line])).values()].map((line) => new ModeOrder(line));
}

function partByPart(bonds: readonly (Bond | undefined)[], qubits: readonly number[]): number[] {
  const parts = findComponents(
    bonds.flatMap((bond) => bond ?? []),
    qubits.length,
  );
  return qubits.toSorted((a, b) => parts[a] - parts[b]);
}
