// sum     = term { ("+" | "-" | line break) term }
// term    = { "+" | "-" } power { ["*" | "@" | "/"] power }
// power   = atom [ ("^" | "**") { "+" | "-" } power ]
// atom    = number | constant | function "(" sum ")" | "(" sum ")" | factor | list | constructor
// The factors are in spellings.ts, and the lists and constructors in python.ts.
import { InputError } from "../../support/errors.js";
import { compileExpression } from "../../support/expression.js";
import { checkLimit } from "../../support/limits.js";
import { quoted } from "../../support/words.js";
import type { Warn, Warning } from "../../warnings/warning.js";
import { NUMBER_TYPE, parseComplex, parseReal, UNSIGNED } from "../text/numbers.js";
import type { Notation } from "./notation.js";
import { CONSTRUCTORS, NUMPY_ARRAY, readConstructor, readList } from "./python.js";
import { readSparseObservable } from "./sparse-terms.js";
import { adjointOf, looksHermitian, Products, plus, scalar, type Value } from "./terms.js";
import type { Tokens } from "./tokens.js";

const MOST_NESTING = 100;
const CONSTANTS = new Map<string, readonly [number, number]>([
  ["pi", [Math.PI, 0]],
  ["i", [0, 1]],
  ["j", [0, 1]],
  ["im", [0, 1]],
]);
const FUNCTION = /^(?:sqrt|exp|log|ln|sin|cos|tan|abs)$/;
const CAST = new RegExp(`^${NUMBER_TYPE}$`);
const PART = String.raw`(?:\d+,\d+(?:[eEdD][-+]?\d+)?|${UNSIGNED})`;
/** `1+2j` with no brackets, before an operator. */
const BARE_COMPLEX = new RegExp(
  String.raw`-?${PART} *(?:\+ *-|[-+]) *(?:${PART} *\*? *)?(?:im|i|j)(?= *(?:\* *)?(?:[[IXYZ]|\(\s*[-+]_|\(*(?:Pauli|qml|[IXYZ])))`,
  "y",
);
/** `1.234(5)` */
const UNCERTAINTY = /\d*\.\d+\(\d+\)/y;

const CONJUGATE = /\+\s*[hH](?:\. ?)?[cC]\b\.?(?=[ \t]*(?:[-+);\n]|$))/y;

const withoutModule = (name: string) =>
  name.replace(/^(?:np|numpy|math|qi|qiskit(?:_nature)?(?:\.[a-z_]+)*|quantum_info|openfermion|of)\./, "");

/** Whether the grammar gives this word a meaning. */
export const isKnownName = (name: string): boolean =>
  CONSTANTS.has(withoutModule(name)) ||
  FUNCTION.test(withoutModule(name)) ||
  CAST.test(name) ||
  CONSTRUCTORS.has(withoutModule(name));

/** Evaluates as it parses. */
export class Grammar {
  readonly products = new Products();
  /** Set while an array of coefficients may stand in the text. */
  readArray?: () => Value;
  private depth = 0;
  private readonly functions = new Map<string, (x: number) => number>();
  private readonly doubts = new Set<string>();

  constructor(
    readonly tokens: Tokens,
    readonly notation: Notation,
    private readonly warn: Warn,
  ) {}

  /** All of the remaining text. */
  operator(): Value {
    const { tokens, notation } = this;
    let hasConstant = false;
    let endsInNumber = false;
    const value = this.sum((term) => {
      endsInNumber = term.scalar;
      hasConstant ||= term.scalar;
    });
    tokens.accept(";");
    if (tokens.next.kind !== "end") throw tokens.unexpected("+ or − between two terms");
    if (value.scalar) throw new InputError("found a number and no operator; write a constant as 2 * I");
    // No tool prints a constant without its identity.
    if (notation.format && endsInNumber)
      throw new InputError("the sum ends in a bare number; is the file cut short? Write a constant as 2 * I");
    if (notation.format && hasConstant) this.warn({ code: "bare-constant" });
    return value;
  }

  sum(onTerm?: (term: Value) => void): Value {
    const { tokens } = this;
    let sum: Value | undefined;
    let term: Value;
    // The terms since the last h.c.
    let [start, count] = [0, 0];
    do {
      if (sum && count > 0 && tokens.take(CONJUGATE)) {
        term = this.conjugateOf(sum.terms.slice(start), count);
        sum = plus(sum, term);
        [start, count] = [sum.terms.length, 0];
        continue;
      }
      count++;
      term = this.term();
      onTerm?.(term);
      sum = sum ? plus(sum, term) : term;
    } while (tokens.sees("+") || tokens.sees("-") || (!term.scalar && tokens.next.startsLine && this.seesAtom()));
    return sum;
  }

  private conjugateOf(terms: Value["terms"], written: number): Value {
    if (written > 1 && terms.some(looksHermitian))
      throw new InputError("h.c. could double a Hermitian term before it; put it in brackets with its own terms");
    if (written > 1) this.doubt({ code: "conjugate-reach-assumed", terms: written });
    this.products.copying(terms.length);
    return { terms: terms.map(adjointOf), scalar: false };
  }

  number(what: string): Value {
    const value = this.sum();
    if (!value.scalar) throw new InputError(`expected a number for ${what}, got an operator`);
    return value;
  }

  private seesAtom(): boolean {
    const { kind, text } = this.tokens.next;
    return kind === "mark" ? "([{".includes(text) : kind !== "end" && kind !== "string";
  }

  private term(): Value {
    const { tokens, products } = this;
    // A detached sign belongs to the whole coefficient; one on a bare complex number, to its real part alone.
    let negative = false;
    let value = this.bareComplex();
    while (!value && (tokens.sees("+") || tokens.sees("-"))) {
      if (tokens.advance().text === "-") negative = !negative;
      value = this.bareComplex();
    }
    let last = tokens.next;
    value ??= this.power();
    let divisor: "none" | "open" | "of numerals" = "none";
    for (;;) {
      const { next } = tokens;
      if (tokens.accept("*") || tokens.accept("@")) {
        [last, divisor] = [tokens.next, "none"];
        value = products.times(value, this.signedPower());
      } else if (tokens.accept("/")) {
        divisor = last.kind === "number" && tokens.next.kind === "number" ? "of numerals" : "open";
        last = tokens.next;
        value = products.over(value, this.signedPower());
      } else if (this.seesAtom() && (value.scalar || !next.startsLine)) {
        const twoNumbers = next.kind === "number" && (last.kind === "number" || next.startsLine);
        const twoOperators = !value.scalar && (last.factor?.spelling.whole || next.factor?.spelling.whole);
        // Only a tool's own factor may have been wrapped onto the line below its coefficient.
        const stranded = next.startsLine && !next.factor?.spelling.format;
        if (twoNumbers || twoOperators || stranded) throw tokens.unexpected("+ or − between two terms");
        const factor = this.power();
        if (factor.scalar && !value.scalar)
          throw new InputError(`expected + or − between two terms, before ${quoted(next.text)}`);
        if (factor.scalar && divisor !== "none")
          this.doubt({ code: "divisor-assumed", text: next.text, below: divisor === "open" });
        value = factor.scalar && divisor === "open" ? products.over(value, factor) : products.times(value, factor);
        last = next;
      } else return negative ? products.times(scalar(-1), value) : value;
    }
  }

  private bareComplex(): Value | undefined {
    const { tokens } = this;
    if (tokens.inList || !(tokens.next.kind === "number" || tokens.sees("-"))) return undefined;
    const written = tokens.take(BARE_COMPLEX)?.[0];
    if (!written) return undefined;
    const { re, im } = parseComplex(written);
    if (re !== 0 && im !== 0) this.doubt({ code: "complex-coefficient-assumed", text: written });
    return scalar(re, im);
  }

  /** Warns of the first ambiguity of each sort. */
  private doubt(warning: Warning): void {
    if (!this.doubts.has(warning.code)) this.warn(warning);
    this.doubts.add(warning.code);
  }

  private signedPower(): Value {
    let negative = false;
    while (this.tokens.sees("+") || this.tokens.sees("-")) if (this.tokens.advance().text === "-") negative = !negative;
    return negative ? this.products.times(scalar(-1), this.power()) : this.power();
  }

  /** Every recursion passes through here. */
  private power(): Value {
    checkLimit("levels of brackets", ++this.depth, MOST_NESTING);
    let value = this.atom();
    if (this.tokens.sees("^") && !value.scalar && this.notation.kind !== "numbered" && this.notation.kind !== "ladders")
      throw new InputError("^ after a label could be a tensor product or a power; write the label out, or use **");
    if (this.tokens.accept("^") || this.tokens.accept("**")) value = this.products.power(value, this.signedPower());
    this.depth--;
    return value;
  }

  private atom(): Value {
    const { tokens, notation } = this;
    const { kind, text, factor } = tokens.next;
    if (factor) {
      tokens.advance();
      if (factor.spelling.format) notation.spelledAs(factor.spelling.format, text);
      return { terms: [factor.spelling.read(factor.match, notation)], scalar: false };
    }
    if (kind === "number") {
      if (tokens.ahead(UNCERTAINTY))
        throw tokens.unexpected("a number without an uncertainty, or * before the bracket");
      tokens.advance();
      return "ijm".includes(text[text.length - 1])
        ? scalar(0, parseReal(text.replace(/im|i|j/, "")))
        : scalar(parseReal(text));
    }
    if (kind === "pair") {
      const { re, im } = parseComplex(tokens.advance().text);
      return scalar(re, im);
    }
    if (this.readArray && tokens.ahead(NUMPY_ARRAY)) return this.readArray();
    if (kind === "name") return this.named(text);
    if (tokens.sees("(")) return this.bracketed();
    if (tokens.ahead(/\[\s*[[("']|\{/y)) return readList(this);
    const observable = readSparseObservable(this);
    if (observable) return observable;
    throw tokens.unexpected("a term");
  }

  private bracketed(): Value {
    this.tokens.expect("(");
    const value = this.sum();
    this.tokens.expect(")");
    return value;
  }

  private named(written: string): Value {
    const { tokens } = this;
    if (!isKnownName(written)) throw tokens.unexpected("a number, or a factor such as X0");
    tokens.advance();
    const name = withoutModule(written);
    if (CONSTRUCTORS.has(name)) return readConstructor(this, name);
    const constant = CONSTANTS.get(name);
    if (constant) return scalar(...constant);
    const argument = this.bracketed();
    if (!argument.scalar) throw new InputError(`expected a number in ${written}(), got an operator`);
    if (CAST.test(written)) return argument;
    if (argument.terms[0].im !== 0) throw new InputError(`expected a real number in ${written}()`);
    const evaluate = this.functions.get(name) ?? compileExpression(`${name}(x)`, "x");
    this.functions.set(name, evaluate);
    return scalar(evaluate(argument.terms[0].re));
  }
}
