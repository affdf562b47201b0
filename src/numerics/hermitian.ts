// Small dense complex matrices.

import { findComponents } from "./components.js";
import { diagonalize } from "./tridiagonal.js";

/** Square, by rows. */
export interface Matrix {
  readonly size: number;
  readonly re: Float64Array;
  readonly im: Float64Array;
}

export const zeroMatrix = (size: number): Matrix => ({
  size,
  re: new Float64Array(size * size),
  im: new Float64Array(size * size),
});

export function identityMatrix(size: number): Matrix {
  const matrix = zeroMatrix(size);
  for (let k = 0; k < size; k++) matrix.re[k * (size + 1)] = 1;
  return matrix;
}

export function times(a: Matrix, b: Matrix): Matrix {
  const { size, re, im } = zeroMatrix(a.size);
  const { re: bRe, im: bIm } = b;
  for (let i = 0; i < size; i++)
    for (let k = 0; k < size; k++) {
      const p = a.re[i * size + k];
      const q = a.im[i * size + k];
      if (p === 0 && q === 0) continue;
      for (let to = i * size, from = k * size, end = to + size; to < end; to++, from++) {
        re[to] += p * bRe[from] - q * bIm[from];
        im[to] += p * bIm[from] + q * bRe[from];
      }
    }
  return { size, re, im };
}

export function adjoint({ size, re, im }: Matrix): Matrix {
  const mirror = (k: number) => (k % size) * size + Math.floor(k / size);
  return { size, re: re.map((_, k) => re[mirror(k)]), im: im.map((_, k) => -im[mirror(k)]) };
}

/** Householder reflections and QL are backward stable: no eigenvalue is off by this share of the Frobenius norm. */
const EIGENVALUE_ERROR = 1e-11;

/** A Hermitian matrix's eigenvalues in rising order, each within `error`. Overwrites the matrix. */
export function eigenvalues({ size, re, im }: Matrix): { values: number[]; error: number } {
  let [scale, squares] = [0, 0];
  for (let k = 0; k < re.length; k++) scale = Math.max(scale, Math.abs(re[k]), Math.abs(im[k]));
  if (scale === 0) return { values: new Array(size).fill(0), error: 0 };
  for (let k = 0; k < re.length; k++) {
    re[k] /= scale;
    im[k] /= scale;
    squares += re[k] * re[k] + im[k] * im[k];
  }
  const beta = new Array<number>(size).fill(0);
  const scratch = Array.from({ length: 4 }, () => new Float64Array(size));
  for (let row = size - 1; row > 0; row--) beta[row - 1] = reflect({ size, re, im }, row, scratch);
  const { values } = diagonalize({ alpha: beta.map((_, k) => re[k * (size + 1)]), beta }, []);
  return { values: values.map((value) => value * scale), error: EIGENVALUE_ERROR * Math.sqrt(squares) * scale };
}

/** Reflects the lower triangle above row n so that the row keeps one element beside the diagonal, and returns its size. */
function reflect({ size, re, im }: Matrix, n: number, [vRe, vIm, pRe, pIm]: Float64Array[]): number {
  let squares = 0;
  for (let k = 0; k < n; k++) {
    vRe[k] = re[n * size + k];
    vIm[k] = -im[n * size + k];
    pRe[k] = pIm[k] = 0;
    squares += vRe[k] * vRe[k] + vIm[k] * vIm[k];
  }
  const length = Math.sqrt(squares);
  if (length < 1e-30) return 0;
  const last = Math.hypot(vRe[n - 1], vIm[n - 1]);
  const phase = Math.atan2(vIm[n - 1], vRe[n - 1]);
  vRe[n - 1] += length * Math.cos(phase);
  vIm[n - 1] += length * Math.sin(phase);
  // The reflection is 1 − v v†/half.
  const half = length * (length + last);
  for (let i = 0; i < n; i++) {
    const a = vRe[i];
    const b = vIm[i];
    let sumRe = re[i * size + i] * a;
    let sumIm = re[i * size + i] * b;
    for (let j = 0, k = i * size; j < i; j++, k++) {
      sumRe += re[k] * vRe[j] - im[k] * vIm[j];
      sumIm += re[k] * vIm[j] + im[k] * vRe[j];
      pRe[j] += re[k] * a + im[k] * b;
      pIm[j] += re[k] * b - im[k] * a;
    }
    pRe[i] = sumRe;
    pIm[i] = sumIm;
  }
  let along = 0;
  for (let i = 0; i < n; i++) along += (vRe[i] * pRe[i] + vIm[i] * pIm[i]) / (2 * half);
  for (let i = 0; i < n; i++) {
    pRe[i] = (pRe[i] - along * vRe[i]) / half;
    pIm[i] = (pIm[i] - along * vIm[i]) / half;
    for (let j = 0, k = i * size; j <= i; j++, k++) {
      re[k] -= vRe[i] * pRe[j] + vIm[i] * pIm[j] + pRe[i] * vRe[j] + pIm[i] * vIm[j];
      im[k] -= vIm[i] * pRe[j] - vRe[i] * pIm[j] + pIm[i] * vRe[j] - pRe[i] * vIm[j];
    }
  }
  return length;
}

/** One element of a sparse matrix. */
export interface Element {
  readonly row: number;
  readonly column: number;
  readonly re: number;
  readonly im: number;
}

/** The diagonal blocks of a sparse matrix, each as its size and its elements. Empty rows are left out. */
export function splitIntoBlocks(elements: readonly Element[], size: number): { size: number; dense(): Matrix }[] {
  const parts = findComponents(
    elements.flatMap(({ row, column }) => [row, column]),
    size,
  );
  const sizes = new Int32Array(size);
  const places = parts.map((part) => sizes[part]++);
  const members = new Map<number, Element[]>();
  for (const element of elements) {
    const key = parts[element.row];
    if (!members.get(key)?.push(element)) members.set(key, [element]);
  }
  return [...members].map(([key, block]) => ({
    size: sizes[key],
    dense() {
      const matrix = zeroMatrix(sizes[key]);
      for (const { row, column, re, im } of block) {
        matrix.re[places[row] * matrix.size + places[column]] += re;
        matrix.im[places[row] * matrix.size + places[column]] += im;
      }
      return matrix;
    },
  }));
}
