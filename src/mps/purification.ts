// Infinite temperature, as a pure state in which every qubit shares a Bell pair with a partner beside it. The partners
// evolve backward, so that state is stationary, and entanglement grows only inside the light cone of a disturbance
// (Karrasch, Bardarson and Moore, PRL 108, 227206).

import type { TermGroup } from "../circuits/formula.js";
import { popcount } from "../operators/bits.js";
import type { RealTerm } from "../operators/hermitian.js";
import { Chain } from "./chain.js";
import { buildMpo, fillingWord } from "./operator.js";
import { applyMpo, type Bench, emptyState, type Mps } from "./state.js";

/** Qubit q has the partner q + qubits. Their charges are opposite. */
export function pairUp({ machine, chain }: Bench): Bench {
  const qubits = chain.qubits.flatMap((qubit) => [qubit, qubit + chain.length]);
  const charges = chain.charges.map(({ weights, modulus }) => ({
    modulus,
    weights: [...weights, ...weights.map((weight) => -weight)],
  }));
  return { machine, chain: new Chain({ qubits }, charges) };
}

/** −Hᵀ on the partners. */
export const mirrorTerms = (terms: readonly RealTerm[], qubits: number): RealTerm[] =>
  terms.map(({ x, z, weight }) => ({
    x: x << BigInt(qubits),
    z: z << BigInt(qubits),
    weight: popcount(x & z) % 2 ? weight : -weight,
  }));

export const mirrorGroups = (groups: readonly TermGroup[], qubits: number): TermGroup[] =>
  groups.flatMap((group) => [
    group,
    { ...group, x: group.x << BigInt(qubits), terms: mirrorTerms(group.terms, qubits) },
  ]);

export function makeBellPairs(paired: Bench): Mps {
  const { chain } = paired;
  let state = emptyState(chain);
  for (let site = 0; site < chain.length; site += 2) {
    const words = [[], chain.qubits.slice(site, site + 2)].map((filled) => fillingWord(chain, filled, Math.SQRT1_2));
    state = applyMpo(paired, buildMpo(chain, words, { span: [site, site + 1] }), state);
  }
  return state;
}
