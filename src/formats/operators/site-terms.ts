// A lattice's term as a paper writes it: `S_i.S_j + 1/3 (S_i.S_j)^2`, `exp(0.2i) cdag_i c_j + h.c.`, `[0, 0, 1].(S_i x S_j)`.

import { Complex } from "complex.js";
import { countSlots, type SiteTerm, SLOTS } from "../../models/lattices/terms.js";
import { InputError } from "../../support/errors.js";
import { checkLimit } from "../../support/limits.js";
import { quoted } from "../../support/words.js";

/** One component, or the three of a vector. */
type Value = readonly SiteTerm[];

const LONGEST = 2000;
const MOST_PRODUCTS = 20_000;
const MOST_FACTORS = 32;
const DEEPEST = 30;

const FUNCTIONS = ["exp", "sqrt", "cos", "sin"] as const;
const OPERATOR = /([A-Za-z]+[+\-†]?)_(?:\{([a-z])\}|([a-z])(?![a-z\d]))/y;
const SPELLINGS = new Map(
  Object.entries({ Sp: "S+", Splus: "S+", Sm: "S-", Sminus: "S-", "c†": "cdag", "b†": "bdag" }),
);

const constant = (coefficient: Complex): Value => [[{ coefficient, factors: [] }]];

function times(a: SiteTerm, b: SiteTerm): SiteTerm {
  checkLimit("products in one term", a.length * b.length, MOST_PRODUCTS);
  return a.flatMap((left) =>
    b.map(({ coefficient, factors }) => {
      checkLimit("operators in one product", left.factors.length + factors.length, MOST_FACTORS);
      return { coefficient: left.coefficient.mul(coefficient), factors: [...left.factors, ...factors] };
    }),
  );
}

const negate = (term: SiteTerm) => times(constant(new Complex(-1, 0))[0], term);

function conjugateName(name: string): string {
  if (name === "S+" || name === "S-") return name === "S+" ? "S-" : "S+";
  return name.replace(/^([bc])(dag)?/, (_, letter, dagger) => (dagger ? letter : `${letter}dag`));
}

const conjugate = (term: SiteTerm): SiteTerm =>
  term.map(({ coefficient, factors }) => ({
    coefficient: coefficient.conjugate(),
    factors: factors.map(({ name, slot }) => ({ name: conjugateName(name), slot })).reverse(),
  }));

class TermReader {
  private at = 0;
  private depth = 0;

  constructor(private readonly text: string) {}

  read(): SiteTerm {
    const value = this.sum();
    if (!this.take(/$/y)) this.refuse("expected an operator such as Sz_i, a number, + or -");
    if (value.length > 1)
      throw new InputError("the term is a vector; take a scalar product, as in S_i.S_j, or a component, as in Sz_i");
    return value[0];
  }

  private take(pattern: RegExp): RegExpExecArray | null {
    while (/\s/.test(this.text.charAt(this.at))) this.at++;
    pattern.lastIndex = this.at;
    const match = pattern.exec(this.text);
    if (match) this.at = pattern.lastIndex;
    return match;
  }

  private refuse(cause: string): never {
    const rest = this.text.slice(this.at).trim();
    throw new InputError(`${cause}, ${rest ? `at ${quoted(rest)}` : "at the end"} of the term`);
  }

  /** `h.c.` is the conjugate of all that stands before it in its brackets, back to any other `h.c.`. */
  private sum(): Value {
    if (++this.depth > DEEPEST) this.refuse("the brackets are too deep");
    let total: Value | undefined;
    let covered = 0;
    for (let sign = this.take(/[-+]/y)?.[0] ?? "+"; sign; sign = this.take(/[-+]/y)?.[0] ?? "") {
      const isConjugate = total && this.take(/h\.\s?c\.?|hc\b/iy);
      const part = total && isConjugate ? total.map((each) => conjugate(each.slice(covered))) : this.product();
      if (total && (total.length !== part.length || (isConjugate && part.length > 1)))
        this.refuse("a vector and a scalar cannot be added");
      const before: Value | undefined = total;
      total = part.map((each, k) => [...(before?.[k] ?? []), ...(sign === "-" ? negate(each) : each)]);
      if (isConjugate) covered = total[0].length;
      checkLimit("products in one term", total[0].length, MOST_PRODUCTS);
    }
    this.depth--;
    return total ?? [];
  }

  private product(): Value {
    let value = this.scalarProduct();
    for (;;) {
      const divides = this.take(/\//y);
      if (!divides && !this.take(/\*|(?=[\w([]|\.\d)/y)) return value;
      const next = divides ? constant(this.number(this.power()).inverse()) : this.scalarProduct();
      if (value.length > 1 && next.length > 1) this.refuse("two vectors need . or x between them");
      const left = value;
      value = left.length > 1 ? left.map((each) => times(each, next[0])) : next.map((each) => times(left[0], each));
    }
  }

  private scalarProduct(): Value {
    const left = this.vectorProduct();
    if (!this.take(/\.(?!\d)|[·⋅]/y)) return left;
    const right = this.vectorProduct();
    if (left.length + right.length < 6) this.refuse("a scalar product needs two vectors, such as S_i or [0, 0, 1]");
    return [left.flatMap((each, k) => times(each, right[k]))];
  }

  private vectorProduct(): Value {
    const left = this.power();
    if (!this.take(/x(?!\w)|×/y)) return left;
    const right = this.power();
    if (left.length + right.length < 6) this.refuse("a vector product needs two vectors, such as S_i");
    return left.map((_, k) => {
      const [a, b] = [(k + 1) % 3, (k + 2) % 3];
      return [...times(left[a], right[b]), ...negate(times(left[b], right[a]))];
    });
  }

  private power(): Value {
    const base = this.atom();
    if (!this.take(/\^|\*\*/y)) return base;
    const exponent = Number(this.take(/\d{1,2}(?![\d.])/y)?.[0]);
    if (!(exponent >= 1) || base.length > 1) this.refuse("expected a whole power from 1 of a scalar");
    return [new Array<SiteTerm>(exponent).fill(base[0]).reduce(times)];
  }

  private number(value: Value): Complex {
    if (value.length > 1 || countSlots(value[0]) > 0) this.refuse("expected a number and no operator before this");
    return value[0].reduce((total, { coefficient }) => total.add(coefficient), Complex.ZERO);
  }

  private closed(bracket: RegExp, name: string): Value {
    const inner = this.sum();
    return this.take(bracket) ? inner : this.refuse(`expected ${name}`);
  }

  private atom(): Value {
    const operator = this.take(OPERATOR);
    if (operator) {
      const [written, name, letter] = [operator[0], operator[1], operator[2] ?? operator[3]];
      const slot = SLOTS.join("").indexOf(letter);
      if (slot < 0) throw new InputError(`${written}: the sites of a term are ${SLOTS.join(", ")}`);
      const names = name === "S" ? ["Sx", "Sy", "Sz"] : [SPELLINGS.get(name) ?? name];
      return names.map((name) => [{ coefficient: Complex.ONE, factors: [{ name, slot }] }]);
    }
    const digits = this.take(/(?:\d+(?:\.\d*)?|\.\d+)(?:e[-+]?\d+)?/iy);
    if (digits) return constant(new Complex(Number(digits[0]), 0));
    if (this.take(/i\b/y)) return constant(Complex.I);
    if (this.take(/pi\b/y)) return constant(Complex.PI);
    if (this.take(/\(/y)) return this.closed(/\)/y, ")");
    if (this.take(/\[/y)) {
      const parts = [
        this.closed(/,/y, "three components"),
        this.closed(/,/y, "three components"),
        this.closed(/]/y, "]"),
      ];
      return parts.flatMap((part) => constant(this.number(part)));
    }
    const called = FUNCTIONS.find((name) => this.take(new RegExp(`${name}\\s*\\(`, "y")));
    if (called) return constant(this.number(this.closed(/\)/y, ")"))[called]());
    return this.refuse("expected a number, or an operator on a site, such as Sz_i or cdag_j");
  }
}

export function readSiteTerm(text: string): SiteTerm {
  checkLimit("characters of a term", text.length, LONGEST);
  const read = new TermReader(text.replaceAll("−", "-")).read();
  if (read.some(({ coefficient }) => !coefficient.isFinite()))
    throw new InputError("a coefficient of the term is not finite");
  const slots = new Set(read.flatMap(({ factors }) => factors.map(({ slot }) => slot)));
  const skipped = SLOTS.find((_, slot) => !slots.has(slot) && slot < Math.max(1, countSlots(read)));
  if (skipped)
    throw new InputError(
      `the term has no operator on site ${skipped}; its sites are ${SLOTS.join(", ")}, in that order`,
    );
  return read.filter(({ coefficient }) => !coefficient.isZero());
}
