// Slow, obvious twins of the kernels, on all 2^n amplitudes as (re, im) pairs.
import { EigenvalueDecomposition, Matrix } from "ml-matrix";

/** One Pauli string times a state, a qubit at a time, from the 2×2 matrices. */
export function applyString({ x, z }, state) {
  const result = new Float64Array(state.length);
  const [flips, signs] = [Number(x), Number(z)];
  for (let index = 0; index < state.length / 2; index++) {
    let re = state[2 * index];
    let im = state[2 * index + 1];
    for (let qubit = 1; qubit <= signs; qubit *= 2) {
      if (signs & index & qubit) {
        re = -re;
        im = -im;
      }
      if (signs & flips & qubit) {
        const before = re;
        re = -im;
        im = before;
      }
    }
    result[2 * (index ^ flips)] = re;
    result[2 * (index ^ flips) + 1] = im;
  }
  return result;
}

/** a + (re + i·im)·b */
export function addScaled(a, b, re, im = 0) {
  const sum = a.slice();
  for (let k = 0; k < a.length; k++) sum[k] += re * b[k] + (k % 2 ? im * b[k - 1] : -im * b[k + 1]);
  return sum;
}

/** Terms have a real `weight` or a complex `coefficient`. */
export const applySum = (terms, state) =>
  terms.reduce(
    (sum, term) => addScaled(sum, applyString(term, state), term.weight ?? term.coefficient.re, term.coefficient?.im),
    new Float64Array(state.length),
  );

export const rotate = (term, time, state) =>
  addScaled(
    state.map((v) => v * Math.cos(term.weight * time)),
    applyString(term, state),
    0,
    -Math.sin(term.weight * time),
  );

/** One Trotter step by Suzuki's recursion, a Pauli rotation at a time. */
export function trotterStep(terms, order, time, state) {
  if (order === 1) return terms.reduce((v, term) => rotate(term, time, v), state);
  if (order === 2) return trotterStep(terms.toReversed(), 1, time / 2, trotterStep(terms, 1, time / 2, state));
  const p = 1 / (4 - 4 ** (1 / (order - 1)));
  return [p, p, 1 - 4 * p, p, p].reduce((v, share) => trotterStep(terms, order - 2, share * time, v), state);
}

export function overlap(a, b) {
  let [re, im] = [0, 0];
  for (let k = 0; k < a.length; k += 2) {
    re += a[k] * b[k] + a[k + 1] * b[k + 1];
    im += a[k] * b[k + 1] - a[k + 1] * b[k];
  }
  return [re, im];
}

export const distance = (a, b) =>
  Array.from(a).reduce((most: number, v: number, k) => Math.max(most, Math.abs(v - b[k])), 0);

export const unitVector = (qubits, index) => new Float64Array(2 * 2 ** qubits).fill(1, 2 * index, 2 * index + 1);

export function normalized(state) {
  const norm = Math.sqrt(overlap(state, state)[0]);
  return state.map((v) => v / norm);
}

/** Eigenpairs of a Hermitian sum as a real matrix of twice the size, so each eigenvalue comes twice. */
export function eigensystem(terms, qubits) {
  const size = 2 * 2 ** qubits;
  const columns = Array.from({ length: size }, (_, k) =>
    Array.from(applySum(terms, new Float64Array(size).fill(1, k, k + 1))),
  );
  const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(new Matrix(columns), {
    assumeSymmetric: true,
  });
  return realEigenvalues.map((energy, k) => ({ energy, vector: Float64Array.from(eigenvectorMatrix.getColumn(k)) }));
}

/** The spectrum of a state, as [energy, weight]. */
export const linesOf = (eigenpairs, state) =>
  eigenpairs.map(({ energy, vector }) => [energy, overlap(vector, state)[0] ** 2]);

export const gaussianCurve = (lines, width) => (energy) =>
  lines.reduce((sum, [at, weight]) => sum + weight * Math.exp(-(((energy - at) / width) ** 2) / 2), 0) /
  (Math.sqrt(2 * Math.PI) * width);

/** A product of ladder operators on occupations, with a sign for each occupied mode below. */
export const applyLadders = (ladders, state) =>
  ladders.reduceRight((before, { mode, creates }) => {
    const after = new Float64Array(before.length);
    for (let index = 0; index < before.length / 2; index++) {
      if (((index >> mode) & 1) === Number(creates)) continue;
      const sign = (-1) ** [...(index % 2 ** mode).toString(2)].filter((digit) => digit === "1").length;
      after.set([sign * before[2 * index], sign * before[2 * index + 1]], 2 * (index ^ (1 << mode)));
    }
    return after;
  }, state);

/** exp(−i·time·H) on a state, from H's eigenpairs. */
export const evolveExactly = (eigenpairs, time, state) =>
  eigenpairs.reduce((sum, { energy, vector }) => {
    const [share] = overlap(vector, state);
    return addScaled(sum, vector, share * Math.cos(energy * time), -share * Math.sin(energy * time));
  }, new Float64Array(state.length));

export const asScalars = (state) =>
  Array.from({ length: state.length / 2 }, (_, k) => ({ re: state[2 * k], im: state[2 * k + 1] }));
