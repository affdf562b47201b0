// Lattice models as dense matrices on their sites' own levels, with no qubits. A matrix is [re, im].

import { EigenvalueDecomposition, Matrix } from "ml-matrix";

const real = (re) => [re, Matrix.zeros(re.rows, re.columns)];
const fill = (size, element) =>
  real(
    Matrix.from1DArray(
      size,
      size,
      Array.from({ length: size * size }, (_, k) => element(Math.floor(k / size), k % size)),
    ),
  );

export const plus = (...all) => all.reduce((a, b) => a.map((part, k) => Matrix.add(part, b[k])));
export const times = (...all) => all.reduce(([a, b], [c, d]) => [a.mmul(c).sub(b.mmul(d)), a.mmul(d).add(b.mmul(c))]);
export const scaled = ([a, b], re, im = 0) => [
  Matrix.mul(a, re).sub(Matrix.mul(b, im)),
  Matrix.mul(a, im).add(Matrix.mul(b, re)),
];
export const dagger = ([a, b]) => [a.transpose(), b.transpose().neg()];

/** The operator that lowers the level of one of `count` digits. Fermions get a sign for each one before it. */
export function lowering(levels, count, at, amplitude, fermions = false) {
  const digit = (state, place) => Math.floor(state / levels ** place) % levels;
  return fill(levels ** count, (row, column) => {
    if (digit(column, at) === 0 || row !== column - levels ** at) return 0;
    let sign = 1;
    for (let place = 0; fermions && place < at; place++) sign *= 1 - 2 * digit(column, place);
    return sign * amplitude(digit(column, at));
  });
}

/** Each eigenvalue comes twice, with the vectors v and iv, whose imaginary parts follow their real ones. */
export function diagonalise([a, b]) {
  const doubled = Matrix.zeros(2 * a.rows, 2 * a.rows);
  doubled
    .setSubMatrix(a, 0, 0)
    .setSubMatrix(a, a.rows, a.rows)
    .setSubMatrix(b, a.rows, 0)
    .setSubMatrix(Matrix.mul(b, -1), 0, a.rows);
  const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(doubled, { assumeSymmetric: true });
  return realEigenvalues.map((energy, k) => ({ energy, vector: eigenvectorMatrix.getColumn(k) }));
}

export function applyMatrix(matrix, vector) {
  const size = vector.length / 2;
  const image = times(
    matrix,
    [vector.slice(0, size), vector.slice(size)].map((part) => Matrix.columnVector(part)),
  );
  return image.flatMap((part) => part.getColumn(0));
}

export const dot = (a, b) => a.reduce((sum, value, k) => sum + value * b[k], 0);
