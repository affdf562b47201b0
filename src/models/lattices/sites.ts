// What a site holds, and the operators that it has.

import { Complex } from "complex.js";
import type { SiteCode } from "../../operators/charge.js";
import { annihilate, create, type Ladder } from "../../operators/fermion.js";

export interface Site {
  readonly holds: "spins" | "bosons" | "fermions" | "electrons";
  /** A spin's levels count down from m = S, and a boson's up from the vacuum. */
  readonly levels: number;
  /** Absent for fermions, and for a spin ½ on one qubit. */
  readonly code?: SiteCode;
}

export const SPIN_HALF: Site = { holds: "spins", levels: 2 };
export const FERMION: Site = { holds: "fermions", levels: 2 };
export const ELECTRON: Site = { holds: "electrons", levels: 4 };

export const holdsFermions = ({ holds }: Site): boolean => holds === "fermions" || holds === "electrons";

/** Its qubits or modes. */
export const countWidth = ({ holds, code }: Site): number => code?.qubits ?? (holds === "electrons" ? 2 : 1);

export function nameSite({ holds, levels }: Site): string {
  if (holds === "spins") return `spin-${levels % 2 ? (levels - 1) / 2 : `${levels - 1}/2`}`;
  return holds.slice(0, -1);
}

/** The elements of a matrix that are not zero. */
export type Elements = readonly (readonly [row: number, column: number, value: Complex])[];

const mix = (...parts: readonly (readonly [Complex, Elements])[]): Elements =>
  parts.flatMap(([factor, elements]) =>
    elements.map(([row, column, value]) => [row, column, value.mul(factor)] as const),
  );

const diagonal = (levels: number, value: (level: number) => number): Elements =>
  Array.from({ length: levels }, (_, level) => [level, level, new Complex(value(level), 0)]);

/** It leads from each level to the one before. */
const stepDown = (levels: number, square: (level: number) => number): Elements =>
  Array.from({ length: levels - 1 }, (_, k) => [k, k + 1, new Complex(Math.sqrt(square(k + 1)), 0)]);

const transpose = (elements: Elements): Elements => elements.map(([row, column, value]) => [column, row, value]);

function spinMatrices(levels: number): Record<string, Elements> {
  const plus = stepDown(levels, (level) => level * (levels - level));
  const minus = transpose(plus);
  const [half, halfI] = [new Complex(0.5, 0), new Complex(0, 0.5)];
  return {
    Sx: mix([half, plus], [half, minus]),
    Sy: mix([halfI.neg(), plus], [halfI, minus]),
    Sz: diagonal(levels, (level) => (levels - 1) / 2 - level),
    "S+": plus,
    "S-": minus,
  };
}

/** The operators of a spin or a boson, by name. */
export function listMatrices({ holds, levels }: Site): Record<string, Elements> {
  if (holds === "bosons") {
    const b = stepDown(levels, (level) => level);
    return { b, bdag: transpose(b), n: diagonal(levels, (level) => level) };
  }
  const spin = spinMatrices(levels);
  const twice = (elements: Elements) => mix([new Complex(2, 0), elements]);
  return levels > 2 ? spin : { ...spin, X: twice(spin.Sx), Y: twice(spin.Sy), Z: twice(spin.Sz) };
}

/** A sum of products of ladder operators, on the modes of one site. */
export type LadderSum = readonly (readonly [readonly Ladder[], Complex])[];

/** The operators of a fermion or an electron, by name. An electron's `c` and `cdag` get their spin when they are paired. */
export function listLadderSums({ holds }: Site): Record<string, LadderSum> {
  const product = (...ladders: Ladder[]): LadderSum => [[ladders, Complex.ONE]];
  const [first, second] = [0, 1].map((mode) => ({
    c: product(annihilate(mode)),
    cdag: product(create(mode)),
    n: product(create(mode), annihilate(mode)),
  }));
  if (holds === "fermions") return first;
  const spins = Object.entries(spinMatrices(2)).map(([name, elements]): [string, LadderSum] => [
    name,
    elements.map(([to, from, value]) => [[create(to), annihilate(from)], value]),
  ]);
  const withSpin = (sums: typeof first, spin: string) =>
    Object.fromEntries(Object.entries(sums).map(([name, sum]) => [name + spin, sum]));
  return {
    n: [...first.n, ...second.n],
    ...withSpin(first, "up"),
    ...withSpin(second, "down"),
    ...Object.fromEntries(spins),
  };
}
