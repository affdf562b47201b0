// An array as NumPy prints it, or as nested lists.
import { type ComplexMatrix, matrixFromRows } from "../../models/matrix.js";
import { InputError, within } from "../../support/errors.js";
import { quoted } from "../../support/words.js";
import type { Warn } from "../../warnings/warning.js";
import { parseComplex } from "../text/numbers.js";
import { withoutHashComments, withoutTitle } from "../text/text.js";

const OPENING = /^(?:\w+ ?= ?)?(?:(?:np\.|numpy\.)?(?:array|matrix)\(\s*)?(?=\[[\s[]*[-+(.\d])/;
const CLOSING = /^(?:,\s*dtype=[\w.]+)?\s*\)$/;

const bodyOf = (text: string, warn: Warn) => withoutTitle(withoutHashComments(text), warn, /(?:array|matrix)\(/).trim();

export function isPrintedArray(text: string): boolean {
  const body = bodyOf(text, () => {});
  return OPENING.test(body) && !/["'^XYZ{]/.test(body.slice(body.indexOf("[")));
}

function entriesOf(row: string) {
  // NumPy pads the real part of a complex number to the width of its column.
  const joined = row
    .replace(/\s+/g, " ")
    .replace(/(?<=\.\d{0,20}(?:e[-+]\d{1,3})?) (?=[-+][\d.]+(?:e[-+]?\d+)?j)/g, "");
  return joined
    .trim()
    .replace(/,$/, "")
    .split(/ ?, ?| /)
    .map(parseComplex);
}

export function readPrintedArray(text: string, warn: Warn): ComplexMatrix {
  const body = bodyOf(text, warn);
  if (body.includes("..."))
    throw new InputError("the array was printed with `...`, so entries are missing; save it with numpy.save");
  const [start, end] = [body.indexOf("["), body.lastIndexOf("]")];
  const after = body.slice(end + 1);
  if (end < 0 || (body.slice(0, start).includes("(") ? !CLOSING.test(after) : after !== ""))
    throw new InputError(`expected the array's closing bracket, got ${quoted(after)}; is the file cut short?`);
  const inner = body.slice(start + 1, end).trim();
  const nested = inner.startsWith("[");
  if (nested && !/\],?$/.test(inner)) throw new InputError("the array's brackets do not close; is the file cut short?");
  if (/\.\d{8}(?!\d)/.test(inner)) warn({ code: "numpy-rounds" });
  if (!nested) return matrixFromRows(entriesOf(inner).map((entry) => [entry]));
  const rows = inner.slice(1, inner.lastIndexOf("]")).split(/\]\s*(?:,\s*)?\[/);
  return matrixFromRows(rows.map((row, i) => within(`row ${i + 1}`, () => entriesOf(row))));
}
