// A sparse matrix as SciPy prints it.
import { SparseMatrix } from "../../models/sparse-matrix.js";
import { InputError, within } from "../../support/errors.js";
import { quoted } from "../../support/words.js";
import type { Warn } from "../../warnings/warning.js";
import { parseComplex } from "../text/numbers.js";
import { faultAt, linesOf, withoutTitle } from "../text/text.js";

const HEADER =
  /^<[A-Za-z ]{1,40} sparse (?:matrix|array) of dtype '\w+'\s+with (\d+) stored elements(?: \([\w =,()]{1,40}\))? and shape \((\d+), (\d+)\)>\s+Coords\s+Values/;
const ENTRY = /^\((\d+), (\d+)\)\s+(\S+)$/;

export const isPrintedSparse = (text: string): boolean =>
  /^(?:<[A-Za-z ]{1,40} sparse (?:matrix|array) of|[ \t]{0,8}\(\d+, \d+\)[ \t]+(?:[-\d]|\([^,]*$))/m.test(
    text.slice(0, 4096),
  );

export function readPrintedSparse(text: string, warn: Warn): SparseMatrix {
  const body = withoutTitle(text, warn, /sparse (?:matrix|array) of/);
  const start = body.length - body.trimStart().length;
  const header = HEADER.exec(body.slice(start));
  if (!header && body[start] === "<")
    throw new InputError("this describes a sparse matrix, and lacks its entries; save it with scipy.sparse.save_npz");
  const end = start + (header?.[0].length ?? 0);
  const entries = linesOf(body.slice(0, end).replace(/.+/g, "") + body.slice(end), /#/).map(
    ({ number, text: line }) => {
      if (/^:\s+:$/.test(line.trim()))
        throw faultAt(
          number,
          "the matrix was printed with `:`, so entries are missing; save it with scipy.sparse.save_npz",
        );
      const [, i, j, value] = ENTRY.exec(line.trim()) ?? [];
      if (!value) throw faultAt(number, `expected (row, column) and a value, got ${quoted(line.trim())}`);
      return { number, i: Number(i), j: Number(j), value };
    },
  );
  if (header && entries.length !== Number(header[1]))
    throw new InputError(`expected ${header[1]} entries, got ${entries.length}; is the file cut short?`);
  const size = entries.reduce((most, { i, j }) => Math.max(most, i + 1, j + 1), 1);
  if (!header) warn({ code: "matrix-shape-assumed", size });
  const matrix = header ? new SparseMatrix(Number(header[2]), Number(header[3])) : new SparseMatrix(size, size);
  for (const { number, i, j, value } of entries)
    within(`line ${number}`, () => {
      const { re, im } = parseComplex(value);
      matrix.add(i, j, re, im);
    });
  return matrix;
}
