// A spherical tensor with one- and two-body parts, from its reduced matrix elements.
import { annihilate, create, type FermionOperator, fermionOperator } from "../../operators/fermion.js";
import { checkLimit, LIMITS } from "../../support/limits.js";
import { clebschGordan } from "./angular.js";
import { listModes, type Orbit } from "./interaction.js";
import { couplePairs } from "./pairs.js";

/** One nucleon in an orbit, or two in a normalised, antisymmetric state. */
export interface Coupled {
  readonly orbits: readonly number[];
  readonly twiceJ: number;
}

/** As in Edmonds' book: ⟨J′M′|T_μ|JM⟩ = ⟨J M k μ|J′M′⟩ ⟨J′‖T‖J⟩/√(2J′ + 1). */
export interface ReducedElement {
  readonly bra: Coupled;
  readonly ket: Coupled;
  readonly value: number;
}

const MOST_PRODUCTS = 2e8;

/** The plain sum of the spherical components, as for the built-in transitions. No element implies another. */
export function tensorOperator(
  orbits: readonly Orbit[],
  rank: number,
  elements: readonly ReducedElement[],
): FermionOperator {
  const modes = listModes(orbits);
  const byOrbit = orbits.map((_, orbit) => modes.filter((mode) => mode.orbit === orbit));
  const coupledPairs = couplePairs(byOrbit);
  // One nucleon is a pair whose second mode is `none`.
  const none = modes.length;
  const base = none + 1;
  const coupledStates = ({ orbits: [a, b], twiceJ }: Coupled) =>
    b === undefined
      ? byOrbit[a].map(({ index }) => [{ p: index, q: none, amplitude: 1 }])
      : coupledPairs(a, b, twiceJ / 2);
  const pairIndex = (p: number, q: number) => Math.min(p, q) * base + Math.max(p, q);
  const sums = new Map<number, { value: number; size: number }>();
  let products = 0;
  for (const { bra, ket, value } of elements) {
    const kets = coupledStates(ket);
    coupledStates(bra).forEach((made, row) => {
      kets.forEach((taken, column) => {
        const [to, from] = [2 * row - bra.twiceJ, 2 * column - ket.twiceJ];
        if (Math.abs(to - from) > 2 * rank) return;
        const coupling = clebschGordan(ket.twiceJ, from, 2 * rank, to - from, bra.twiceJ) / Math.sqrt(bra.twiceJ + 1);
        products += made.length * taken.length;
        for (const x of made)
          for (const y of taken) {
            const key = pairIndex(x.p, x.q) * base ** 2 + pairIndex(y.p, y.q);
            const part = (x.p < x.q === y.p < y.q ? value : -value) * coupling * x.amplitude * y.amplitude;
            const before = sums.get(key) ?? { value: 0, size: 0 };
            sums.set(key, { value: before.value + part, size: before.size + Math.abs(part) });
          }
      });
    });
    checkLimit("fermion terms", sums.size, LIMITS.terms);
    checkLimit("products of coupling coefficients", products, MOST_PRODUCTS);
  }
  const modesAt = (place: number) => [Math.floor(place / base), place % base].filter((mode) => mode !== none);
  const terms = [...sums]
    .filter(([, { value, size }]) => !(Math.abs(value) <= 1e-14 * size))
    .map(([key, { value }]) => {
      const [made, taken] = [modesAt(Math.floor(key / base ** 2)), modesAt(key % base ** 2)];
      return [[...made.map(create), ...taken.reverse().map(annihilate)], value] as const;
    });
  return fermionOperator(terms, modes.length);
}
