// A shallow circuit on a Hamiltonian's own bonds: entangled pairs, then layers of gates that keep its charges.

import { bit, hasBit, indicesOf, popcount } from "../../operators/bits.js";
import type { Charge } from "../../operators/charge.js";
import type { RealTerm } from "../../operators/hermitian.js";
import { TooLargeError } from "../../support/errors.js";
import { cached } from "../../support/memo.js";
import { largest, sum } from "../../support/numbers.js";
import { cx, type Gate } from "../gates.js";
import { cz } from "../synthesis/template.js";

/** Commuting strings that turn by one angle θ, as exp(−iθ Σ weight · string). */
export type Generator = readonly RealTerm[];

/** Generators that commute, and so share one gradient. */
export interface Slice {
  readonly generators: readonly Generator[];
  /** Angles to start a fit from. */
  readonly guess: readonly number[];
  write(angles: readonly number[]): Gate[];
}

interface Bond {
  readonly pair: readonly [number, number];
  /** The Jordan–Wigner string of a hop. */
  readonly between: bigint;
  /** The Hamiltonian's terms on it. */
  readonly terms: readonly RealTerm[];
}

/** With more, a layer is no longer shallow. */
const MOST_BONDS_PER_QUBIT = 4;

/** The first guess follows the Hamiltonian from the pairs' bonds to all, in steps that turn its largest term by this. */
const GUESSED_TURN = 0.25;

function findBonds(terms: readonly RealTerm[], qubits: number): Bond[] {
  const byPair = new Map<bigint, RealTerm[]>();
  for (const term of terms) {
    const pair = popcount(term.x) === 2 ? term.x : term.x | term.z;
    if (popcount(pair) === 2) cached(byPair, pair, () => []).push(term);
  }
  if (byPair.size > MOST_BONDS_PER_QUBIT * qubits)
    throw new TooLargeError(
      `a brickwork has a gate on every bond, up to ${MOST_BONDS_PER_QUBIT} for each qubit, and the Hamiltonian couples ${byPair.size} pairs of its ${qubits} qubits`,
    );
  const hops = ({ terms }: Bond) => Number(terms.some(({ x }) => x !== 0n));
  return [...byPair]
    .map(([mask, own]): Bond => {
      const [a, b] = indicesOf(mask);
      const strings = own.filter(({ x }) => x === mask).map(({ z }) => z & ~mask);
      return { pair: [a, b], between: strings.toSorted((p, q) => popcount(p) - popcount(q))[0] ?? 0n, terms: own };
    })
    .sort((p, q) => hops(q) - hops(p) || p.pair[0] - q.pair[0] || p.pair[1] - q.pair[1]);
}

const maskOfPair = ({ pair: [a, b] }: Bond) => bit(a) | bit(b);

/** Into sets that share no qubit. */
function colourBonds(bonds: readonly Bond[]): Bond[][] {
  const colours: { bonds: Bond[]; taken: bigint }[] = [];
  for (const bond of bonds) {
    const support = maskOfPair(bond) | bond.between;
    const free = colours.find(({ taken }) => (taken & support) === 0n);
    const colour = free ?? colours[colours.push({ bonds: [], taken: 0n }) - 1];
    colour.bonds.push(bond);
    colour.taken |= support;
  }
  return colours.map((colour) => colour.bonds);
}

/** Whether raising one qubit, and raising (+1), lowering (−1) or leaving (0) the other, keeps every charge. */
const keepsCharges = (charges: readonly Charge[], [a, b]: readonly [number, number], other: number) =>
  charges.every(({ weights, modulus }) => {
    const change = (weights[a] ?? 0) + other * (weights[b] ?? 0);
    return (modulus ? change % modulus : change) === 0;
  });

const rotate = (name: "ry" | "rz", qubit: number, angle: number): Gate => ({ name, qubit, angle });

/** exp(−i(xx·XX + yy·YY + zz·ZZ)) in three cx, after Vatan and Williams (quant-ph/0308006). */
function writeBrick({ pair: [a, b], between }: Bond, [xx, yy, zz]: readonly number[]): Gate[] {
  if (xx === 0 && yy === 0) return [cx(a, b), rotate("rz", b, 2 * zz), cx(a, b)];
  const string = indicesOf(between).flatMap((qubit) => cz(qubit, a));
  const quarter = Math.PI / 2;
  return [
    ...string,
    rotate("rz", b, -quarter),
    cx(b, a),
    rotate("rz", a, 2 * zz - quarter),
    rotate("ry", b, quarter - 2 * xx),
    cx(a, b),
    rotate("ry", b, 2 * yy - quarter),
    cx(b, a),
    rotate("rz", a, quarter),
    ...string,
  ];
}

function sliceBonds(bonds: readonly Bond[], charges: readonly Charge[], turn: number): Slice {
  const bricks = bonds.map((bond) => {
    const [mask, { between }] = [maskOfPair(bond), bond];
    const strings = [
      { x: mask, z: between },
      { x: mask, z: mask | between },
      { x: 0n, z: mask },
    ];
    const weights = strings.map(({ x, z }) => bond.terms.find((term) => term.x === x && term.z === z)?.weight ?? 0);
    // As mixtures of XX, YY and ZZ: a hop, the making of a pair, and a phase.
    const mixtures = [
      ...(keepsCharges(charges, bond.pair, -1) ? [[1, 1, 0]] : []),
      ...(keepsCharges(charges, bond.pair, 1) ? [[1, -1, 0]] : []),
      [0, 0, 1],
    ];
    return { bond, strings, weights, mixtures };
  });
  return {
    generators: bricks.flatMap(({ strings, mixtures }) =>
      mixtures.map((mixture) =>
        strings.flatMap((string, k) => (mixture[k] ? [{ ...string, weight: mixture[k] }] : [])),
      ),
    ),
    guess: bricks.flatMap(({ weights, mixtures }) =>
      mixtures.map((mixture) => (turn * sum(mixture.map((part, k) => part * weights[k]))) / sum(mixture.map(Math.abs))),
    ),
    write(angles) {
      const left = [...angles];
      return bricks.flatMap(({ bond, mixtures }) => {
        const own = left.splice(0, mixtures.length);
        return writeBrick(
          bond,
          [0, 1, 2].map((axis) => sum(mixtures.map((mixture, k) => mixture[axis] * own[k]))),
        );
      });
    },
  };
}

const sliceQubits = (qubits: readonly number[], name: "ry" | "rz"): Slice => ({
  generators: qubits.map((qubit) => [{ x: name === "ry" ? bit(qubit) : 0n, z: bit(qubit), weight: 1 }]),
  guess: qubits.map(() => 0),
  write: (angles) => qubits.map((qubit, k) => rotate(name, qubit, 2 * angles[k])),
});

/** From |0…0⟩ to the basis state `occupied`, with each pair turned towards its opposite in one cx. */
function slicePairs(bonds: readonly Bond[], charges: readonly Charge[], occupied: bigint): Slice {
  const pairs = bonds
    .map(({ pair }) => pair)
    .filter(([a, b]) => keepsCharges(charges, [a, b], hasBit(occupied, a) === hasBit(occupied, b) ? 1 : -1));
  return {
    generators: pairs.map(([a, b]) => [{ x: bit(a) | bit(b), z: bit(a), weight: hasBit(occupied, a) ? -1 : 1 }]),
    guess: pairs.map(() => 0),
    write: (angles) => [
      ...pairs.flatMap(([a, b], k) => [rotate("ry", a, 2 * angles[k]), cx(a, b)]),
      ...indicesOf(occupied).map((qubit): Gate => ({ name: "x", qubit })),
    ],
  };
}

/** In the order of time. The generators act on the basis state `occupied`, and the gates on |0…0⟩. */
export function layBricks(
  { terms, qubits }: { readonly terms: readonly RealTerm[]; readonly qubits: number },
  charges: readonly Charge[],
  occupied: bigint,
  layers: number,
): Slice[] {
  const bonds = findBonds(terms, qubits);
  const [paired = [], ...others] = colourBonds(bonds);
  const all = Array.from({ length: qubits }, (_, qubit) => qubit);
  const free = all.filter((qubit) => keepsCharges(charges, [qubit, qubit], 0));
  const local = [
    sliceQubits(all, "rz"),
    ...(free.length > 0 ? [sliceQubits(free, "ry"), sliceQubits(free, "rz")] : []),
  ];
  const turn = GUESSED_TURN / largest(bonds.flatMap((bond) => bond.terms.map(({ weight }) => Math.abs(weight))));
  const bricks = Array.from({ length: layers }, (_, layer) => [
    ...others.map((colour) => sliceBonds(colour, charges, (turn * (layer + 1)) / (layers + 1))),
    sliceBonds(paired, charges, layer + 1 < layers ? turn : turn / 2),
  ]);
  return [slicePairs(paired, charges, occupied), ...local, ...bricks.flat().flatMap((slice) => [slice, ...local])];
}
