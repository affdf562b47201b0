import { walshTransform } from "../numerics/walsh.js";
import { popcount32 } from "../operators/bits.js";
import { PauliCollector, type PauliSum } from "../operators/pauli.js";
import { ROUNDING, type Scalar, timesPowerOfI, toComplex } from "../operators/scalar.js";
import { InputError } from "../support/errors.js";
import { checkRoomFor } from "../support/heap.js";
import { checkLimit, LIMITS } from "../support/limits.js";
import { eachCounted } from "../support/progress.js";
import type { Model } from "./model.js";

/** By rows, as (re, im) pairs. */
export interface ComplexMatrix {
  readonly rows: number;
  readonly columns: number;
  readonly values: Float64Array;
}

export const ENCODINGS = ["binary", "gray"] as const;
export type Encoding = (typeof ENCODINGS)[number];

export function zeroMatrix(rows: number, columns: number): ComplexMatrix {
  checkLimit("matrix entries", rows * columns, LIMITS.matrixSize ** 2);
  return { rows, columns, values: new Float64Array(2 * rows * columns) };
}

export function matrixFromRows(entries: readonly (readonly Scalar[])[]): ComplexMatrix {
  const matrix = zeroMatrix(entries.length, entries[0]?.length ?? 0);
  entries.forEach((row, i) => {
    if (row.length !== matrix.columns)
      throw new InputError(`row ${i + 1} has ${row.length} entries, expected ${matrix.columns}`);
    matrix.values.set(
      row.map(toComplex).flatMap(({ re, im }) => [re, im]),
      2 * i * matrix.columns,
    );
  });
  return matrix;
}

/** Less than a string takes on the heap while it is collected. */
const BYTES_PER_STRING = 300;

const encodeIndex = (index: number, encoding: Encoding) => (encoding === "gray" ? index ^ (index >> 1) : index);

const qubitsFor = (size: number) => Math.max(1, Math.ceil(Math.log2(size)));

/** The Pauli sum of the entries (row, column, re, im) that `fill` passes to its argument. */
export function decompose(
  size: number,
  encoding: Encoding,
  fill: (put: (i: number, j: number, re: number, im: number) => void) => void,
): PauliSum {
  const qubits = qubitsFor(size);
  const states = 2 ** qubits;
  const bands = new Map<number, { re: Float64Array; im: Float64Array; size: number }>();
  fill((i, j, re, im) => {
    if (re === 0 && im === 0) return;
    const from = encodeIndex(j, encoding);
    const x = from ^ encodeIndex(i, encoding);
    const band = bands.get(x) ?? { re: new Float64Array(states), im: new Float64Array(states), size: 0 };
    bands.set(x, band);
    band.re[from] = re / states;
    band.im[from] = im / states;
    band.size += (Math.abs(re) + Math.abs(im)) / states;
  });
  let strings = 0;
  for (const { re, im, size } of bands.values()) {
    walshTransform(re);
    walshTransform(im);
    for (let z = 0; z < states; z++) if (Math.abs(re[z]) + Math.abs(im[z]) > ROUNDING * size) strings++;
  }
  checkRoomFor("Pauli strings", strings, BYTES_PER_STRING);
  const collector = new PauliCollector();
  for (const [x, { re, im, size }] of eachCounted("Pauli strings", [...bands])) {
    for (let z = 0; z < states; z++)
      if (re[z] !== 0 || im[z] !== 0)
        collector.add(BigInt(x), BigInt(z), ...timesPowerOfI(re[z], im[z], -popcount32(x & z)), size);
  }
  return collector.finish(qubits);
}

/** A square matrix on log₂ qubits, padded with `filler` on the diagonal. */
export function matrixOperator({ rows, columns, values }: ComplexMatrix, encoding: Encoding, filler = 0): PauliSum {
  if (rows !== columns || rows === 0) throw new InputError(`expected a square matrix, got ${rows} rows of ${columns}`);
  return decompose(rows, encoding, (put) => {
    for (let k = 0; k < rows * rows; k++) put(Math.floor(k / rows), k % rows, values[2 * k], values[2 * k + 1]);
    for (let k = rows; k < 2 ** qubitsFor(rows); k++) put(k, k, filler, 0);
  });
}

/** A vector of (re, im) pairs as the amplitudes of its qubits. */
export function encodeVector(vector: ArrayLike<number>, encoding: Encoding): Float64Array {
  const amplitudes = new Float64Array(2 * 2 ** qubitsFor(vector.length / 2));
  for (let k = 0; k < vector.length; k++) amplitudes[2 * encodeIndex(k >> 1, encoding) + (k & 1)] = vector[k];
  return amplitudes;
}

/**
 * A Hermitian matrix, with an optional source vector. The padding is decoupled and sits at the mean
 * eigenvalue, so it has no weight, is never the ground state and does not widen the range.
 */
export function matrixModel(
  matrix: ComplexMatrix,
  { source, encoding = "binary" }: { source?: ComplexMatrix; encoding?: Encoding } = {},
): Model {
  const { rows, columns, values } = matrix;
  const scale = values.reduce((most, part) => Math.max(most, Math.abs(part)), 0);
  let trace = 0;
  for (let i = 0; i < rows && rows === columns; i++) {
    trace += values[2 * (i * rows + i)];
    for (let j = 0; j <= i; j++) {
      const [a, b] = [2 * (i * rows + j), 2 * (j * rows + i)];
      if (Math.hypot(values[a] - values[b], values[a + 1] + values[b + 1]) > 1e-10 * scale)
        throw new InputError(
          `the matrix is not Hermitian: row ${i + 1}, column ${j + 1} is not the conjugate of row ${j + 1}, column ${i + 1}`,
        );
    }
  }
  return paddedModel(matrixOperator(matrix, encoding, trace / rows), rows, encoding, source);
}

/** The model of a matrix of `rows` rows that has become this Pauli sum. */
export function paddedModel(hamiltonian: PauliSum, rows: number, encoding: Encoding, source?: ComplexMatrix): Model {
  if (source && (source.rows * source.columns !== rows || Math.min(source.rows, source.columns) !== 1))
    throw new InputError(`the source is ${source.rows} × ${source.columns}, expected a vector of ${rows} entries`);
  return {
    hamiltonian,
    source: source && { amplitudes: encodeVector(source.values, encoding) },
    padding: Array.from({ length: 2 ** hamiltonian.qubits - rows }, (_, k) => encodeIndex(rows + k, encoding)),
  };
}
