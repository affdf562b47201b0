// OpenQASM text as statements and blocks.
import { InputError } from "../../../support/errors.js";
import { checkLimit } from "../../../support/limits.js";
import { quoted } from "../../../support/words.js";
import { faultAt } from "../../text/text.js";

export interface Statement {
  readonly line: number;
  /** Up to the semicolon or the opening brace. */
  readonly head: string;
  readonly body?: readonly Statement[];
}

export const MOST_NESTING = 200;
export const NAME = String.raw`[\p{L}_][\p{L}\w]*`;

/** Lines keep their numbers. */
export const withoutComments = (text: string): string =>
  text.replace(/\/\/.*|\/\*[\s\S]*?(\*\/|$)/g, (comment, end) => {
    if (end === "") throw new InputError("a comment that starts with /* never ends");
    return ` ${comment.replace(/[^\n]+/g, "")}`;
  });

/** A pragma ends with its line. */
const PRAGMA = /#?pragma\b.*/y;
/** Braces hold a set, and not a block, in `q[{0, 2}]` and `for i in {0, 2}`. */
const HEAD = /(?:[^;{}]+|(?<=\[\s{0,9}|\bin\s{0,9})\{[^;{}]*\}){0,1000}/y;

export function statementsOf(text: string): Statement[] {
  const open: Statement[][] = [[]];
  let [at, line] = [0, 1];
  const take = (pattern: RegExp) => {
    pattern.lastIndex = at;
    const taken = pattern.exec(text)?.[0] ?? "";
    for (const end = at + taken.length; at < end; at++) if (text[at] === "\n") line++;
    return taken;
  };
  for (take(/\s*/y); at < text.length; take(/\s*/y)) {
    const [start, block, pragma] = [line, open[open.length - 1], take(PRAGMA)];
    const head = (pragma || take(HEAD)).trim();
    const end = pragma ? ";" : text[at++];
    if (end === "{") {
      const body: Statement[] = [];
      block.push({ line: start, head, body });
      checkLimit("nested blocks", open.push(body), MOST_NESTING);
      continue;
    }
    // The last statement of a block may lack its semicolon.
    if (end !== ";" && !(end === "}" && open.length > 1)) throw faultAt(start, `expected ; after ${quoted(head)}`);
    if (head) block.push({ line: start, head });
    if (end === "}") open.pop();
  }
  if (open.length > 1) throw faultAt(line, "expected } before the end of the file");
  return open[0];
}

const depthChange = (letter: string) => ("([{".includes(letter) ? 1 : ")]}".includes(letter) ? -1 : 0);

/** The items between the separators that stand outside all brackets. */
export function listOf(text = "", separator = ","): string[] {
  if (!text.trim()) return [];
  const items: string[] = [];
  let [depth, start] = [0, 0];
  for (let at = 0; at < text.length; at++) {
    depth += depthChange(text[at]);
    if (depth !== 0 || at < start || !text.startsWith(separator, at)) continue;
    items.push(text.slice(start, at).trim());
    start = at + separator.length;
  }
  return [...items, text.slice(start).trim()];
}

/** What the bracket at the start of the text encloses, and what follows it. */
export function bracketed(text: string): [inside: string, rest: string] {
  let depth = 0;
  for (let at = 0; at < text.length; at++) {
    depth += depthChange(text[at]);
    if (depth > 0) continue;
    if (!["()", "[]", "{}"].includes(text[0] + text[at])) break;
    return [text.slice(1, at), text.slice(at + 1).trim()];
  }
  throw new InputError(`expected matching brackets, got ${quoted(text)}`);
}

export interface Call {
  readonly name: string;
  readonly parameters: readonly string[];
  readonly operands: readonly string[];
  /** Those before `@`, outermost first. */
  readonly modifiers: readonly Call[];
}

const LEADING_NAME = new RegExp(`^${NAME}`, "u");
export const leadingName = (text: string): string => LEADING_NAME.exec(text)?.[0] ?? "";

/** `modifier @ name(parameters) operands` */
export function callOf(statement: string): Call {
  const parts = statement.split("@");
  checkLimit("modifiers of one gate", parts.length - 1, MOST_NESTING);
  const calls = parts.map((part) => {
    const name = leadingName(part.trim());
    if (!name) throw new InputError(`expected a statement, got ${quoted(statement)}`);
    const rest = part.trim().slice(name.length).trim();
    const [parameters, operands] = rest[0] === "(" ? bracketed(rest) : ["", rest];
    return { name, parameters: listOf(parameters), operands: listOf(operands), modifiers: [] };
  });
  return { ...calls[calls.length - 1], modifiers: calls.slice(0, -1) };
}

const OPERAND = new RegExp(String.raw`^(?:\$\d+|${NAME})\s*(?:\[[^[\]]*\])?$`, "u");

/** For a statement that does nothing here: a missing semicolon would hide the next one in it. */
export function checkOperands(keyword: string, operands: readonly string[]): void {
  const stray = operands.find((operand) => !OPERAND.test(operand) || operand.includes("#"));
  if (stray !== undefined)
    throw new InputError(`expected a register or one bit of it in ${keyword}, got ${quoted(stray)}; is a ; missing?`);
}
