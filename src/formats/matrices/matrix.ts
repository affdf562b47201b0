import { type ComplexMatrix, zeroMatrix } from "../../models/matrix.js";
import { type Matrix, toDenseMatrix } from "../../models/sparse-matrix.js";
import { InputError, within } from "../../support/errors.js";
import { checkLimit } from "../../support/limits.js";
import type { Warn } from "../../warnings/warning.js";
import { gunzipped, isZip } from "../containers/packed.js";
import { withoutIndex } from "../text/data-frame.js";
import { parseComplex } from "../text/numbers.js";
import { looksNumeric, readRows, splitHeading } from "../text/table.js";
import { decodeText, faultAt, linesOf } from "../text/text.js";
import { isMatrixMarket, readMatrixMarket } from "./matrix-market.js";
import { isNpy, readNpy, readNpyArray } from "./npy.js";
import { openNpzArrays, readNpz } from "./npz.js";
import { isPrintedArray, readPrintedArray } from "./printed.js";
import { isPrintedSparse, readPrintedSparse } from "./printed-sparse.js";

/** In a square data frame, the last row starts with the name that the header ends in. */
function withoutRowName(row: string, text: string): string {
  const cellsOf = (line: string) => line.match(/[^,;\s"]+/g) ?? [];
  const [name = ""] = cellsOf(row.slice(0, 200));
  const headers = text.split("\n", 8).filter((line) => /^(?:"")?[,;\s]/.test(line));
  const isNamed = headers.some((line) => cellsOf(line.slice(-200)).at(-1) === name);
  return isNamed && /[a-z]/i.test(name) ? row.replace(name, "") : /^,.*,./.test(text) ? row.replace(/^[^,]*/, "") : row;
}

/** Whether the text is Matrix Market, or ends in a row of nothing but numbers. */
export function isMatrixText(text: string): boolean {
  const last = linesOf(text.slice(-200_000), /#/).at(-1)?.text ?? "";
  const numbers = withoutRowName(last, text).replace(/nan|inf/gi, "");
  return (
    isMatrixMarket(text) ||
    isPrintedArray(text) ||
    isPrintedSparse(text) ||
    (/^\[\d+ rows x/.test(last) && !/[XYZ]/.test(text)) ||
    (/\d/.test(last) && /^[-+\d.,;|\s"()eEdDij]+$/.test(numbers) && !/Op\b|[XYZ][\d(]/.test(text))
  );
}

/** A matrix or vector from NumPy, SciPy, Matrix Market or a table of numbers. */
export function readMatrix(input: Uint8Array | string, warn: Warn = () => {}): ComplexMatrix {
  return toDenseMatrix(readStoredMatrix(input, warn));
}

/** As `readMatrix`, but a sparse matrix stays sparse. `key` picks an array of a .npz file. */
export function readStoredMatrix(contents: Uint8Array | string, warn: Warn, key?: string): Matrix {
  const input = gunzipped(contents);
  if (typeof input !== "string" && isZip(input)) return readNpz(input, key);
  if (typeof input !== "string" && isNpy(input)) return readNpy(input);
  const text = decodeText(input);
  if (isMatrixMarket(text)) return readMatrixMarket(text, warn);
  if (isPrintedArray(text)) return readPrintedArray(text, warn);
  if (isPrintedSparse(text)) return readPrintedSparse(text, warn);
  if (/^(?:row|i)[,;\s]+(?:col(?:umn)?|j)[,;\s]+\w+ *\n/i.test(text))
    throw new InputError(
      "this is a list of a matrix's entries; make a scipy.sparse.coo_matrix of them, and save it with scipy.sparse.save_npz",
    );
  let rows = withoutIndex(readRows(text), text, warn);
  const names = rows[0]?.cells ?? [];
  if (names.length > 1 && rows.length === names.length + 1 && names.every((name, k) => name === String(k))) {
    warn({ code: "column-numbers-skipped" });
    rows = rows.slice(1);
  }
  if (rows.length > 1 && rows.every(({ cells }, k) => cells.length === rows.length + 1 && cells[0] === String(k))) {
    warn({ code: "row-numbers-skipped" });
    rows = rows.map(({ line, cells }) => ({ line, cells: cells.slice(1) }));
  }
  const { header, isHeader, data } = splitHeading(rows, {
    isDatum: looksNumeric,
    what: "rows of numbers",
    warn,
  });
  // A matrix has no use for the names of its columns.
  if (header && isHeader) warn({ code: "title-skipped", text: header.join(" ") });
  const matrix = zeroMatrix(data.length, data[0].cells.length);
  data.forEach(({ line, cells }, i) => {
    if (cells.length !== matrix.columns)
      throw faultAt(line, `expected ${matrix.columns} cells as in the first row, got ${cells.length}`);
    if (cells.includes("")) throw faultAt(line, "a cell is empty; write 0, or save a data frame with index=False");
    const entries = within(`line ${line}`, () => cells.map(parseComplex));
    matrix.values.set(
      entries.flatMap(({ re, im }) => [re, im]),
      2 * i * matrix.columns,
    );
  });
  return matrix;
}

/** As `readMatrix`, but a NumPy array of three dimensions is a matrix for each value of its first index. */
export function readMatrices(contents: Uint8Array | string, warn: Warn): ComplexMatrix[] {
  const input = gunzipped(contents);
  const arrays = typeof input !== "string" && isZip(input) ? openNpzArrays(input) : undefined;
  const array =
    arrays?.names.length === 1
      ? arrays.read(arrays.names[0])
      : typeof input !== "string" && isNpy(input)
        ? readNpyArray(input)
        : undefined;
  if (array?.shape.length !== 3) return [readMatrix(input, warn)];
  const [count, rows, columns] = array.shape;
  if (count < 1 || rows !== columns)
    throw new InputError(
      `the array has the shape (${array.shape.join(", ")}); expected the components first, as in (3, n, n)`,
    );
  checkLimit("matrices in one array", count, 1000);
  const size = 2 * rows * columns;
  return Array.from({ length: count }, (_, k) => ({
    rows,
    columns,
    values: array.values.slice(k * size, (k + 1) * size),
  }));
}
