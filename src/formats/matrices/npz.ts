// What numpy.savez and scipy.sparse.save_npz write.
import { type Matrix, SparseMatrix } from "../../models/sparse-matrix.js";
import { InputError, within } from "../../support/errors.js";
import { quoted } from "../../support/words.js";
import type { NamedArrays } from "../containers/arrays.js";
import { foreignKindOf } from "../containers/foreign.js";
import { unzipped } from "../containers/packed.js";
import { readNpy, readNpyArray } from "./npy.js";

function readSciPy(members: Map<string, Uint8Array>, formatFile: Uint8Array): SparseMatrix {
  const array = (name: string) => {
    const member = members.get(`${name}.npy`);
    if (!member) throw new InputError(`the sparse matrix lacks its array ${name}`);
    return within(name, () => readNpy(member)).values;
  };
  const indices = (name: string) => array(name).filter((_, k) => k % 2 === 0);
  // Three letters after the header's line, as bytes or as UTF-32.
  const format = new TextDecoder().decode(formatFile.subarray(-13)).replaceAll("\0", "").slice(-3);
  if (!["csr", "csc", "coo", "dia"].includes(format))
    throw new InputError(`expected SciPy's csr, csc, coo or dia format, got ${quoted(format)}; save matrix.tocsr()`);
  const shape = indices("shape");
  if (shape.length !== 2 || !shape.every((size) => Number.isInteger(size) && size > 0))
    throw new InputError("expected a sparse matrix of two dimensions");
  const matrix = new SparseMatrix(shape[0], shape[1]);
  const data = array("data");
  const count = data.length / 2;
  const misfit = () => new InputError("the indices of the sparse matrix do not fit its data");
  const add = (i: number, j: number, k: number) => matrix.add(i, j, data[2 * k], data[2 * k + 1]);
  if (format === "coo") {
    const [rows, columns] = [indices("row"), indices("col")];
    if (rows.length !== count || columns.length !== count) throw misfit();
    for (let k = 0; k < count; k++) add(rows[k], columns[k], k);
    return matrix;
  }
  if (format === "dia") {
    // Entry k of a diagonal stands in column k, and those that fall outside the matrix are padding.
    const offsets = indices("offsets");
    const length = count / offsets.length;
    if (!Number.isInteger(length)) throw misfit();
    for (let k = 0; k < count; k++) {
      const [i, j] = [(k % length) - offsets[Math.floor(k / length)], k % length];
      if (i >= 0 && i < shape[0] && j < shape[1]) add(i, j, k);
    }
    return matrix;
  }
  const [starts, minor] = [indices("indptr"), indices("indices")];
  const lines = shape[format === "csr" ? 0 : 1];
  const ascending = starts.every((start, k) => Number.isInteger(start) && (k ? start >= starts[k - 1] : start === 0));
  if (!ascending || starts.length !== lines + 1 || starts[lines] !== count || minor.length !== count) throw misfit();
  for (let line = 0; line < lines; line++)
    for (let k = starts[line]; k < starts[line + 1]; k++)
      if (format === "csr") add(line, minor[k], k);
      else add(minor[k], line, k);
  return matrix;
}

/** A sparse matrix, or an archive's array `key`, or its only one. */
export function readNpz(bytes: Uint8Array, key?: string): Matrix {
  const members = unzipped(bytes);
  const names = [...members.keys()];
  if (!names.every((name) => name.endsWith(".npy"))) throw new InputError(`this is ${foreignKindOf(bytes)}`);
  const format = members.get("format.npy");
  if (format && key === undefined) return readSciPy(members, format);
  if (key === undefined && members.has("indptr.npy"))
    throw new InputError("these are a sparse matrix's arrays without its format; save it with scipy.sparse.save_npz");
  const member = members.get(key === undefined && names.length === 1 ? names[0] : `${key}.npy`);
  if (!member)
    throw new InputError(`choose an array with \`key\`: ${quoted(names.map((name) => name.slice(0, -4)).join(", "))}`);
  return readNpy(member);
}

export function openNpzArrays(bytes: Uint8Array): NamedArrays {
  const members = unzipped(bytes);
  const names = [...members.keys()].filter((name) => name.endsWith(".npy")).map((name) => name.slice(0, -4));
  return { names, read: (name) => readNpyArray(members.get(`${name}.npy`) ?? new Uint8Array()) };
}
