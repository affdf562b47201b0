import { SparseMatrix } from "../../models/sparse-matrix.js";
import { InputError, within } from "../../support/errors.js";
import { checkLimit, LIMITS } from "../../support/limits.js";
import { quoted } from "../../support/words.js";
import type { Warn } from "../../warnings/warning.js";
import { parseInteger, parseReal } from "../text/numbers.js";
import { faultAt, isTitle, lineAt, linesOf } from "../text/text.js";

const BANNER =
  /^[ \t]*%%MatrixMarket\s+matrix\s+(coordinate|array)\s+(real|double|integer|complex|pattern)\s+(general|symmetric|hermitian|skew-symmetric)(?=[ \t]*(?:%|$))/im;

export const isMatrixMarket = (text: string): boolean => /^%%MatrixMarket/im.test(text.slice(0, 4096));

/** The signs of the real and imaginary parts of the entries that each symmetry leaves out. */
const MIRRORS: Record<string, readonly number[]> = {
  symmetric: [1, 1],
  hermitian: [1, -1],
  "skew-symmetric": [-1, -1],
};

export function readMatrixMarket(text: string, warn: Warn): SparseMatrix {
  const banner = BANNER.exec(text);
  if (!banner) throw new InputError("expected a banner such as %%MatrixMarket matrix coordinate real symmetric");
  const [layout, field, symmetry] = banner.slice(1).map((word) => word.toLowerCase());
  const above = lineAt(text, banner.index);
  const lines = linesOf(text, /%/);
  for (const { number, text: line } of lines.filter(({ number }) => number < above)) {
    if (!isTitle(line)) throw faultAt(number, `expected the banner before any data, got ${quoted(line)}`);
    warn({ code: "title-skipped", text: line });
  }
  const [sizes, ...entries] = lines
    .filter(({ number }) => number > above)
    .map(({ number, text: row }) => ({ number, fields: row.trim().split(/\s+/) }));
  const sparse = layout === "coordinate";
  if (sizes?.fields.length !== (sparse ? 3 : 2)) throw new InputError("expected the matrix's size after the banner");
  const [rows, columns, announced] = within(`line ${sizes.number}`, () =>
    sizes.fields.map((each) => parseInteger(each, "a size")),
  );
  const mirror = MIRRORS[symmetry];
  if (rows < 1 || columns < 1 || (mirror && rows !== columns))
    throw faultAt(sizes.number, `a ${symmetry} matrix cannot be ${rows} × ${columns}`);
  if (!sparse) checkLimit("matrix entries", rows * columns, LIMITS.matrixSize ** 2);
  const matrix = new SparseMatrix(rows, columns);
  const places: number[][] = [];
  for (let j = 0; j < columns && !sparse; j++)
    for (let i = mirror ? j + Number(mirror[0] < 0) : 0; i < rows; i++) places.push([i, j]);
  const count = sparse ? announced : places.length;
  if (entries.length !== count)
    throw new InputError(`expected ${count} entries, got ${entries.length}; is the file cut short?`);
  const width = (sparse ? 2 : 0) + (field === "complex" ? 2 : field === "pattern" ? 0 : 1);
  const listed = new Set<number>();
  entries.forEach(({ number, fields }, k) => {
    within(`line ${number}`, () => {
      if (fields.length !== width) throw new InputError(`expected ${width} columns, got ${fields.length}`);
      const [i, j] = places[k] ?? fields.slice(0, 2).map((each) => parseInteger(each, "an index") - 1);
      if (i < 0 || i >= rows || j < 0 || j >= columns)
        throw new InputError(`the entry (${i + 1}, ${j + 1}) is outside the ${rows} × ${columns} matrix`);
      const parts = fields.slice(sparse ? 2 : 0).map(parseReal);
      if (mirror && sparse && i !== j) {
        if (listed.has(j * columns + i))
          throw new InputError(
            `the entry (${i + 1}, ${j + 1}) is implied by (${j + 1}, ${i + 1}); list one triangle of a ${symmetry} matrix, or call it general`,
          );
        listed.add(i * columns + j);
      }
      if (symmetry === "skew-symmetric" && i === j && parts.some(Boolean))
        throw new InputError("a skew-symmetric matrix has nothing on its diagonal");
      const [re = 1, im = 0] = parts;
      matrix.add(i, j, re, im);
      if (mirror && i !== j) matrix.add(j, i, mirror[0] * re, mirror[1] * im);
    });
  });
  return matrix;
}
