// Operator text that is one expression, and what may stand above it.
import { InputError } from "../../support/errors.js";
import type { Warn } from "../../warnings/warning.js";
import { firstOfLines, isTitle, lineAt } from "../text/text.js";
import { Grammar, isKnownName } from "./grammar.js";
import type { Notation } from "./notation.js";
import { readTequila, roundingNote } from "./printed.js";
import { isQuspin, readQuspin } from "./quspin.js";
import type { Term } from "./terms.js";
import { Tokens } from "./tokens.js";

const IMPORT = /(?:from [\w.]+ import [\w, ]+|import [\w.]+(?: as \w+)?)(?=\n)/y;
const OPENFERMION_HEADER = /(Qubit|Fermion)Operator:/y;
const SIZES = /number spin orbitals\s*=\s*(\d+)(?:,\s*number terms\s*=\s*(\d+))?/y;
const NOTEBOOK_PROMPT = /Out ?\[\d+\]:/y;
/** `H =`, `self.h =` or `H: SparsePauliOp =` */
const NAME = /([\p{L}_][\p{L}\w.]*)(?:: ?[\w.]+)?[ \t]*=/uy;
const USUAL_NAME = /^(?:H(?:_\w+|\d*)|[Hh]am\w*|op|operator)$/;
const PART_OF_OPERATOR = /[[{]|Op\b|(?<![A-Za-z])[IXYZ][ _(]?\d|[\d*)] *[IXYZ]+\b|^[\s(]*$/;

const unknownWords = (line: string): string[] =>
  (line.match(/(?<![\d.])\p{L}[\p{L}\w.]*/gu) ?? []).filter(
    (word) => !isKnownName(word) && !/^[IXYZ][IXYZ_\d]*$/.test(word),
  );

/** Whether the text starts an operator with its name, as `H = …` does, and does not just note a value, as `sites = 4` does. */
export function namesOperator(text: string): boolean {
  const [line] = text.trimStart().slice(0, 1000).split("\n");
  NAME.lastIndex = 0;
  const match = NAME.exec(line);
  if (!match) return false;
  const rest = line.slice(match[0].length);
  return PART_OF_OPERATOR.test(rest) || (USUAL_NAME.test(match[1]) && unknownWords(rest).length === 0);
}

/** The first line, if it is a title: words that are neither a header nor a term, even a damaged one. */
export function titleOf(text: string): string {
  const first = firstOfLines(text);
  IMPORT.lastIndex = 0;
  const isCode =
    namesOperator(first) ||
    IMPORT.test(`${first}\n`) ||
    /_basis_(?:1d|general)\(|c_dag\(|Operator[:(]|PauliSum|Op\b|Fermionic|<SparseObservable|orbitals|[XYZI]\(|spin\.[ixyz]\(|\*/.test(
      first,
    );
  if (isCode || !isTitle(first)) return "";
  // One word before a factor is a coefficient that has no value.
  return unknownWords(first).length > (/[XYZ][ _]?\d+[-+\s]*$/.test(first) ? 1 : 0) ? first : "";
}

/** The terms of the text from `start` on, all of which must be understood. */
export function readExpression(text: string, start: number, notation: Notation, warn: Warn): Term[] {
  const tokens = new Tokens(text, start);
  try {
    while (tokens.take(IMPORT));
    tokens.take(NOTEBOOK_PROMPT);
    const header = tokens.take(OPENFERMION_HEADER);
    if (header) notation.spelledAs("openfermion", header[0]);
    if (header?.[1] === "Fermion") notation.holds("ladders", header[0]);
    if (tokens.take(/Fermionic Operator/y)) notation.holds("ladders", "Fermionic Operator");
    const [, modes, count] = tokens.take(SIZES) ?? [];
    if (modes) notation.declare(Number(modes));
    if (isQuspin(text)) return readQuspin(new Grammar(tokens, notation, warn), text, warn);
    if (namesOperator(text.slice(tokens.next.start))) tokens.take(NAME);
    const terms =
      readTequila(text.slice(tokens.next.start), notation, warn) ??
      new Grammar(tokens, notation, warn).operator().terms;
    const rounding = roundingNote(text.slice(start));
    if (rounding) warn(rounding);
    if (count && Number(count) !== terms.length)
      throw new InputError(
        `the header announces ${count} terms, and there are ${terms.length}; is the file cut short?`,
      );
    return terms;
  } catch (error) {
    if (error instanceof InputError) error.message = `line ${lineAt(text, tokens.at)}: ${error.message}`;
    throw error;
  }
}
