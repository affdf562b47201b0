// Lanczos's recurrence from one basis state, on just the basis states that it reaches. It works on any number of qubits.

import { cached } from "../support/memo.js";
import { sum } from "../support/numbers.js";
import { type Key, keyOf, popcount } from "./bits.js";
import { type Hamiltonian, oneNorm } from "./hermitian.js";
import type { PauliString, PauliSum } from "./pauli.js";
import { timesPowerOfI } from "./scalar.js";

type Sparse = Map<Key, { readonly bits: bigint; re: number; im: number }>;
type Term = PauliString & { readonly re: number; readonly im: number };

/** Strings times basis states in one product: a second or two. */
const MOST_PRODUCTS = 2e6;
const MOST_STEPS = 4;

function addTo(state: Sparse, bits: bigint, re: number, im: number): void {
  const entry = cached(state, keyOf(bits), () => ({ bits, re: 0, im: 0 }));
  entry.re += re;
  entry.im += im;
}

function applyTerms(terms: readonly Term[], state: Sparse): Sparse | undefined {
  if (terms.length * state.size > MOST_PRODUCTS) return undefined;
  const result: Sparse = new Map();
  for (const { x, z, re, im } of terms) {
    const [a, b] = timesPowerOfI(re, im, popcount(x & z));
    for (const entry of state.values()) {
      const sign = popcount(entry.bits & z) % 2 ? -1 : 1;
      addTo(result, entry.bits ^ x, sign * (a * entry.re - b * entry.im), sign * (a * entry.im + b * entry.re));
    }
  }
  for (const [key, { re, im }] of result) if (re === 0 && im === 0) result.delete(key);
  return result;
}

const realOverlap = (a: Sparse, b: Sparse) =>
  sum([...a].map(([key, { re, im }]) => re * (b.get(key)?.re ?? 0) + im * (b.get(key)?.im ?? 0)));

function addScaled(state: Sparse, factor: number, other: Sparse): Sparse {
  for (const { bits, re, im } of other.values()) addTo(state, bits, factor * re, factor * im);
  return state;
}

/** The strength of the excited state, and α₀, β₁², α₁, … of it. Undefined where even the first two cost too much. */
export function expandInBasisStates(
  { terms, constant }: Hamiltonian,
  start: bigint,
  excitation?: { readonly operator: PauliSum; readonly elastic: boolean },
): { strength: number; recurrence: number[] } | undefined {
  const initial: Sparse = new Map([[keyOf(start), { bits: start, re: 1, im: 0 }]]);
  const excited = excitation
    ? applyTerms(
        excitation.operator.terms.map(({ x, z, coefficient: { re, im } }) => ({ x, z, re, im })),
        initial,
      )
    : initial;
  if (!excited) return undefined;
  if (excitation?.elastic === false) excited.delete(keyOf(start));
  const strength = realOverlap(excited, excited);
  const strings = terms.map(({ x, z, weight }) => ({ x, z, re: weight, im: 0 }));
  const recurrence: number[] = [];
  let [before, current, beta]: [Sparse, Sparse, number] = [
    new Map(),
    addScaled(new Map(), strength ** -0.5, excited),
    0,
  ];
  while (strength > 0 && recurrence.length < 2 * MOST_STEPS) {
    const next = applyTerms(strings, current);
    if (!next) return recurrence.length > 0 ? { strength, recurrence } : undefined;
    const alpha = realOverlap(current, next);
    addScaled(addScaled(next, -alpha, current), -beta, before);
    beta = Math.sqrt(realOverlap(next, next));
    if (beta <= 1e-13 * oneNorm(terms)) return { strength, recurrence: [...recurrence, alpha + constant, 0] };
    recurrence.push(alpha + constant, beta ** 2);
    [before, current] = [current, addScaled(new Map(), 1 / beta, next)];
  }
  return { strength, recurrence };
}
