import { type ComplexMatrix, zeroMatrix } from "../../models/matrix.js";
import { InputError } from "../../support/errors.js";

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

/** A vector or matrix saved by `numpy.save`. Pickled objects are never read. */
export function readNpy(bytes: Uint8Array): ComplexMatrix {
  const cut = () => new InputError("the .npy file is shorter than its header says; is it cut short?");
  if (bytes.length < 12) throw cut();
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  if (bytes[6] < 1 || bytes[6] > 3 || bytes[7] !== 0)
    throw new InputError(`expected .npy version 1.0, 2.0 or 3.0, got ${bytes[6]}.${bytes[7]}`);
  const start = bytes[6] === 1 ? 10 + view.getUint16(8, true) : 12 + view.getUint32(8, true);
  const header = ascii(bytes.subarray(10, Math.min(start, 65536)));
  const [, endian, type = ""] = /'descr':\s*'([<>|])([fcibu]\d+)'/.exec(header) ?? [];
  const read = READERS[type];
  if (header.includes("'|O'"))
    throw new InputError(
      "the .npy array holds pickled objects, which are never read since they can run code; save float64 or complex128 numbers, or a sparse matrix with scipy.sparse.save_npz",
    );
  if (!read)
    throw new InputError(
      "expected a .npy array of float32, float64, complex64, complex128 or integers; save array.astype(complex)",
    );
  const shape = /'shape':\s*\((\d+),\s*(\d+)?,?\s*\)/.exec(header);
  if (!shape) throw new InputError("expected a .npy array of one or two dimensions");
  const matrix = zeroMatrix(Number(shape[1]), Number(shape[2] ?? 1));
  const { rows, columns, values } = matrix;
  const size = Number(type.slice(1));
  const spare = bytes.length - start - size * rows * columns;
  if (spare < 0) throw cut();
  if (spare > 0) throw new InputError(`the .npy file has ${spare} bytes after its array; save one array to a file`);
  const order = /'fortran_order':\s*(True|False)/.exec(header)?.[1];
  if (!order) throw new InputError("the .npy header does not say whether rows or columns come first");
  const byColumns = order === "True";
  for (let k = 0; k < rows * columns; k++) {
    const place = byColumns ? (k % rows) * columns + Math.floor(k / rows) : k;
    values[2 * place] = read(view, start + size * k, endian === "<");
    if (type[0] === "c") values[2 * place + 1] = read(view, start + size * k + size / 2, endian === "<");
  }
  if (!values.every(Number.isFinite)) throw new InputError("the .npy array holds NaN or infinity");
  return matrix;
}
