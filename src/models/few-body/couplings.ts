// The spin and isospin factors between two channels. By Wick's theorem the vectors of both sides are contracted in
// pairs, in every way. The tensor and spin-orbit forces take up one of the pairs, which is then called open.

import { cached } from "../../support/memo.js";
import { type Channel, permuteBits, type State } from "./channels.js";
import { type Coordinates, range } from "./coordinates.js";
import { type Force, type ForcePart, isCentral } from "./forces.js";
import { POWERS } from "./radial.js";

const CENTRAL = 0;
export const [TENSOR, SPIN_ORBIT] = [1, 2];

/** A pair of vectors i < j, those of the bra first, is numbered i × MOST_VECTORS + j. */
export const MOST_VECTORS = 8;

export interface Contraction {
  readonly kind: number;
  readonly open: number;
  readonly closed: Int32Array;
  /** Where the parts of the force that it meets begin in a row of the radial table. */
  readonly columns: Int32Array;
}

/** The signs of the permutations are in the weights. */
export interface Coupling {
  /** The pairs of vectors that are contracted anywhere. */
  readonly links: Int32Array;
  readonly overlaps: readonly Int32Array[];
  /** By permutation, and then by overlap. */
  readonly overlapWeights: Float64Array;
  readonly contractions: readonly Contraction[];
  /** By permutation, pair of nucleons, contraction and column. */
  readonly weights: Float64Array;
  /** All of the radial table that is needed. */
  readonly columns: Int32Array;
}

const listPairings = ([first, ...others]: readonly number[]): number[][] =>
  first === undefined
    ? [[]]
    : others.flatMap((partner) =>
        listPairings(others.filter((other) => other !== partner)).map((rest) => [
          first * MOST_VECTORS + partner,
          ...rest,
        ]),
      );

/** a·b = Σ metric(m, n) aₘbₙ. */
const metric = (m: number, n: number) => (m + n !== 0 ? 0 : m === 0 ? 1 : -1);

/** ⟨to|σₘ|from⟩ of one nucleon. */
const pauli = (m: number, to: number, from: number) => (to - from !== m ? 0 : m === 0 ? 2 * to - 1 : -m * Math.SQRT2);

/** What the open components m and n leave of the operator, between two spins of the bra, a and b, and two of the ket. */
function actOnSpins(spin: ForcePart["spin"], m: number, n: number, a: number, b: number, c: number, d: number): number {
  const [same, swapped] = [Number(a === c && b === d), Number(a === d && b === c)];
  if (spin === "tensor")
    return (
      1.5 * (pauli(m, a, c) * pauli(n, b, d) + pauli(n, a, c) * pauli(m, b, d)) - metric(m, n) * (2 * swapped - same)
    );
  if (spin === "spin-orbit")
    return (Math.sign(m - n) * (pauli(m + n, a, c) * Number(b === d) + pauli(m + n, b, d) * Number(a === c))) / 2;
  return spin === undefined ? same : (same + (2 * spin - 1) * swapped) / 2;
}

/** A term of |ket⟩⟨bra| on the spins or isospins, with the components of the open pair. */
interface Transition {
  readonly bra: number;
  readonly ket: number;
  readonly m: number;
  readonly n: number;
  value: number;
}

function contract(bra: State, ket: State, closed: readonly number[], open?: number): Transition[] {
  const found = new Map<number, Transition>();
  for (const left of bra) {
    // The conjugate of xₘ is (−1)ᵐ x₋ₘ.
    const conjugate = left.components.map((m) => -m);
    const phase = conjugate.reduce((product, m) => product * metric(m, -m), left.value);
    for (const right of ket) {
      const at = (k: number) => (k < conjugate.length ? conjugate[k] : right.components[k - conjugate.length]);
      let value = phase * right.value;
      for (const link of closed) value *= metric(at(Math.floor(link / MOST_VECTORS)), at(link % MOST_VECTORS));
      if (value === 0) continue;
      const [m, n] = open === undefined ? [0, 0] : [at(Math.floor(open / MOST_VECTORS)), at(open % MOST_VECTORS)];
      const key = ((3 * m + n + 4) * 16 + left.bits) * 16 + right.bits;
      cached(found, key, () => ({ bra: left.bits, ket: right.bits, m, n, value: 0 })).value += value;
    }
  }
  return [...found.values()].filter(({ value }) => Math.abs(value) > 1e-14);
}

/** ⟨bra|O P|ket⟩ by permutation P and pair of nucleons. */
function trace(transitions: readonly Transition[], operator: ForcePart["spin" | "isospin"], coordinates: Coordinates) {
  const { permutations, pairs } = coordinates;
  const values = new Float64Array(permutations.length * pairs.length);
  for (const { bra, ket, m, n, value } of transitions)
    for (let p = 0; p < permutations.length; p++) {
      const moved = permuteBits(ket, permutations[p].to);
      for (let k = 0; k < pairs.length; k++) {
        const [i, j] = [pairs[k][0], pairs[k][1]];
        if ((bra ^ moved) & ~((1 << i) | (1 << j))) continue;
        const [a, b, c, d] = [(bra >> i) & 1, (bra >> j) & 1, (moved >> i) & 1, (moved >> j) & 1];
        values[p * pairs.length + k] +=
          value * (operator === "protons" ? a & b & c & d : actOnSpins(operator, m, n, a, b, c, d));
      }
    }
  return values;
}

const vanishes = (values: Float64Array) => values.every((value) => Math.abs(value) < 1e-13);

/** Returns the function that gives the coupling of two channels. It remembers what it has worked out. */
export function coupleChannels(force: Force, coordinates: Coordinates): (bra: Channel, ket: Channel) => Coupling {
  const { permutations, pairs } = coordinates;
  const size = permutations.length * pairs.length;
  type Angular = Channel["terms"][number]["angular"];
  const states = new Map<Angular, State>();
  const stretch = (angular: Angular) => cached(states, angular, () => angular.at(angular.twiceJ));
  const spinFactors = new Map<Angular, Map<Angular, Map<string, Float64Array>>>();

  function build(bra: Channel, ket: Channel): Coupling {
    const products = bra.terms.flatMap((left) =>
      ket.terms.map((right) => ({
        left: left.angular,
        right: right.angular,
        spins: cached(
          cached(spinFactors, left.angular, () => new Map<Angular, Map<string, Float64Array>>()),
          right.angular,
          () => new Map<string, Float64Array>(),
        ),
        charges: contract(left.isospin, right.isospin, []),
        isospins: new Map<ForcePart["isospin"], Float64Array>(),
      })),
    );
    const weigh = ({ spin, isospin }: Omit<ForcePart, "radial">, closed: number[], open?: number) => {
      const weights = new Float64Array(size);
      for (const { left, right, spins, charges, isospins } of products) {
        const first = cached(spins, `${spin} ${open} ${closed}`, () =>
          trace(contract(stretch(left), stretch(right), closed, open), spin, coordinates),
        );
        const second = cached(isospins, isospin, () => trace(charges, isospin, coordinates));
        for (let k = 0; k < size; k++)
          weights[k] += permutations[Math.floor(k / pairs.length)].sign * first[k] * second[k];
      }
      return weights;
    };
    const pairings = listPairings(range(bra.vectors + ket.vectors));
    const overlaps = pairings
      .map((closed) => ({ closed, weights: weigh({}, closed) }))
      .filter(({ weights }) => !vanishes(weights));
    const ways = pairings.flatMap((pairing) => [
      { kind: CENTRAL, open: undefined, closed: pairing },
      ...[TENSOR, SPIN_ORBIT].flatMap((kind) =>
        pairing.map((open) => ({ kind, open, closed: pairing.filter((link) => link !== open) })),
      ),
    ]);
    const contractions = ways
      .map((way) => ({
        ...way,
        parts: force
          .flatMap((part, k) =>
            classify(part) === way.kind ? [{ column: k * POWERS, weights: weigh(part, way.closed, way.open) }] : [],
          )
          .filter(({ weights }) => !vanishes(weights)),
      }))
      .filter(({ parts }) => parts.length > 0);
    const entries = contractions.flatMap(({ parts }) => parts);
    const weights = new Float64Array(size * entries.length);
    entries.forEach((entry, e) => {
      for (let k = 0; k < size; k++) weights[k * entries.length + e] = entry.weights[k];
    });
    const distinct = (values: number[]) => Int32Array.from(new Set(values));
    return {
      links: distinct([...overlaps, ...contractions].flatMap(({ closed }) => closed)),
      overlaps: overlaps.map(({ closed }) => Int32Array.from(closed)),
      overlapWeights: Float64Array.from(
        permutations.flatMap((_, p) => overlaps.map((each) => each.weights[p * pairs.length])),
      ),
      contractions: contractions.map(({ kind, open = 0, closed, parts }) => ({
        kind,
        open,
        closed: Int32Array.from(closed),
        columns: Int32Array.from(parts, ({ column }) => column),
      })),
      weights,
      columns: distinct(
        contractions.flatMap(({ closed, parts }) =>
          parts.flatMap(({ column }) => range(closed.length + 1).map((power) => column + power)),
        ),
      ),
    };
  }

  const couplings = new Map<Channel, Map<Channel, Coupling>>();
  return (bra, ket) =>
    cached(
      cached(couplings, bra, () => new Map<Channel, Coupling>()),
      ket,
      () => build(bra, ket),
    );
}

const classify = (part: ForcePart) => (isCentral(part) ? CENTRAL : part.spin === "tensor" ? TENSOR : SPIN_ORBIT);
