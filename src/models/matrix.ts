import { walshTransform } from "../numerics/walsh.js";
import { popcount32 } from "../operators/bits.js";
import { PauliCollector, type PauliSum } from "../operators/pauli.js";
import { ROUNDING, type Scalar, timesPowerOfI, toComplex } from "../operators/scalar.js";
import { InputError } from "../support/errors.js";
import { checkRoomFor } from "../support/heap.js";
import { checkLimit, LIMITS } from "../support/limits.js";
import { eachCounted } from "../support/progress.js";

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

export const encodeIndex = (index: number, encoding: Encoding) => (encoding === "gray" ? index ^ (index >> 1) : index);

export const qubitsFor = (size: number) => Math.max(1, Math.ceil(Math.log2(size)));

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

/** A vector of (re, im) pairs as the amplitudes of its qubits. */
export function encodeVector(vector: ArrayLike<number>, encoding: Encoding): Float64Array {
  const amplitudes = new Float64Array(2 * 2 ** qubitsFor(vector.length / 2));
  for (let k = 0; k < vector.length; k++) amplitudes[2 * encodeIndex(k >> 1, encoding) + (k & 1)] = vector[k];
  return amplitudes;
}
