// Matrices that are kept by their entries all the way to Pauli strings.
import type { Operator } from "../operators/algebra.js";
import { InputError } from "../support/errors.js";
import { checkLimit, LIMITS } from "../support/limits.js";
import {
  type ComplexMatrix,
  decompose,
  type Encoding,
  matrixModel,
  matrixOperator,
  paddedModel,
  zeroMatrix,
} from "./matrix.js";
import type { Model } from "./model.js";

const MOST_ROWS = 2 ** 22;

export class SparseMatrix {
  private readonly entries = new Map<number, [number, number]>();

  constructor(
    readonly rows: number,
    readonly columns: number,
  ) {
    checkLimit("rows or columns of a sparse matrix", Math.max(rows, columns), MOST_ROWS);
  }

  /** Repeated entries add up. */
  add(i: number, j: number, re: number, im: number): void {
    if (!(Number.isInteger(i) && Number.isInteger(j) && i >= 0 && i < this.rows && j >= 0 && j < this.columns))
      throw new InputError(`the entry (${i + 1}, ${j + 1}) is outside the ${this.rows} × ${this.columns} matrix`);
    if (re === 0 && im === 0) return;
    const [oldRe, oldIm] = this.at(i, j);
    this.entries.set(i * this.columns + j, [oldRe + re, oldIm + im]);
    checkLimit("matrix entries", this.entries.size, LIMITS.matrixSize ** 2);
  }

  at(i: number, j: number): readonly [number, number] {
    return this.entries.get(i * this.columns + j) ?? [0, 0];
  }

  each(visit: (i: number, j: number, re: number, im: number) => void): void {
    for (const [place, [re, im]] of this.entries) visit(Math.floor(place / this.columns), place % this.columns, re, im);
  }
}

export type Matrix = ComplexMatrix | SparseMatrix;

export function toDenseMatrix(matrix: Matrix): ComplexMatrix {
  if (!(matrix instanceof SparseMatrix)) return matrix;
  const dense = zeroMatrix(matrix.rows, matrix.columns);
  matrix.each((i, j, re, im) => dense.values.set([re, im], 2 * (i * dense.columns + j)));
  return dense;
}

/** The size of its register's space, if its Pauli strings can be counted on to stay within the limit. */
function countStates(matrix: SparseMatrix): number {
  const { rows, columns } = matrix;
  if (rows !== columns) throw new InputError(`expected a square matrix, got ${rows} rows of ${columns}`);
  const states = 2 ** Math.ceil(Math.log2(rows));
  // The Gray code is linear over XOR, so both encodings have the same number of flip patterns.
  const flips = new Set([0]);
  matrix.each((i, j) => flips.add(i ^ j));
  checkLimit(
    `possible Pauli strings (${flips.size} patterns of flipped qubits, each with ${states})`,
    flips.size * states,
    LIMITS.terms,
  );
  return states;
}

/** As `matrixOperator`, for a matrix of either kind. */
export function decomposeMatrix(matrix: Matrix, encoding: Encoding): Operator {
  if (!(matrix instanceof SparseMatrix) || matrix.rows <= LIMITS.matrixSize)
    return matrixOperator(toDenseMatrix(matrix), encoding);
  return decompose(countStates(matrix), encoding, (put) => matrix.each(put));
}

/** As `matrixModel`, for a matrix of either kind. */
export function buildMatrixModel(matrix: Matrix, options: { source?: ComplexMatrix; encoding: Encoding }): Model {
  const { rows } = matrix;
  if (!(matrix instanceof SparseMatrix) || rows <= LIMITS.matrixSize)
    return matrixModel(toDenseMatrix(matrix), options);
  const states = countStates(matrix);
  let [scale, trace] = [0, 0];
  matrix.each((i, j, re, im) => {
    scale = Math.max(scale, Math.abs(re), Math.abs(im));
    if (i === j) trace += re;
  });
  matrix.each((i, j, re, im) => {
    const mirror = matrix.at(j, i);
    if (Math.hypot(re - mirror[0], im + mirror[1]) > 1e-10 * scale)
      throw new InputError(
        `the matrix is not Hermitian: row ${i + 1}, column ${j + 1} is not the conjugate of row ${j + 1}, column ${i + 1}`,
      );
  });
  const hamiltonian = decompose(rows, options.encoding, (put) => {
    matrix.each(put);
    for (let k = rows; k < states; k++) put(k, k, trace / rows, 0);
  });
  return paddedModel(hamiltonian, rows, options.encoding, options.source);
}
