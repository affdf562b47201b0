import { counter } from "../support/progress.js";

/** A symmetric tridiagonal matrix: `alpha[k]` on the diagonal, `beta[k]` between rows k and k + 1. */
export interface Tridiagonal {
  readonly alpha: readonly number[];
  readonly beta: readonly number[];
}

/** A discrete spectrum: `weight[k]` at `energy[k]`. */
export interface Lines {
  readonly energy: readonly number[];
  readonly weight: readonly number[];
}

/**
 * Eigenvalues in rising order, with the chosen rows of the eigenvector matrix, by implicit QL.
 * A dense solver would take cubic time; a quadrature rule needs one row, in quadratic time.
 * A vector in place of a row's index gives its overlap with each eigenvector. A `graded` matrix, with its large
 * elements last, keeps its small eigenvalues to their own precision, not to that of its norm.
 */
export function diagonalize(
  { alpha, beta }: Tridiagonal,
  wanted: readonly (number | Float64Array)[],
  graded = false,
): { values: number[]; rows: number[][] } {
  const n = alpha.length;
  const d = Float64Array.from(alpha);
  const e = Float64Array.from({ length: n }, (_, k) => (k < n - 1 ? beta[k] : 0));
  const rows = wanted.map((row) => (typeof row === "number" ? new Float64Array(n).fill(1, row, row + 1) : row.slice()));
  const negligible = Number.EPSILON * d.reduce((norm, value, k) => Math.max(norm, Math.abs(value) + Math.abs(e[k])), 0);
  const count = counter("eigenvalues", n * n, 64);
  for (let first = 0; first < n; first++) {
    count(n * n - (n - first - 1) ** 2);
    for (let sweep = 0; ; sweep++) {
      let last = first;
      while (
        last < n - 1 &&
        Math.abs(e[last]) > (graded ? Number.EPSILON * (Math.abs(d[last]) + Math.abs(d[last + 1])) : negligible)
      )
        last++;
      if (last === first) break;
      if (sweep === 200) throw new Error("the tridiagonal eigenvalue iteration did not converge");
      chaseBulge(d, e, rows, first, last);
    }
  }
  const order = Array.from(d.keys()).sort((a, b) => d[a] - d[b]);
  return { values: order.map((k) => d[k]), rows: rows.map((row) => order.map((k) => row[k])) };
}

/** One QL sweep with Wilkinson's shift on rows first…last. */
function chaseBulge(d: Float64Array, e: Float64Array, rows: Float64Array[], first: number, last: number): void {
  const ratio = (d[first + 1] - d[first]) / (2 * e[first]);
  let pivot = d[last] - d[first] + e[first] / (ratio + (ratio < 0 ? -1 : 1) * Math.hypot(ratio, 1));
  let sin = 1;
  let cos = 1;
  let carried = 0;
  for (let k = last - 1; k >= first; k--) {
    const bulge = sin * e[k];
    const coupling = cos * e[k];
    const radius = Math.sqrt(bulge * bulge + pivot * pivot);
    e[k + 1] = radius;
    if (radius === 0) {
      d[k + 1] -= carried;
      e[last] = 0;
      return;
    }
    sin = bulge / radius;
    cos = pivot / radius;
    const lower = d[k + 1] - carried;
    const mixed = (d[k] - lower) * sin + 2 * cos * coupling;
    carried = sin * mixed;
    d[k + 1] = lower + carried;
    pivot = cos * mixed - coupling;
    for (const row of rows) {
      const next = row[k + 1];
      row[k + 1] = sin * row[k] + cos * next;
      row[k] = cos * row[k] - sin * next;
    }
  }
  d[first] -= carried;
  e[first] = pivot;
  e[last] = 0;
}

/** The Gauss rule of a Jacobi matrix (Golub and Welsch): n lines that share its first 2n − 1 energy moments. */
export function gaussRule(matrix: Tridiagonal): Lines {
  const { values, rows } = diagonalize(matrix, [0]);
  return { energy: values, weight: rows[0].map((component) => component * component) };
}

/**
 * The nodes that a Gauss rule needs to give ⟨exp(−iHt)⟩ up to `time`, for any spectrum of that width. A rule
 * of m nodes is exact up to degree 2m − 1, and the exponential's
 * Chebyshev series dies out past degree (half-width × time).
 */
export function stepsToResolve(halfWidth: number, time: number): number {
  const phase = halfWidth * time;
  return Math.ceil((phase + 12 * Math.cbrt(phase) + 24) / 2);
}

/** Inverse iteration. The shift is just below the spectrum, so the factorisation needs no pivoting. */
export function lowestEigenvector({ alpha, beta }: Tridiagonal, shift: number): number[] {
  const pivots: number[] = [];
  alpha.forEach((value, k) => {
    pivots.push(value - shift - (k > 0 ? beta[k - 1] ** 2 / pivots[k - 1] : 0));
  });
  let vector: number[] = alpha.map((_, k) => (k === 0 ? 1 : 0));
  for (let round = 0; round < 4; round++) {
    for (let k = 1; k < vector.length; k++) vector[k] -= (beta[k - 1] / pivots[k - 1]) * vector[k - 1];
    for (let k = vector.length - 1; k >= 0; k--) vector[k] = (vector[k] - beta[k] * (vector[k + 1] ?? 0)) / pivots[k];
    const norm = Math.sqrt(vector.reduce((sum, value) => sum + value * value, 0));
    vector = vector.map((value) => value / norm);
  }
  return vector;
}

/** Not normalised. Eliminates from both ends towards the largest component, which is stable without pivoting. */
export function eigenvectorAt({ alpha, beta }: Tridiagonal, value: number, tiny: number): number[] {
  const size = alpha.length;
  const [down, up] = [new Float64Array(size), new Float64Array(size)];
  for (let k = 0; k < size; k++) down[k] = alpha[k] - value - (k > 0 ? beta[k - 1] ** 2 / down[k - 1] : 0) || tiny;
  for (let k = size - 1; k >= 0; k--) up[k] = alpha[k] - value - (k < size - 1 ? beta[k] ** 2 / up[k + 1] : 0) || tiny;
  const defect = (k: number) => Math.abs(down[k] + up[k] - (alpha[k] - value));
  const twist = alpha.reduce((best, _, k) => (defect(k) < defect(best) ? k : best), 0);
  const vector = alpha.map(() => 1);
  for (let k = twist - 1; k >= 0; k--) vector[k] = (-beta[k] / down[k]) * vector[k + 1];
  for (let k = twist + 1; k < size; k++) vector[k] = (-beta[k - 1] / up[k]) * vector[k - 1];
  return vector;
}
