import Papa from "papaparse";
import { InputError, within } from "../../support/errors.js";
import { quoted } from "../../support/words.js";
import type { Warn } from "../../warnings/warning.js";
import { withoutIndex } from "./data-frame.js";
import { isComplex, parseReal } from "./numbers.js";
import { errorValueAt, errorValueNote, faultAt, type Line, linesOf } from "./text.js";

export interface Row {
  readonly line: number;
  readonly cells: readonly string[];
}

const unquoted = (line: string) => line.replace(/"[^"]*"|\([^()]*\)/g, "q");

/** Judged on the last lines, which are data: a title or a header may hold anything. */
function delimiterOf(lines: readonly Line[]): string | undefined {
  const sample = lines
    .slice(Math.max(Math.min(2, lines.length - 1), lines.length - 9))
    .map(({ text }) => unquoted(text).trim());
  const share = (test: (line: string) => boolean) => sample.filter(test).length / sample.length;
  const found = ["\t", "|"].find((mark) => share((line) => line.includes(mark)) > 0.5);
  if (found) return found;
  const count = (line: string, mark: string) => line.split(mark).length - 1;
  // With decimal commas, no cell between two semicolons has more than one.
  if (share((line) => line.includes(";") && line.split(";").every((cell) => count(cell, ",") <= 2)) > 0.5) return ";";
  const spaced = (line: string) =>
    /[\w)]\s+[-+(\w.]/.test(line) && line.split(/\s+/).every((cell) => /^[^,]+(?:,\d[^,]*)?$/.test(cell));
  return share((line) => line.includes(",") && !spaced(line)) > 0.5 ? "," : undefined;
}

/** The rows of a table with any usual delimiter. Where semicolons or tabs separate the cells, decimal commas become points. */
export function readRows(text: string, known?: string): Row[] {
  // The last of these is the rule under a Markdown table's header.
  const lines = linesOf(text, /^\s*(?:#|%|\/\/|\|[-:| ]*$)/);
  const declared = /^"?sep=(.)[\s",;]*$/i.exec(lines[0]?.text ?? "")?.[1];
  if (declared) lines.shift();
  const delimiter = declared ?? known ?? delimiterOf(lines);
  const split = (line: string) => {
    if (!delimiter)
      return line
        .trim()
        .replace(/\([^()]*\)/g, (group) => group.replace(/\s/g, ""))
        .replaceAll('"', "")
        .split(/\s+/);
    return line.includes('"')
      ? (Papa.parse<string[]>(line.replace(/([,;]) +"/g, '$1"'), { delimiter }).data[0] ?? [])
      : line.split(delimiter);
  };
  const rows = lines.map(({ number, text: line }) => ({ line: number, cells: split(line).map((cell) => cell.trim()) }));
  const find = (pattern: RegExp) => rows.find(({ cells }) => cells.some((cell) => pattern.test(cell)));
  const hasPoints = find(/^[-+]?\d*\.\d/);
  const grouped = find(/^[-+]?[1-9]\d{0,2}\.\d{3}$/);
  if (grouped && find(/^[-+]?\d+,\d+$/))
    throw faultAt(
      grouped.line,
      "a point here could separate thousands, since other cells have decimal commas; use one decimal mark and no separators",
    );
  const bracketed = find(/^\([\d.,]+\)$/);
  if (bracketed?.cells.some((cell) => /^\(\d+(?:\.\d*)?\)$/.test(cell)))
    throw faultAt(bracketed.line, "a number in brackets could be an accountant's negative; write it with its sign");
  const empty = (column: number) => rows.every(({ cells }) => !cells[column]);
  let first = 0;
  while (first < 8 && rows.length > 0 && empty(first)) first++;
  return rows.map(({ line, cells }) => {
    const kept = cells.slice(first, cells.findLastIndex(Boolean) + 1);
    const decimal = delimiter === ";" && !hasPoints;
    return { line, cells: decimal ? kept.map((cell) => cell.replace(/^([-+]?\d+),(\d+)$/, "$1.$2")) : kept };
  });
}

/** A title and a header may stand above the data. */
const MOST_HEADING_ROWS = 5;

/** A number, or what is left where one went wrong. */
export const looksNumeric = (cell: string): boolean => isComplex(cell) || /^[-+]?(?:nan|inf(?:inity)?)$/i.test(cell);

interface Layout {
  isDatum(cell: string): boolean;
  /** What the rows hold, for a message. */
  readonly what: string;
  /** How many names a header has, if not as many as a row has cells. */
  readonly columns?: number;
  readonly warn: Warn;
}

/**
 * Splits off titles and a header from the rows of data. A named column with no datum in it holds remarks,
 * and is left out. Titles and remarks are named in warnings.
 */
export function splitHeading(all: readonly Row[], { isDatum, what, columns, warn }: Layout) {
  const width = all.at(-1)?.cells.length ?? 0;
  const isData = (cell: string) => isDatum(cell) || !!errorValueAt(cell);
  // A row that is partly data is damaged, not a heading, and must not vanish.
  const start = all.findIndex(
    ({ cells }) =>
      isData(cells[0] ?? "") || cells.filter(isData).length > (cells.length === width ? 0 : cells.length / 2),
  );
  if (start < 0 || start > MOST_HEADING_ROWS)
    throw new InputError(
      `expected ${what}, and found none${all[0] ? `; the text starts ${quoted(all[0].cells.join(" "))}` : ""}`,
    );
  const [above, rows] = [all[start - 1]?.cells ?? [], all.slice(start)];
  const remarks = above.map(
    (name, column) =>
      above.length > 2 && above.length >= width && !!name && !rows.some(({ cells }) => isDatum(cells[column] ?? "")),
  );
  const kept = (cells: readonly string[]) => cells.filter((_, column) => !remarks[column]);
  const data = remarks.includes(true) ? rows.map(({ line, cells }) => ({ line, cells: kept(cells) })) : rows;
  for (const { line, cells } of data) {
    const failed = cells.find((cell) => cell[0] === "#" && errorValueAt(cell));
    if (failed) throw faultAt(line, errorValueNote(failed));
  }
  const names = kept(above);
  const fits = start > 0 && names.length === (columns ?? data[0].cells.length);
  // What starts like a number may be the remains of one.
  const isHeader = fits && !names.some((name) => /^[-+(]?[\d.]|^[IXYZ]\d/.test(name));
  // Without a header, nothing says that those cells are remarks.
  if (!isHeader && remarks.includes(true))
    throw faultAt(rows[0].line, `expected ${what}, got ${quoted(rows[0].cells.join(" "))}`);
  for (const { cells } of all.slice(0, isHeader ? start - 1 : start))
    warn({ code: "title-skipped", text: cells.join(" ") });
  const passed = above.filter((_, column) => remarks[column]);
  if (isHeader && passed.length > 0) warn({ code: "header-assumed", above, passed });
  return { header: fits ? names : undefined, isHeader, data };
}

export interface NumberTable {
  /** In lower case, if the table has a header that fits its columns. */
  readonly names?: readonly string[];
  readonly rows: readonly { readonly line: number; readonly values: readonly number[] }[];
}

export function readNumberTable(text: string, warn: Warn): NumberTable {
  const { header, data } = splitHeading(withoutIndex(readRows(text), text, warn), {
    isDatum: looksNumeric,
    what: "rows of numbers",
    warn,
  });
  const width = data[0].cells.length;
  const rows = data.map(({ line, cells }) => {
    if (cells.length !== width) throw faultAt(line, `expected ${width} cells as in the first row, got ${cells.length}`);
    return { line, values: within(`line ${line}`, () => cells.map(parseReal)) };
  });
  const names = header?.map((name) => name.toLowerCase());
  const version = names?.indexOf("format_version") ?? -1;
  const newer = version < 0 ? undefined : rows.find(({ values }) => values[version] !== TABLE_VERSION);
  if (newer) throw faultAt(newer.line, `expected format_version ${TABLE_VERSION}, got ${newer.values[version]}`);
  return { names, rows };
}

/** The version of the tables that we write. It is their last column, so that they stay plain CSV. */
const TABLE_VERSION = 1;

/** Spreadsheets run a cell that starts like a formula, so such text gets a leading apostrophe. */
export function writeCsv(header: readonly string[], rows: readonly (readonly unknown[])[]): string {
  const cell = (value: unknown) => (typeof value === "object" && value !== null ? JSON.stringify(value) : value);
  return `${Papa.unparse([[...header, "format_version"], ...rows.map((row) => [...row.map(cell), TABLE_VERSION])], { newline: "\n", escapeFormulae: /^[=+\-@\t\r]/ })}\n`;
}

/** A table from named columns of equal length; missing columns are left out. */
export function writeColumns(columns: Readonly<Record<string, readonly unknown[] | undefined>>): string {
  const present = Object.entries(columns).flatMap(([name, values]) => (values ? [{ name, values }] : []));
  return writeCsv(
    present.map(({ name }) => name),
    present[0].values.map((_, k) => present.map(({ values }) => values[k])),
  );
}
