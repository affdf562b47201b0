// What OpenFermion prints for an InteractionOperator, or any other PolynomialTensor: a key and a value on each line.

import { InputError, within } from "../../support/errors.js";
import { checkLimit, LIMITS } from "../../support/limits.js";
import { quoted } from "../../support/words.js";
import { parseComplex } from "../text/numbers.js";
import { linesOf } from "../text/text.js";
import type { Notation } from "./notation.js";
import type { Term } from "./terms.js";

const KEY = String.raw`\(\s*((?:\(\s*\d+\s*,\s*[01]\s*\)[\s,]*){0,64})\)`;
const ROW = new RegExp(String.raw`^\s*${KEY}\s+(\S.*)$`);

export const isPolynomialTensor = (text: string): boolean =>
  /^[ \t]*\(\( ?\d+, ?[01] ?\)[,()\d \t]{1,400}\)[ \t]+[-+(\d.]/m.test(text.slice(0, 4096));

export function readPolynomialTensor(text: string, notation: Notation): Term[] {
  const rows = linesOf(text);
  checkLimit("terms", rows.length, LIMITS.terms);
  return rows.map(({ number, text: row }) =>
    within(`line ${number}`, () => {
      const [, key, value] = ROW.exec(row) ?? [];
      if (!value) throw new InputError(`expected a term such as ((1, 1), (0, 0)) 0.5, got ${quoted(row.trim())}`);
      const ladders = Array.from(
        key.matchAll(/(\d+)\s*,\s*([01])/g),
        ([, mode, action]) => mode + (action === "1" ? "^" : ""),
      );
      return { ...notation.ladders(ladders.join(" ")), ...parseComplex(value.trim()) };
    }),
  );
}
