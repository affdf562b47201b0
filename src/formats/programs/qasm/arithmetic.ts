// OpenQASM's classical expressions, on the fixed operations of `compileExpression`.
import { InputError } from "../../../support/errors.js";
import { compileExpression } from "../../../support/expression.js";
import { quoted } from "../../../support/words.js";
import type { Warn } from "../../../warnings/warning.js";
import { bracketed, listOf, NAME } from "./syntax.js";

/** The value of a parameter, a constant or a loop's variable. */
export type Scope = (name: string) => number | undefined;

const CONSTANTS = new Map(
  Object.entries({ pi: Math.PI, π: Math.PI, tau: 2 * Math.PI, τ: 2 * Math.PI, euler: Math.E, ℇ: Math.E }),
);
/** Those that `compileExpression` lacks. */
const FUNCTIONS = new Map<string, (x: number) => number>(
  Object.entries({
    ...{ arcsin: Math.asin, arccos: Math.acos, arctan: Math.atan, asin: Math.asin, acos: Math.acos, atan: Math.atan },
    ...{ floor: Math.floor, ceiling: Math.ceil, float: (x: number) => x },
  }),
);
const TOKEN = String.raw`[\d.]+(?:[eE][-+]?\d+)?|(${NAME})\s*(\()?`;
const LONGEST = 1000;

export class Arithmetic {
  version = 2;
  private readonly compiled = new Map<string, (scope: Scope) => number>();

  constructor(
    private readonly warn: Warn,
    private readonly spend: (work: number) => void,
  ) {}

  real(text: string, scope: Scope): number {
    if (text && Number.isFinite(Number(text))) return Number(text);
    const evaluate = this.compiled.get(text) ?? this.compile(text);
    this.compiled.set(text, evaluate);
    this.spend(text.length >> 5);
    return evaluate(scope);
  }

  integer(text: string, scope: Scope): number {
    const [, left, right] = /^(\w+|\([^()]*\)) ?% ?(\w+)$/.exec(text.trim()) ?? [];
    const value = left ? this.integer(left, scope) % this.integer(right, scope) : this.real(text.trim(), scope);
    if (!Number.isSafeInteger(value)) throw new InputError(`expected a whole number, got ${quoted(text)}`);
    return value;
  }

  /** The values of `{a, b}`, or of `from:to` or `from:step:to` with both ends. A register's `size` gives the defaults. */
  sequence(text: string, scope: Scope, size?: number): number[] {
    const index = (item: string) => {
      const value = this.integer(item, scope);
      return value < 0 ? value + (size ?? 0) : value;
    };
    const [members, after] = text[0] === "{" ? bracketed(text) : [];
    if (members !== undefined && !after) return listOf(members).map(index);
    const parts = listOf(text, ":");
    if (parts.length === 1 && size !== undefined) return [index(text)];
    const step = parts.length === 3 ? this.integer(parts[1], scope) : 1;
    if (parts.length < 2 || parts.length > 3 || step === 0)
      throw new InputError(`expected a range such as 0:3 or 0:2:6, got ${quoted(text)}`);
    const [from, to] = [parts[0], parts[parts.length - 1]].map((end, last) =>
      end || size === undefined ? index(end) : step > 0 === (last === 1) ? size - 1 : 0,
    );
    const length = Math.max(0, Math.floor((to - from) / step) + 1);
    this.spend(length);
    return Array.from({ length }, (_, k) => from + k * step);
  }

  /** Names become numbered variables, since a parameter may be called θ, or by a word that mathjs reserves. */
  private compile(text: string): (scope: Scope) => number {
    if (!text || text.length > LONGEST || text.includes("#"))
      throw new InputError(`expected a number, got ${quoted(text)}`);
    if (this.version === 3 && text.includes("^"))
      throw new InputError(`^ is no power in OpenQASM 3; write ** in ${quoted(text)}`);
    if (this.version === 3 && /(?:^|[-+(])\s?\d+ ?\/ ?\d+(?![\d.eE])/.test(text.replace(/[eE][-+]/g, "e")))
      this.warn({ code: "real-division", text });
    const inputs: ((scope: Scope) => number)[] = [];
    const token = new RegExp(TOKEN, "gu");
    let [plain, done] = ["", 0];
    for (let match = token.exec(text); match; match = token.exec(text)) {
      const [, name, opens] = match;
      const outer = opens && FUNCTIONS.get(name);
      if (!name || (opens && !outer)) continue;
      if (outer) {
        const [inner] = bracketed(text.slice(token.lastIndex - 1));
        token.lastIndex += inner.length + 1;
        inputs.push((scope) => outer(this.real(inner, scope)));
      } else inputs.push((scope) => scope(name) ?? CONSTANTS.get(name) ?? unknown(name));
      plain += `${text.slice(done, match.index)} v${inputs.length - 1} `;
      done = token.lastIndex;
    }
    const inWords = <T>(work: () => T) => {
      try {
        return work();
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        const why = error.message.replace(/^cannot evaluate ".*": |,? at v\d+ = [^,]*/gs, "");
        throw new InputError(`cannot evaluate ${quoted(text)}: ${why}`);
      }
    };
    const source = (plain + text.slice(done)).replace(/\s+/g, " ");
    const evaluate = inWords(() => compileExpression(source, ...inputs.map((_, k) => `v${k}`)));
    return (scope) => {
      const values = inputs.map((input) => input(scope));
      return inWords(() => evaluate(...values));
    };
  }
}

function unknown(name: string): never {
  throw new InputError(`${quoted(name)} is unknown; expected a number, pi, a parameter or a constant`);
}
