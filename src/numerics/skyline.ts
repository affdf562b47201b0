// Sparse symmetric matrices too wide for a band solver, and too stiff for polynomials in the matrix itself.
import { largestDifference } from "../support/numbers.js";
import { gaussRule, type Lines } from "./tridiagonal.js";
import { dot } from "./vectors.js";

/** Each row of a real symmetric matrix, from its first element that is not zero up to the diagonal. */
export type Skyline = readonly Float64Array[];

/** The Cholesky factor of matrix − shift, or undefined if an eigenvalue is below the shift. */
function factorize(matrix: Skyline, shift: number): Skyline | undefined {
  const factor = matrix.map((row) => row.slice());
  for (const [i, row] of factor.entries()) {
    const last = row.length - 1;
    for (let k = 0; k < last; k++) {
      const other = factor[i - last + k];
      const shared = Math.min(k, other.length - 1);
      row[k] = (row[k] - dot(row, other, k - shared, other.length - 1 - shared, shared)) / other[other.length - 1];
    }
    const pivot = row[last] - shift - dot(row, row, 0, 0, last);
    if (!(pivot > 0)) return undefined;
    row[last] = Math.sqrt(pivot);
  }
  return factor;
}

function substitute(factor: Skyline, vector: Float64Array): Float64Array {
  const x = vector.slice();
  for (let i = 0; i < x.length; i++) {
    const last = factor[i].length - 1;
    x[i] = (x[i] - dot(factor[i], x, 0, i - last, last)) / factor[i][last];
  }
  for (let i = x.length - 1; i >= 0; i--) {
    const row = factor[i];
    const last = row.length - 1;
    const value = x[i] / row[last];
    x[i] = value;
    for (let k = 0, at = i - last; k < last; k++, at++) x[at] -= value * row[k];
  }
  return x;
}

const STEPS_BETWEEN_CHECKS = 25;
const MOST_STEPS = 3000;

/**
 * Gives the lines of a vector, of unit weight, by Lanczos on (H + depth)⁻¹, which resolves the energies up to
 * about `depth` whatever ‖H‖ is. It stops once the numbers that `watch` takes from them have settled.
 */
export function lowLineSolver(matrix: Skyline, depth: number) {
  let shift = -depth;
  let factor = factorize(matrix, shift);
  for (; !factor; factor = factorize(matrix, shift)) {
    shift *= 2;
    if (!Number.isFinite(shift)) throw new Error("the matrix has no lowest eigenvalue");
  }
  const cholesky = factor;
  return (start: Float64Array, watch: (lines: Lines) => number[], tolerance: number): Lines => {
    const [alpha, beta]: number[][] = [[], []];
    const norm = Math.sqrt(dot(start, start));
    let current: Float64Array = start.map((value) => value / norm);
    let previous: Float64Array = new Float64Array(start.length);
    let before: number[] = [];
    for (let step = 1; step <= MOST_STEPS; step++) {
      const next = substitute(cholesky, current);
      const [diagonal, coupling] = [dot(next, current), beta.at(-1) ?? 0];
      for (let k = 0; k < next.length; k++) next[k] -= diagonal * current[k] + coupling * previous[k];
      const size = Math.sqrt(dot(next, next));
      alpha.push(diagonal);
      beta.push(size);
      [previous, current] = [current, next.map((value) => value / size)];
      if (step % STEPS_BETWEEN_CHECKS > 0) continue;
      const { energy, weight } = gaussRule({ alpha, beta });
      const lines = { energy: energy.map((x) => shift + 1 / Math.abs(x)).reverse(), weight: weight.toReversed() };
      const now = watch(lines);
      if (largestDifference(now, before) < tolerance) return lines;
      before = now;
    }
    throw new Error(`the moments did not settle in ${MOST_STEPS} Lanczos steps`);
  };
}
