import { InputError, UnreadableError } from "../../support/errors.js";
import { checkLimit, LIMITS } from "../../support/limits.js";
import { quoted } from "../../support/words.js";
import type { Warn } from "../../warnings/warning.js";
import { foreignKindOf } from "../containers/foreign.js";
import { gunzipped } from "../containers/packed.js";

function encodingOf(bytes: Uint8Array): string {
  const [a, b, c, d] = bytes;
  if ((a === 0xff && b === 0xfe && c === 0 && d === 0) || (a === 0 && b === 0 && c === 0xfe && d === 0xff))
    throw new InputError("the file is UTF-32; save it as UTF-8");
  if ((a === 0xff && b === 0xfe) || (a > 0 && b === 0 && c > 0 && d === 0)) return "utf-16le";
  if ((a === 0xfe && b === 0xff) || (a === 0 && b > 0 && c === 0 && d > 0)) return "utf-16be";
  return "utf-8";
}

/** Every text input comes through here: it takes any usual encoding, and undoes what editors do to plain text. */
export function decodeText(contents: Uint8Array | string): string {
  const input = gunzipped(contents);
  checkLimit("bytes of input", input.length, LIMITS.fileBytes);
  let text: string;
  if (typeof input === "string") text = input;
  else {
    const foreign = foreignKindOf(input);
    if (foreign) throw new UnreadableError(`expected text, got a binary file: ${foreign}`);
    const encoding = encodingOf(input);
    try {
      text = new TextDecoder(encoding, { fatal: true }).decode(input);
    } catch {
      // Only comments and titles can differ between code pages; the data are ASCII in all of them.
      text = new TextDecoder("windows-1252").decode(input);
    }
  }
  if (text.includes("\0"))
    throw new UnreadableError(
      "expected text, got a binary file. For an OpenFermion .data file, use save_operator(..., plain_text=True)",
    );
  return text
    .replace(/[\uFEFF\u200B]/g, "")
    .replace(/\r\n?|[\u2028\u2029\f]/g, "\n")
    .replaceAll(END_OF_FILE, "")
    .replace(/^`{3,} ?(?:[A-Za-z][\w+-]*)?[ \t]*$/gm, "")
    .replace(/[\uFF01-\uFF5E]/g, (wide) => wide.normalize("NFKC"))
    .replace(/\u2212|[\u2010-\u2013](?= ?[\d.])/g, "-")
    .replace(/[\u00A0\u2007\u2009\u202F]/g, " ")
    .replace(/[\u2018\u2019]/g, "'")
    .replace(/[\u201C\u201D]/g, '"');
}

const END_OF_FILE = String.fromCharCode(26);

/** What a spreadsheet leaves where a formula failed or a column was too narrow, and what Windows prints for NaN. */
const ERROR_VALUE = new RegExp(
  [
    String.raw`#(?:REF!|DIV/0!|VALUE!|NAME\?|NUM!|NULL!|(?:N/[AD]|NV|Н/Д|GETTING_DATA|INF|IND|[QS]NAN)(?!\p{L}))`,
    // Other languages' names, which only their shape tells from a comment.
    String.raw`#[¡¿]?\p{Lu}[\p{Lu}/0_.]{1,15}[!?](?=["']?(?:[,;\t|]|$| +(?:[-+*[(\d]|[IXYZ]+(?!\p{L}))))`,
    String.raw`#{3,40}(?="?[,;\t|] *[-+"(\dIXYZ])`,
  ].join("|"),
  "muy",
);

/** The spreadsheet's error value that starts at this place, if one does. */
export function errorValueAt(text: string, offset = 0): string | undefined {
  ERROR_VALUE.lastIndex = offset;
  return ERROR_VALUE.exec(text)?.[0];
}

export const errorValueNote = (value: string): string =>
  `${quoted(value)} is an error value where a number should be; mend it in the program that wrote the file`;

/** The text without anything from `#` to the end of a line. An error value is no comment, and stays. */
export const withoutHashComments = (text: string): string =>
  text.replace(/#.*/g, (comment) => (errorValueAt(comment) ? comment : ""));

export interface Line {
  /** From 1. */
  readonly number: number;
  readonly text: string;
}

/** The lines that hold something, without anything from `comment` on. An error value is no comment. */
export function linesOf(text: string, comment?: RegExp): Line[] {
  const lines: Line[] = [];
  text.split("\n").forEach((line, index) => {
    const before = comment ? line.split(comment, 1)[0] : line;
    const hidesError = before.length < line.length && errorValueAt(line.slice(before.length).trimStart());
    const kept = hidesError ? line : before;
    if (/[^\s,;"]/.test(kept)) lines.push({ number: index + 1, text: kept });
  });
  return lines;
}

/** The first line that is not blank, if more text follows it. */
export function firstOfLines(text: string): string {
  const trimmed = text.trim();
  return trimmed.slice(0, Math.max(0, trimmed.indexOf("\n")));
}

export const lineAt = (text: string, offset: number): number => text.slice(0, offset).split("\n").length;

/** A short, printable piece of the user's text, for a message. */

export const faultAt = (line: number, message: string): InputError => new InputError(`line ${line}: ${message}`);

/** Words, with nothing in them that data would have. */
export const isTitle = (line: string): boolean =>
  /\p{L}{3}/u.test(line) && !/^[\s"'(]*[-+]?[\d.]+(?:[\s,;]|$)|[[{]/.test(line);

/** The text with its first line emptied, if that is a title and not the format's own `heading`. */
export function withoutTitle(text: string, warn: Warn, heading: RegExp): string {
  const first = firstOfLines(text);
  if (!isTitle(first) || heading.test(first)) return text;
  warn({ code: "title-skipped", text: first });
  return text.replace(first, "");
}
