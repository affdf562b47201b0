// The bond dimension grows by doubling. Two grades in a row tell how far the finer one can be trusted.
import type { Truncation } from "./compress.js";

export interface Grades {
  /** The finest; the coarsest is 0. */
  readonly top: number;
  /** The user has fixed the bond dimension, so work ends at the top. */
  readonly pinned: boolean;
  /** The error in an energy that is enough, as a share of the 1-norm, while bonds are cheap. */
  readonly energyShare: number;
  at(grade: number): Truncation;
  /** With a cutoff that falls by another factor from grade to grade. */
  withFall(fall: number): Grades["at"];
}

const COARSEST_BOND = 8;
const MOST_BOND = 512;
/** For targets of this ε or more. A finer one needs a better ground state. */
const USUAL_ERROR = 0.01;
const ENERGY_SHARE = 5e-7;
/** A density matrix has no smaller weights than this but rounding errors. */
export const ROUNDING_CUTOFF = 1e-15;

export function makeGrades(bondDimension?: number, error = USUAL_ERROR): Grades {
  const most = bondDimension ?? MOST_BOND;
  const top = Math.max(1, Math.ceil(Math.log2(most / COARSEST_BOND)));
  const truncate = (fall: number) => (grade: number) => ({
    bond: Math.ceil(most / 2 ** (top - grade)),
    cutoff: grade === top ? ROUNDING_CUTOFF : Math.max(ROUNDING_CUTOFF, 1e-6 / fall ** grade),
  });
  return {
    top,
    pinned: bondDimension !== undefined,
    energyShare: Math.max(1e-10, ENERGY_SHARE * Math.min(1, error / USUAL_ERROR)),
    at: truncate(30),
    withFall: truncate,
  };
}
