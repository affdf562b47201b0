// Matrix elements between occupation states.

import { walshTransform } from "../../numerics/walsh.js";
import { popcount32 } from "../../operators/bits.js";
import {
  CANCELLED,
  flipsOf,
  gatherBy,
  type Monomial,
  modesOf,
  supportOf,
  type Terms,
  toBits,
  weightOf,
  X,
} from "./monomials.js";

/** The most modes whose occupations are tabulated. */
export const WIDEST_TABLE = 10;

/** For terms that flip the same modes: their element from each state of `modes`, up to a sign that all share. */
export function elementsOn(terms: Terms, modes: readonly number[], fermionic: boolean) {
  const [re, im] = [new Float64Array(2 ** modes.length), new Float64Array(2 ** modes.length)];
  let flipped = 0;
  for (const [monomial, weight] of terms) {
    const { x, z, sign } = toBits(monomial, (mode) => modes.indexOf(mode), fermionic);
    const power = popcount32(x & z);
    (power & 1 ? im : re)[z] += power & 2 ? -sign * weight : sign * weight;
    flipped = x;
  }
  walshTransform(re);
  walshTransform(im);
  return { re, im, flipped };
}

function withoutSpectators(monomial: Monomial): Monomial {
  return monomial
    .split("")
    .filter((letter) => letter.charCodeAt(0) & X)
    .join("");
}

/**
 * For terms that flip the same few modes: a bound on their element from each pattern of those modes, the lowest in
 * bit 0, whatever the other modes hold.
 */
export function largestElements(terms: Terms, flips: readonly number[], fermionic: boolean): Float64Array {
  const spectators = supportOf(terms).filter((mode) => !flips.includes(mode));
  const sizes = new Float64Array(2 ** flips.length);
  if (flips.length + spectators.length <= WIDEST_TABLE) {
    const { re, im } = elementsOn(terms, [...flips, ...spectators], fermionic);
    for (let state = 0; state < re.length; state++) {
      const pattern = state & (sizes.length - 1);
      sizes[pattern] = Math.max(sizes[pattern], norm(re[state], im[state]));
    }
  } else {
    const signsOf = (monomial: Monomial) => `${modesOf(monomial).filter((mode) => !flips.includes(mode))}`;
    for (const family of gatherBy(terms, signsOf).values()) {
      const bare = new Map([...family].map(([monomial, weight]) => [withoutSpectators(monomial), weight]));
      const { re, im } = elementsOn(bare, flips, fermionic);
      for (let pattern = 0; pattern < re.length; pattern++) sizes[pattern] += norm(re[pattern], im[pattern]);
    }
  }
  const noise = CANCELLED * weightOf(terms);
  return sizes.map((size) => (size > noise ? size : 0));
}

const norm = (re: number, im: number) => (im === 0 ? Math.abs(re) : Math.hypot(re, im));

/** A change of occupations, with a bound on its matrix element. */
export interface Move {
  readonly lowered: readonly number[];
  readonly raised: readonly number[];
  /** Modes that it flips whatever they hold: those of a group too wide to tabulate. */
  readonly turned: readonly number[];
  readonly size: number;
}

/** Every off-diagonal element of the terms belongs to one of these. */
export function movesOf(terms: Terms, fermionic: boolean): Move[] {
  const moves: Move[] = [];
  for (const [mask, group] of gatherBy(terms, flipsOf)) {
    const flips = modesOf(mask);
    if (flips.length > WIDEST_TABLE) moves.push({ lowered: [], raised: [], turned: flips, size: weightOf(group) });
    else if (flips.length > 0)
      largestElements(group, flips, fermionic).forEach((size, pattern) => {
        const holding = (value: number) => flips.filter((_, k) => ((pattern >> k) & 1) === value);
        if (size > 0) moves.push({ lowered: holding(1), raised: holding(0), turned: [], size });
      });
  }
  return moves;
}

/**
 * Diagonal terms as a polynomial in the occupations, or in the holes, keyed by products of Z's that stand for
 * products of those. `rest` bounds the terms that are too wide to multiply out.
 */
export function occupationPolynomial(diagonal: Terms, holes = false): { products: Terms; rest: number } {
  const products = new Map<Monomial, number>();
  let rest = 0;
  for (const [monomial, weight] of diagonal) {
    if (monomial.length > 6) {
      rest += Math.abs(weight);
      continue;
    }
    // Z = 1 − 2n = −(1 − 2h).
    const expansion: [Monomial, number][] = [["", holes && monomial.length % 2 ? -weight : weight]];
    for (const letter of monomial.split(""))
      for (const [product, value] of expansion.slice()) expansion.push([product + letter, -2 * value]);
    for (const [product, value] of expansion) products.set(product, (products.get(product) ?? 0) + value);
  }
  return { products, rest };
}
