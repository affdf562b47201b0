import { type ComplexMatrix, zeroMatrix } from "../../models/matrix.js";
import { InputError } from "../../support/errors.js";
import { checkLimit } from "../../support/limits.js";
import { countEntries, type NumberArray } from "../containers/arrays.js";

const ascii = (bytes: Uint8Array) => new TextDecoder("windows-1252").decode(bytes);

export const isNpy = (bytes: Uint8Array): boolean => bytes[0] === 0x93 && ascii(bytes.subarray(1, 6)) === "NUMPY";

type Reader = (view: DataView, at: number, littleEndian: boolean) => number;
const float32: Reader = (view, at, little) => view.getFloat32(at, little);
const float64: Reader = (view, at, little) => view.getFloat64(at, little);
const READERS: Record<string, Reader> = {
  f4: float32,
  f8: float64,
  c8: float32,
  c16: float64,
  b1: (view, at) => view.getUint8(at),
  u1: (view, at) => view.getUint8(at),
  u2: (view, at, little) => view.getUint16(at, little),
  u4: (view, at, little) => view.getUint32(at, little),
  u8: (view, at, little) => Number(view.getBigUint64(at, little)),
  i1: (view, at) => view.getInt8(at),
  i2: (view, at, little) => view.getInt16(at, little),
  i4: (view, at, little) => view.getInt32(at, little),
  i8: (view, at, little) => Number(view.getBigInt64(at, little)),
};

/** That many numbers of NumPy's `type`, such as f8, as (re, im) pairs. */
export function decodeNumbers(bytes: Uint8Array, type: string, littleEndian: boolean, count: number): Float64Array {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const [read, size] = [READERS[type], Number(type.slice(1))];
  const values = new Float64Array(2 * count);
  for (let k = 0; k < count; k++) {
    values[2 * k] = read(view, size * k, littleEndian);
    if (type[0] === "c") values[2 * k + 1] = read(view, size * k + size / 2, littleEndian);
  }
  return values;
}

/** A vector or matrix saved by `numpy.save`. */
export function readNpy(bytes: Uint8Array): ComplexMatrix {
  const { shape, values } = readNpyArray(bytes);
  if (shape.length < 1 || shape.length > 2) throw new InputError("expected a .npy array of one or two dimensions");
  const matrix = zeroMatrix(shape[0], shape[1] ?? 1);
  matrix.values.set(values);
  return matrix;
}

/** Pickled objects are never read. */
export function readNpyArray(bytes: Uint8Array): NumberArray {
  const cut = () => new InputError("the .npy file is shorter than its header says; is it cut short?");
  if (bytes.length < 12) throw cut();
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  if (bytes[6] < 1 || bytes[6] > 3 || bytes[7] !== 0)
    throw new InputError(`expected .npy version 1.0, 2.0 or 3.0, got ${bytes[6]}.${bytes[7]}`);
  const start = bytes[6] === 1 ? 10 + view.getUint16(8, true) : 12 + view.getUint32(8, true);
  const header = ascii(bytes.subarray(10, Math.min(start, 65536)));
  const [, endian, type = ""] = /'descr':\s*'([<>|])([fcibu]\d+)'/.exec(header) ?? [];
  if (header.includes("'|O'"))
    throw new InputError(
      "the .npy array holds pickled objects, which are never read since they can run code; save float64 or complex128 numbers, or a sparse matrix with scipy.sparse.save_npz",
    );
  if (!READERS[type])
    throw new InputError(
      "expected a .npy array of float32, float64, complex64, complex128 or integers; save array.astype(complex)",
    );
  const written = /'shape':\s*\(((?:\d+,\s*){0,8}\d*)\)/.exec(header)?.[1];
  if (written === undefined) throw new InputError("the .npy header does not give the array's shape");
  const shape = (written.match(/\d+/g) ?? []).map(Number);
  const count = countEntries(shape);
  const spare = bytes.length - start - Number(type.slice(1)) * count;
  if (spare < 0) throw cut();
  if (spare > 0) throw new InputError(`the .npy file has ${spare} bytes after its array; save one array to a file`);
  const order = /'fortran_order':\s*(True|False)/.exec(header)?.[1];
  if (!order) throw new InputError("the .npy header does not say whether rows or columns come first");
  checkLimit("entries", count, MOST_ENTRIES);
  const values = decodeNumbers(bytes.subarray(start), type, endian === "<", count);
  if (!values.every(Number.isFinite)) throw new InputError("the .npy array holds NaN or infinity");
  return { shape, values: order === "True" ? reverseAxes(values, shape) : values };
}

const MOST_ENTRIES = 2 ** 26;

/** From Fortran's order, in which the first index runs fastest. */
function reverseAxes(stored: Float64Array, shape: readonly number[]): Float64Array {
  const values = new Float64Array(stored.length);
  for (let k = 0; 2 * k < stored.length; k++) {
    let [rest, place] = [k, 0];
    for (const length of shape) {
      place = place * length + (rest % length);
      rest = Math.floor(rest / length);
    }
    values[2 * place] = stored[2 * k];
    values[2 * place + 1] = stored[2 * k + 1];
  }
  return values;
}
