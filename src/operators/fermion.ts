import type { Complex } from "complex.js";
import { InputError } from "../support/errors.js";
import { checkLimit, LIMITS } from "../support/limits.js";
import { type Scalar, toComplex } from "./scalar.js";

export interface Ladder {
  readonly mode: number;
  readonly creates: boolean;
}

/** A product of ladder operators as it is written: the last one acts first. */
export interface FermionTerm {
  readonly ladders: readonly Ladder[];
  readonly coefficient: Complex;
}

/** Terms need be neither distinct nor normal-ordered. */
export interface FermionOperator {
  readonly kind: "fermion";
  readonly modes: number;
  readonly terms: readonly FermionTerm[];
}

export const create = (mode: number): Ladder => ({ mode, creates: true });
export const annihilate = (mode: number): Ladder => ({ mode, creates: false });

/**
 * A fermion operator from OpenFermion's labels, or from ladder lists:
 * `fermionOperator([["0^ 1", -1], ["1^ 0", -1]])`.
 */
export function fermionOperator(
  terms: Iterable<readonly [product: string | readonly Ladder[], coefficient: Scalar]>,
  modes?: number,
): FermionOperator {
  const built: FermionTerm[] = [];
  let needed = 0;
  for (const [product, coefficient] of terms) {
    const ladders = typeof product === "string" ? parseLadders(product) : product;
    for (const { mode } of ladders) {
      if (!Number.isInteger(mode) || mode < 0) throw new InputError(`expected a mode numbered from 0, got ${mode}`);
      needed = Math.max(needed, mode + 1);
    }
    checkLimit("fermion terms", built.push({ ladders, coefficient: toComplex(coefficient) }), LIMITS.terms);
  }
  if (modes !== undefined && needed > modes)
    throw new InputError(`a term acts on mode ${needed - 1}, but there are only ${modes} modes, numbered from 0`);
  checkLimit("qubits", modes ?? needed, LIMITS.qubits);
  return { kind: "fermion", modes: modes ?? needed, terms: built };
}

function parseLadders(label: string): Ladder[] {
  return label
    .split(/\s+/)
    .filter(Boolean)
    .map((factor) => {
      if (!/^\d+\^?$/.test(factor)) throw new InputError(`expected a ladder operator such as 2^ or 0, got "${factor}"`);
      return { mode: Number.parseInt(factor, 10), creates: factor.endsWith("^") };
    });
}

/** The product as OpenFermion writes it: `2^ 0`. */
export const ladderLabel = (ladders: readonly Ladder[]): string =>
  ladders.map(({ mode, creates }) => `${mode}${creates ? "^" : ""}`).join(" ");
