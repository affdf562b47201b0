import { InputError } from "../../support/errors.js";
import { counter } from "../../support/progress.js";
import { quoted } from "../../support/words.js";
import { UNSIGNED } from "../text/numbers.js";
import { errorValueAt, errorValueNote } from "../text/text.js";
import { SPELLINGS, type Spelling } from "./spellings.js";

interface Token {
  /** A `pair` is a bracketed number with a comma in it, such as `(0.5,0)`. A `mark` is punctuation. */
  readonly kind: "number" | "pair" | "factor" | "name" | "string" | "mark" | "end";
  readonly text: string;
  readonly start: number;
  readonly startsLine: boolean;
  readonly factor?: { readonly spelling: Spelling; readonly match: RegExpExecArray };
}

const IMAGINARY = "(?:(?:im|i|j)(?![a-z]))?";
const NUMBER = new RegExp(UNSIGNED + IMAGINARY, "y");
const NUMBER_OR_DECIMAL_COMMA = new RegExp(String.raw`(?:\d+,\d+(?:[eEdD][-+]?\d+)?|${UNSIGNED})${IMAGINARY}`, "y");
const OTHERS = [
  ["pair", /(?:complex|(?:np|numpy)\.complex\d*)?\([-+*\d.\seEdDijm]{1,200},[-+*\d.,\seEdDijm]{1,200}\)/y],
  ["string", /"[^"\n]*"|'[^'\n]*'/y],
  ["name", /[\p{L}_][\p{L}\w.]*/uy],
] as const;
/** No longer token starts with one of these. */
const PLAIN_MARKS = "+-/@^,:)]}";
const MARK = /\*\*|\.\.\.|./suy;
const SPACE = /\s/;

/** Cuts operator text into tokens, one ahead of the grammar. */
export class Tokens {
  next: Token;
  /** Where the last token that was taken starts. */
  at = 0;
  /** In a list a comma separates; elsewhere it may be a decimal mark. */
  inList = false;
  private readonly count: (offset: number) => void;

  constructor(
    private readonly text: string,
    start: number,
  ) {
    this.count = counter("reading terms", text.length, 4096);
    this.next = this.scan(start);
  }

  advance(length = this.next.text.length): Token {
    const taken = this.next;
    this.at = taken.start;
    this.next = this.scan(taken.start + length);
    this.count(this.next.start);
    return taken;
  }

  sees(mark: string): boolean {
    return this.next.text === mark;
  }

  accept(mark: string): boolean {
    const found = this.sees(mark);
    if (found) this.advance();
    return found;
  }

  expect(mark: string): void {
    if (!this.accept(mark)) throw this.unexpected(`"${mark}"`);
  }

  /** Whether the sticky pattern matches here, whatever token starts here. */
  ahead(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = this.next.start;
    return pattern.exec(this.text);
  }

  /** Takes what the sticky pattern matches here. */
  take(pattern: RegExp): RegExpExecArray | null {
    const match = this.ahead(pattern);
    if (match) this.advance(match[0].length);
    return match;
  }

  unexpected(expected: string): InputError {
    const { kind, text, start } = this.next;
    if (kind === "end") return new InputError(`expected ${expected}, but the text ends; is the file cut short?`);
    this.at = start;
    if (text === "..." || text === "…")
      return new InputError("the operator was printed with `...`, so terms are missing; print op.to_list() instead");
    const failed = errorValueAt(this.text, start);
    if (failed) return new InputError(errorValueNote(failed));
    return new InputError(`expected ${expected}, got ${quoted(this.text.slice(start, start + 60).split("\n")[0])}`);
  }

  private scan(from: number): Token {
    const { text } = this;
    let start = from;
    let startsLine = false;
    for (; start < text.length; start++) {
      const code = text.charCodeAt(start);
      if (code === 10) startsLine = true;
      else if (code !== 32 && ((code > 32 && code < 128) || !SPACE.test(text[start]))) break;
    }
    if (start >= text.length) return { kind: "end", text: "", start, startsLine };
    if (PLAIN_MARKS.includes(text[start])) return { kind: "mark", text: text[start], start, startsLine };
    const matching = (pattern: RegExp) => {
      pattern.lastIndex = start;
      return pattern.exec(text);
    };
    const number = matching(this.inList ? NUMBER : NUMBER_OR_DECIMAL_COMMA);
    if (number) return { kind: "number", text: number[0], start, startsLine };
    for (const spelling of SPELLINGS) {
      const match = matching(spelling.pattern);
      if (match) return { kind: "factor", text: match[0], start, startsLine, factor: { spelling, match } };
    }
    for (const [kind, pattern] of OTHERS) {
      const match = matching(pattern);
      if (match) return { kind, text: match[0], start, startsLine };
    }
    return { kind: "mark", text: matching(MARK)?.[0] ?? text[start], start, startsLine };
  }
}
