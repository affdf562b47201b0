import { checkLimit, LIMITS } from "../support/limits.js";
import type { Warn } from "../warnings/warning.js";
import type { SiteLattice } from "./lattices/hamiltonian.js";
import type { FermionLattice } from "./waves.js";

/** A periodic box of nucleons, with the couplings of `pionless`. */
export interface NuclearLattice extends FermionLattice {
  readonly kind: "lattice";
  readonly holds: "nucleons";
  readonly periodic: true;
  /** `coulomb` is e² over the spacing. */
  readonly couplings: Readonly<Record<"t" | "c0" | "d0", number>> & { readonly coulomb?: number };
  /** Its walk gives each nucleon a register. It is emulated in occupations all the same. */
  readonly firstQuantized?: boolean;
}

export type Lattice = SiteLattice | NuclearLattice;

/** Sites are numbered with the first axis running fastest. */
export function listSites(shape: readonly number[], modesPerSite = 1): number[][] {
  const count = shape.reduce((product, length) => product * length, 1);
  checkLimit("qubits", count * modesPerSite, LIMITS.qubits);
  return Array.from({ length: count }, (_, site) =>
    shape.map((length, axis) => Math.floor(site / stride(shape, axis)) % length),
  );
}

const stride = (shape: readonly number[], axis: number) =>
  shape.slice(0, axis).reduce((product, length) => product * length, 1);

/** Each site with its next neighbour along each axis, going round the edge. `wraps` marks the links that do. */
export function listLinks(shape: readonly number[]): { from: number; to: number; length: number; wraps: boolean }[] {
  return listSites(shape).flatMap((position, from) =>
    shape.map((length, axis) => {
      const wraps = position[axis] === length - 1;
      return { from, to: from + (wraps ? 1 - length : 1) * stride(shape, axis), length, wraps };
    }),
  );
}

/** Each pair of neighbours once, so an axis of length 2 has one bond whether periodic or not. */
export const listBonds = (shape: readonly number[], periodic: boolean): [number, number][] =>
  listLinks(shape)
    .filter(({ wraps, length }) => !wraps || (periodic && length > 2))
    .map(({ from, to }) => [from, to]);

/** Programs differ on a periodic axis too short for a ring. `bonds` is how many this model gives one of length 2. */
export function warnOfShortAxes(shape: readonly number[], bonds: 1 | 2, warn: Warn): void {
  if (shape.includes(2)) warn({ code: "periodic-axis-of-two", bonds });
  if (shape.includes(1)) warn({ code: "periodic-axis-of-one" });
}
