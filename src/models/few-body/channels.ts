// What multiplies a Gaussian: the components of its vectors, coupled with the spins to J = M, times a state of isospin.
// Angular momenta are doubled. Bit i of a state is set where nucleon i has its spin up, or is a proton.

import { clebschGordan, listProjections } from "../shell/angular.js";
import { type Coordinates, range } from "./coordinates.js";

/** One spherical component of each vector, and one state of the spins or isospins. */
interface Amplitude {
  readonly components: readonly number[];
  readonly bits: number;
  readonly value: number;
}
export type State = readonly Amplitude[];

interface Multiplet {
  readonly twiceJ: number;
  at(twiceM: number): State;
}

export interface Channel {
  readonly vectors: number;
  /** The orbital angular momentum, where it has one. */
  readonly L?: number;
  readonly twiceJ: number;
  readonly terms: readonly { readonly angular: Multiplet; readonly isospin: State }[];
}

const SCALAR: Multiplet = { twiceJ: 0, at: () => [{ components: [], bits: 0, value: 1 }] };
const VECTOR: Multiplet = { twiceJ: 2, at: (twiceM) => [{ components: [twiceM / 2], bits: 0, value: 1 }] };
const half = (nucleon: number): Multiplet => ({
  twiceJ: 1,
  at: (twiceM) => [{ components: [], bits: twiceM > 0 ? 1 << nucleon : 0, value: 1 }],
});

const couple = (a: Multiplet, b: Multiplet, twiceJ: number): Multiplet => ({
  twiceJ,
  at: (twiceM) =>
    listProjections(a.twiceJ).flatMap((m) => {
      const factor = clebschGordan(a.twiceJ, m, b.twiceJ, twiceM - m, twiceJ);
      if (factor === 0) return [];
      return a.at(m).flatMap((left) =>
        b.at(twiceM - m).map((right) => ({
          components: [...left.components, ...right.components],
          bits: left.bits | right.bits,
          value: factor * left.value * right.value,
        })),
      );
    }),
});

/** The doubled sums of two doubled angular momenta. */
export const listSums = (a: number, b: number): number[] =>
  range(Math.min(a, b) + 1).map((k) => Math.abs(a - b) + 2 * k);

/** The nucleons' spins or isospins, coupled one after another in every way. */
const listMultiplets = (nucleons: number): Multiplet[] =>
  range(nucleons).reduce(
    (found, nucleon) => found.flatMap((so) => listSums(so.twiceJ, 1).map((sum) => couple(so, half(nucleon), sum))),
    [SCALAR],
  );

export function permuteBits(bits: number, to: readonly number[]): number {
  let moved = 0;
  for (let i = 0; i < to.length; i++) moved |= ((bits >> i) & 1) << to[i];
  return moved;
}

export interface Wave {
  readonly vectors: 0 | 1 | 2;
  readonly L: number;
}

/** Every product of a wave, a spin and one of the isospins. */
export function listChannels(
  nucleons: number,
  waves: readonly Wave[],
  { twiceJ, twiceTz, twiceT }: { twiceJ: number; twiceTz: number; twiceT: readonly number[] },
): Channel[] {
  const multiplets = listMultiplets(nucleons);
  const isospins = multiplets.filter((each) => twiceT.includes(each.twiceJ)).map((each) => each.at(twiceTz));
  return waves.flatMap(({ vectors, L }) => {
    const orbital = [SCALAR, VECTOR, couple(VECTOR, VECTOR, 2 * L)][vectors];
    return multiplets
      .filter((spin) => listSums(2 * L, spin.twiceJ).includes(twiceJ))
      .map((spin) => couple(orbital, spin, twiceJ))
      .flatMap((angular) => isospins.map((isospin) => ({ vectors, L, twiceJ, terms: [{ angular, isospin }] })));
  });
}

/** The sum of the S waves that is antisymmetric by itself, and so leaves a function symmetric in space. */
export function antisymmetrise(products: readonly Channel[], { permutations }: Coordinates): Channel {
  const overlap = (bra: State, ket: State, to: readonly number[]) =>
    bra.reduce(
      (sum, a) => ket.reduce((inner, b) => inner + (a.bits === permuteBits(b.bits, to) ? a.value * b.value : 0), sum),
      0,
    );
  const { twiceJ } = products[0];
  const terms = products.map((channel) => channel.terms[0]);
  const projections = terms.map((ket) =>
    terms.map((bra) =>
      permutations.reduce(
        (sum, { to, sign }) =>
          sum +
          sign * overlap(bra.angular.at(twiceJ), ket.angular.at(twiceJ), to) * overlap(bra.isospin, ket.isospin, to),
        0,
      ),
    ),
  );
  const weights = projections.find((column) => Math.hypot(...column) > 1e-9) ?? [];
  const scaled = terms.map(({ angular, isospin }, k) => ({
    angular,
    isospin: isospin.map((each) => ({ ...each, value: (each.value * weights[k]) / Math.hypot(...weights) })),
  }));
  return { ...products[0], terms: scaled.filter((_, k) => Math.abs(weights[k]) > 1e-9) };
}

/**
 * The dipole is Σₖ xₖ dₖ over the Jacobi coordinates, where dₖ adds up the protons' shares in xₖ. These are the channels
 * of its terms times the given one, coupled to a total J, with xₖ as the first vector.
 */
export function applyDipole(channel: Channel, twiceJ: number, { jacobi, nucleons }: Coordinates): Channel[] {
  const coupled = channel.terms.map(({ angular }) => couple(VECTOR, angular, twiceJ));
  return jacobi.slice(0, nucleons - 1).map((shares) => ({
    vectors: channel.vectors + 1,
    twiceJ,
    terms: channel.terms.map(({ isospin }, k) => ({
      angular: coupled[k],
      isospin: isospin.map((each) => ({
        ...each,
        value: each.value * shares.reduce((sum, share, i) => sum + share * ((each.bits >> i) & 1), 0),
      })),
    })),
  }));
}
