// Matrices that are kept by their entries all the way to Pauli strings.

import type { PauliSum } from "../operators/pauli.js";
import { InputError } from "../support/errors.js";
import { checkLimit, LIMITS } from "../support/limits.js";
import {
  type ComplexMatrix,
  decompose,
  type Encoding,
  encodeIndex,
  encodeVector,
  qubitsFor,
  zeroMatrix,
} from "./matrix.js";
import { defineSystem, type System, type SystemModel } from "./system.js";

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

/** A Hermitian matrix, whose rows are numbered on the qubits in this code. */
export interface EncodedMatrix {
  readonly kind: "matrix";
  readonly matrix: Matrix;
  readonly encoding: Encoding;
}

/** Refuses a matrix that is not square, or whose Pauli strings cannot be counted on to stay within the limit. */
function checkDecomposable(matrix: Matrix): void {
  const { rows, columns } = matrix;
  if (rows !== columns || rows === 0) throw new InputError(`expected a square matrix, got ${rows} rows of ${columns}`);
  if (!(matrix instanceof SparseMatrix)) return;
  const states = 2 ** qubitsFor(rows);
  // The Gray code is linear over XOR, so both encodings have the same number of flip patterns.
  const flips = new Set([0]);
  matrix.each((i, j) => flips.add(i ^ j));
  checkLimit(
    `possible Pauli strings (${flips.size} patterns of flipped qubits, each with ${states})`,
    flips.size * states,
    LIMITS.terms,
  );
}

const denseIfSmall = (matrix: Matrix) => (matrix.rows <= LIMITS.matrixSize ? toDenseMatrix(matrix) : matrix);

function eachEntry(matrix: Matrix, visit: (i: number, j: number, re: number, im: number) => void): void {
  if (matrix instanceof SparseMatrix) matrix.each(visit);
  else {
    const { rows, columns, values } = matrix;
    for (let k = 0; k < rows * columns; k++)
      visit(Math.floor(k / columns), k % columns, values[2 * k], values[2 * k + 1]);
  }
}

const decomposePadded = (matrix: Matrix, encoding: Encoding, filler: number) =>
  decompose(matrix.rows, encoding, (put) => {
    eachEntry(matrix, put);
    for (let k = matrix.rows; k < 2 ** qubitsFor(matrix.rows); k++) put(k, k, filler, 0);
  });

/** A square matrix on log₂ qubits, padded with zeros. */
export function decomposeMatrix(given: Matrix, encoding: Encoding): PauliSum {
  const matrix = denseIfSmall(given);
  checkDecomposable(matrix);
  return decomposePadded(matrix, encoding, 0);
}

function checkHermitian(matrix: Matrix): void {
  let scale = 0;
  eachEntry(matrix, (_i, _j, re, im) => {
    scale = Math.max(scale, Math.abs(re), Math.abs(im));
  });
  const compare = (i: number, j: number, re: number, im: number) => {
    if (Math.hypot(re, im) > 1e-10 * scale)
      throw new InputError(
        `the matrix is not Hermitian: row ${i + 1}, column ${j + 1} is not the conjugate of row ${j + 1}, column ${i + 1}`,
      );
  };
  eachEntry(matrix, (i, j, re, im) => {
    if (matrix instanceof SparseMatrix) {
      const mirror = matrix.at(j, i);
      compare(i, j, re - mirror[0], im + mirror[1]);
    } else if (j <= i) {
      const mirror = 2 * (j * matrix.rows + i);
      compare(i, j, re - matrix.values[mirror], im + matrix.values[mirror + 1]);
    }
  });
}

/** The padding is decoupled and sits at the mean eigenvalue, so it is never the ground state and does not widen the range. */
export function matrixSystem(matrix: Matrix, encoding: Encoding): System {
  let trace = 0;
  eachEntry(matrix, (i, j, re) => {
    if (i === j) trace += re;
  });
  return defineSystem({
    qubits: qubitsFor(matrix.rows),
    structure: { kind: "matrix", matrix, encoding },
    fermions: false,
    operator: () => decomposePadded(matrix, encoding, trace / matrix.rows),
  });
}

/** A Hermitian matrix, with an optional source vector. */
export function matrixModel(
  given: Matrix,
  { source, encoding = "binary" }: { source?: ComplexMatrix; encoding?: Encoding },
): SystemModel {
  const matrix = denseIfSmall(given);
  const { rows } = matrix;
  checkDecomposable(matrix);
  checkHermitian(matrix);
  if (source && (source.rows * source.columns !== rows || Math.min(source.rows, source.columns) !== 1))
    throw new InputError(`the source is ${source.rows} × ${source.columns}, expected a vector of ${rows} entries`);
  const system = matrixSystem(matrix, encoding);
  return {
    system,
    source: source && { amplitudes: encodeVector(source.values, encoding) },
    padding: Array.from({ length: 2 ** system.qubits - rows }, (_, k) => encodeIndex(rows + k, encoding)),
  };
}
