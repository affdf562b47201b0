import { InputError, within } from "../../support/errors.js";
import { checkLimit, LIMITS } from "../../support/limits.js";
import { quoted } from "../../support/words.js";
import type { Warn } from "../../warnings/warning.js";
import { withoutIndex } from "../text/data-frame.js";
import { parseComplex, parseReal } from "../text/numbers.js";
import { looksNumeric, type Row, readRows, splitHeading } from "../text/table.js";
import type { Notation } from "./notation.js";
import { scalar, type Term, termTimes } from "./terms.js";

const isLabel = (cell: string) => /^(?:[IXYZ]+|(?:[IXYZ]\d+ ?)+)$/.test(cell);

/** What pandas puts around a Series: the name 0 above it, and its type below. */
const SERIES_MARKS =
  /(?<=^|\n)(?:"")?[,;\t] ?"?0"?[,;]?(?=\n"?[IXYZ])|\n(?:Name: \S+, )?dtype: (?:float|complex|int)\d+\s*$/g;

/** Under a header that names a real and an imaginary part, those two cells as one. */
function withPartsJoined(rows: readonly Row[]): readonly Row[] {
  const columnsIn = ({ cells }: Row) =>
    [/^(?:re|real)$/i, /^(?:im|imag|imaginary)$/i].map((name) => cells.findIndex((cell) => name.test(cell)));
  const top = rows.slice(0, 5).findIndex((row) => !columnsIn(row).includes(-1));
  if (top < 0) return rows;
  const [re, im] = columnsIn(rows[top]);
  return rows.map(({ line, cells }, k) => {
    if (k < top) return { line, cells };
    const parts = () => [re, im].map((column) => parseReal(cells[column] ?? ""));
    const joined = k === top ? "coefficient" : `${within(`line ${line}`, parts).join("+")}j`;
    return { line, cells: cells.flatMap((cell, column) => (column === re ? joined : column === im ? [] : cell)) };
  });
}

/** Two columns in either order: a label such as `IXZ` or `X1 Z0`, and a coefficient. */
export function readLabelTable(text: string, notation: Notation, warn: Warn): Term[] {
  const { data } = splitHeading(
    withPartsJoined(withoutIndex(readRows(text.replace(SERIES_MARKS, "")), text, warn, true)),
    {
      isDatum: (cell) => isLabel(cell) || looksNumeric(cell),
      what: "a Pauli label beside a coefficient",
      columns: 2,
      warn,
    },
  );
  checkLimit("terms", data.length, LIMITS.terms);
  const numbered = data.some(({ cells }) => cells.some((cell) => /^[IXYZ]\d/.test(cell) && isLabel(cell)));
  return data.map(({ line, cells }) =>
    within(`line ${line}`, () => {
      const numbers = cells.filter((cell) => !isLabel(cell));
      if (numbers.length !== 1 || cells.length < 2)
        throw new InputError(`expected a Pauli label and one coefficient, got ${quoted(cells.join(" "))}`);
      const label = cells.filter((cell) => cell !== numbers[0]).join(" ");
      const { re, im } = parseComplex(numbers[0]);
      return termTimes(scalar(re, im).terms[0], numbered ? notation.paulis(label) : notation.letters(label));
    }),
  );
}
