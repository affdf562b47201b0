import { type ComplexMatrix, zeroMatrix } from "../models/matrix.js";
import { InputError, within } from "../support/errors.js";
import { parseInteger, parseReal } from "./numbers.js";
import { faultAt, lineAt, linesOf } from "./text.js";

const BANNER =
  /%%MatrixMarket\s+matrix\s+(coordinate|array)\s+(real|double|integer|complex|pattern)\s+(general|symmetric|hermitian|skew-symmetric)/i;

export const isMatrixMarket = (text: string): boolean => /^%%MatrixMarket/im.test(text.slice(0, 4096));

/** The signs of the real and imaginary parts of the entries that each symmetry leaves out. */
const MIRRORS: Record<string, readonly number[]> = {
  symmetric: [1, 1],
  hermitian: [1, -1],
  "skew-symmetric": [-1, -1],
};

export function readMatrixMarket(text: string): ComplexMatrix {
  const banner = BANNER.exec(text);
  if (!banner) throw new InputError("expected a banner such as %%MatrixMarket matrix coordinate real symmetric");
  const [layout, field, symmetry] = banner.slice(1).map((word) => word.toLowerCase());
  const above = lineAt(text, banner.index);
  const [sizes, ...entries] = linesOf(text, /%/)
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
  const matrix = zeroMatrix(rows, columns);
  const places: number[][] = [];
  for (let j = 0; j < columns && !sparse; j++)
    for (let i = mirror ? j + Number(mirror[0] < 0) : 0; i < rows; i++) places.push([i, j]);
  const count = sparse ? announced : places.length;
  if (entries.length !== count)
    throw new InputError(`expected ${count} entries, got ${entries.length}; is the file cut short?`);
  const width = (sparse ? 2 : 0) + (field === "complex" ? 2 : field === "pattern" ? 0 : 1);
  entries.forEach(({ number, fields }, k) => {
    within(`line ${number}`, () => {
      if (fields.length !== width) throw new InputError(`expected ${width} columns, got ${fields.length}`);
      const [i, j] = places[k] ?? fields.slice(0, 2).map((each) => parseInteger(each, "an index") - 1);
      if (i < 0 || i >= rows || j < 0 || j >= columns)
        throw new InputError(`the entry (${i + 1}, ${j + 1}) is outside the ${rows} × ${columns} matrix`);
      const parts = fields.slice(sparse ? 2 : 0).map(parseReal);
      [parts[0] ?? 1, parts[1] ?? 0].forEach((part, imaginary) => {
        matrix.values[2 * (i * columns + j) + imaginary] += part;
        if (mirror && i !== j) matrix.values[2 * (j * columns + i) + imaginary] += mirror[imaginary] * part;
      });
    });
  });
  return matrix;
}
