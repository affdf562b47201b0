// The overlap and Hamiltonian matrices of normalised functions.

import type { Elements } from "./elements.js";
import type { Gaussian } from "./gaussian.js";

/** A function with its elements with those before it, and last with itself. */
export interface Row {
  readonly gaussian: Gaussian;
  /** What normalises it. */
  readonly scale: number;
  readonly overlap: Float64Array;
  readonly hamiltonian: Float64Array;
}

/** A function is of no use if the permutations cancel all but this much of its norm. */
const CANCELLED = 1e-3;
/** Raises the diagonals by about their rounding, so that no nearly vanishing sum of functions gets a low energy from it. */
const [OVERLAP_GUARD, ENERGY_GUARD] = [1e-13, 1e-11];

/** Undefined where the Pauli principle forbids the function. */
export function makeRow(
  elements: Elements,
  before: readonly Pick<Row, "gaussian" | "scale">[],
  gaussian: Gaussian,
): Row | undefined {
  const own = elements.between(gaussian, gaussian);
  if (!(own.overlap > CANCELLED * own.size)) return undefined;
  const scale = 1 / Math.sqrt(own.overlap);
  const [overlap, hamiltonian] = [new Float64Array(before.length + 1), new Float64Array(before.length + 1)];
  before.forEach((other, k) => {
    const element = elements.between(other.gaussian, gaussian);
    overlap[k] = element.overlap * scale * other.scale;
    hamiltonian[k] = (element.kinetic + element.potential) * scale * other.scale;
  });
  overlap[before.length] = 1 + OVERLAP_GUARD;
  hamiltonian[before.length] = (own.kinetic * (1 + ENERGY_GUARD) + own.potential) / own.overlap;
  return { gaussian, scale, overlap, hamiltonian };
}

/** The row of H − shift × S. */
export function shiftRow({ overlap, hamiltonian }: Pick<Row, "overlap" | "hamiltonian">, shift: number): Float64Array {
  const row = new Float64Array(overlap.length);
  for (let k = 0; k < row.length; k++) row[k] = hamiltonian[k] - shift * overlap[k];
  return row;
}

/** The rows of the functions at the given places, in that order. */
export const selectRows = (rows: readonly Row[], places: readonly number[]): Row[] =>
  places.map((i, position) => {
    const [overlap, hamiltonian] = [new Float64Array(position + 1), new Float64Array(position + 1)];
    for (let k = 0; k <= position; k++) {
      const row = rows[Math.max(i, places[k])];
      const column = Math.min(i, places[k]);
      overlap[k] = row.overlap[column];
      hamiltonian[k] = row.hamiltonian[column];
    }
    return { ...rows[i], overlap, hamiltonian };
  });
