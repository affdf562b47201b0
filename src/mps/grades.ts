// The bond dimension grows by doubling. Two grades in a row tell how far the finer one can be trusted.
import type { Truncation } from "./compress.js";

export interface Grades {
  /** The finest; the coarsest is 0. */
  readonly top: number;
  /** The user has fixed the bond dimension, so work ends at the top. */
  readonly pinned: boolean;
  at(grade: number): Truncation;
}

const COARSEST_BOND = 8;
const MOST_BOND = 512;
/** A density matrix has no smaller weights than this but rounding errors. */
export const ROUNDING_CUTOFF = 1e-15;

export function makeGrades(bondDimension?: number): Grades {
  const most = bondDimension ?? MOST_BOND;
  const top = Math.max(1, Math.ceil(Math.log2(most / COARSEST_BOND)));
  return {
    top,
    pinned: bondDimension !== undefined,
    at: (grade) => ({
      bond: Math.ceil(most / 2 ** (top - grade)),
      cutoff: grade === top ? ROUNDING_CUTOFF : Math.max(ROUNDING_CUTOFF, 1e-6 / 30 ** grade),
    }),
  };
}
