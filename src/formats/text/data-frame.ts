// The index column of a table that pandas saved or printed.
import { InputError } from "../../support/errors.js";
import type { Warn } from "../../warnings/warning.js";
import { isComplex, isReal } from "./numbers.js";
import type { Row } from "./table.js";

const countsFromZero = (cells: readonly string[]) => cells.every((cell, k) => cell === String(k));
const INDEX_NAME = /^(?:|Unnamed: 0)$/;
const MOST_TITLES = 4;

/** pandas states the size below a table that it has shortened. */
export function refuseShortened(text: string): void {
  if (/^\[\d+ rows x \d+ columns\]|^\.{2,3}[ \t]+\.\.\./m.test(text))
    throw new InputError("the table was printed with `...`, so entries are missing; save it with DataFrame.to_csv");
}

/**
 * The rows without the index, and without a header that only numbers the columns. Any other table is returned as it is.
 * A printed header has no cell above the index, so only its alignment, or `labelled` rows, tell it from a title.
 */
export function withoutIndex(rows: readonly Row[], text: string, warn: Warn, labelled = false): readonly Row[] {
  refuseShortened(text);
  for (let at = 0; at <= MOST_TITLES && at < rows.length - 1; at++) {
    const [header, body] = [rows[at], rows.slice(at + 1)];
    const saved = INDEX_NAME.test(header.cells[0] ?? "");
    const names = header.cells.slice(saved ? 1 : 0);
    const numbered = countsFromZero(names);
    if (names.length === 0 || (!numbered && names.some(isComplex))) continue;
    if (!body.every(({ cells }) => cells.length > names.length)) continue;
    const index = body.map(({ cells: [cell] }) => (saved && isReal(cell) ? String(Number(cell)) : cell));
    const mirrored = body.map(({ cells }) => cells[0]).join("\n") === names.join("\n");
    const inOrder = countsFromZero(index) || mirrored;
    if (!inOrder && !(saved && labelled && index.every((cell) => /^\d+$/.test(cell)))) continue;
    if (!saved && !numbered && !(labelled ? body.every(hasTwoNumbers) : isAligned(text, header, body))) continue;
    if (!inOrder) warn({ code: "index-column-skipped" });
    if (!saved && body.some(({ cells }) => cells.some((cell) => /\.\d{6}(?!\d)/.test(cell))))
      warn({ code: "pandas-rounds" });
    return [
      ...rows.slice(0, at),
      ...(numbered ? [] : [{ line: header.line, cells: names }]),
      ...body.map(({ line, cells }) => ({ line, cells: cells.slice(1) })),
    ];
  }
  return rows;
}

const hasTwoNumbers = ({ cells }: Row) => cells.filter(isComplex).length === 2;

function isAligned(text: string, header: Row, body: readonly Row[]): boolean {
  const lines = text.split("\n");
  const heading = lines[header.line - 1].trimEnd();
  return heading.startsWith("  ") && body.every(({ line }) => lines[line - 1].trimEnd().length === heading.length);
}
