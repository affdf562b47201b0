// The `keyword = value` lines of HPhi's standard mode, which heeds neither case, blanks nor quotes.

import { InputError, within } from "../../support/errors.js";
import { quoted } from "../../support/words.js";
import type { Warn } from "../../warnings/warning.js";
import { parseInteger, parseReal } from "../text/numbers.js";
import { faultAt, linesOf, withoutTitle } from "../text/text.js";

export const isHphi = (text: string): boolean =>
  ["model", "lattice"].every((key) => new RegExp(`^[ \\t]*${key}[ \\t]*=`, "im").test(text.slice(0, 16_384)));

/** Those of the solver, of its output, and of the lattice's size in space, which leave the Hamiltonian as it is. */
const PASSED_OVER =
  /^(?:method|lanczos(?:_max|eps|target)|initial_iv|initialvectype|nvec|exct|largevalue|numave|expecinterval|expandcoef|flgtemp|outputmode|cdatafilehead|eigenvecio|hamio|restart|ngpu|scalapack|a|[wl](?:length|x|y))$/;
/** What HPhi is to compute of the Hamiltonian, which a study says for itself. */
const OF_DYNAMICS =
  /^(?:calcspec|spectrum(?:type|q[wlh])|n?omega(?:max|min|org|im)?|outputexcitedvec|pumptype|dt|freq|tdump|tshift|uquench|vecpot[wlh])$/;

export class HphiKeywords {
  private readonly given = new Map<string, { line: number; value: string; used?: boolean }>();

  constructor(text: string, warn: Warn) {
    for (const { number, text: row } of linesOf(withoutTitle(text, warn, /=|^\s*\/\//), /\/\//)) {
      const [key, value, more] = row
        .replace(/[\s";:\\]/g, "")
        .toLowerCase()
        .split("=");
      if (!key || !value || more !== undefined || /\d\s+[\d.]/.test(row))
        throw faultAt(number, `expected keyword = value, got ${quoted(row.trim())}`);
      if (this.given.has(key)) throw faultAt(number, `${quoted(key)} is given twice`);
      this.given.set(key, { line: number, value, used: PASSED_OVER.test(key) || OF_DYNAMICS.test(key) });
    }
    const keys = [...this.given.keys()].filter((key) => OF_DYNAMICS.test(key));
    if (keys.length > 0) warn({ code: "hphi-dynamics-unused", keys });
  }

  /** The value of whichever of these keys is given. HPhi too refuses two of them. */
  private read<T>(keys: readonly string[], parse: (value: string) => T): T | undefined {
    const [key, other] = keys.filter((each) => this.given.has(each));
    const entry = this.given.get(key);
    if (!entry) return undefined;
    if (other) throw faultAt(entry.line, `${key} and ${other} conflict; give one of them`);
    entry.used = true;
    return within(`line ${entry.line}`, () => parse(entry.value));
  }

  word(key: string): string {
    return this.read([key], (value) => value) ?? "";
  }

  integer(...keys: string[]): number | undefined {
    return this.read(keys, (value) => parseInteger(value, keys[0]));
  }

  real(...keys: string[]): number {
    const parse = (value: string) => {
      if (value.includes(","))
        throw new InputError(`expected a real number with a decimal point, got ${quoted(value)}`);
      return parseReal(value);
    };
    return this.read(keys, parse) ?? 0;
  }

  /** `1.0, 0.5` is 1 + 0.5i. */
  complex(...keys: string[]): { re: number; im: number } {
    const parse = (value: string) => {
      const parts = value.split(",");
      if (parts.length > 2 || /^[-+]?\d+,\d+$/.test(value))
        throw new InputError(
          `expected a number, or a real and an imaginary part with decimal points, got ${quoted(value)}`,
        );
      const [re, im = 0] = parts.map((part) => parseReal(part || "0"));
      return { re, im };
    };
    return this.read(keys, parse) ?? { re: 0, im: 0 };
  }

  refuseUnused(what: string): void {
    for (const [key, { line, used }] of this.given)
      if (!used) throw faultAt(line, `${quoted(key)} is no keyword that is read for ${what}`);
  }
}
