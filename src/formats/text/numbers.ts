import { InputError } from "../../support/errors.js";
import { compileExpression } from "../../support/expression.js";
import { quoted } from "../../support/words.js";

export const UNSIGNED = String.raw`(?:\d+(?:\.\d*)?|\.\d+)(?:[eEdD][-+]?\d+)?`;
/** Python's casts, which leave a number as it is. `np.sqrt` is none. */
export const NUMBER_TYPE = String.raw`(?:(?:np|numpy)\.(?:float|complex|u?int|c?(?:long)?double|c?single)\d*_?|complex|float)`;
const WRAPPED = new RegExp(String.raw`^${NUMBER_TYPE}?\(([^()]*)\)$`);
const REAL = new RegExp(`^[-+]?${UNSIGNED}$`);
const COMPLEX = new RegExp(`^(?:([-+]?${UNSIGNED})(?=[-+]))?(\\+-|[-+]?)(${UNSIGNED})?\\*?(?:j|i|im)$`);
const DECIMAL_COMMA = /^[-+]?\d+,\d+(?:[eEdD][-+]?\d+)?$/;
const THOUSANDS = /^[-+]?[1-9]\d{0,2},\d{3}$/;

export const isReal = (text: string): boolean => REAL.test(text) || DECIMAL_COMMA.test(text);

/** A finite number, with a Fortran D exponent or a decimal comma if it has one. */
export function parseReal(text: string): number {
  if (THOUSANDS.test(text))
    throw new InputError(
      `${quoted(text)} could have a decimal comma or a thousands separator; write it with a point, or without the comma`,
    );
  const value = isReal(text) ? Number(text.replace(/[dD]/, "e").replace(",", ".")) : Number.NaN;
  if (!Number.isFinite(value)) throw new InputError(`expected a finite number, got ${quoted(text)}`);
  return value;
}

export function parseInteger(text: string, what: string): number {
  if (!/^[-+]?\d{1,15}(?:\.0*)?$/.test(text))
    throw new InputError(`expected a whole number for ${what}, got ${quoted(text)}`);
  return Number(text);
}

/** A number as Python, NumPy, MATLAB or Fortran prints it, such as `(0.5+0j)` or `(0.5,0.0)`, or real arithmetic. */
export function parseComplex(written: string): { re: number; im: number } {
  if (REAL.test(written)) return { re: parseReal(written), im: 0 };
  // The parser of arithmetic would take # for a comment.
  if (written.length > 1000 || /[\d.]\s+[\d.]|#/.test(written))
    throw new InputError(`expected one number, got ${quoted(written)}`);
  if (/\.\d+\(\d+\)/.test(written))
    throw new InputError(`expected a number without an uncertainty, or * before the bracket, got ${quoted(written)}`);
  const compact = written.replace(/\s+/g, "");
  const inner = WRAPPED.exec(compact)?.[1];
  const pair = inner?.split(",");
  if (pair?.length === 2 && (inner?.includes(".") || /,[-+]|,0$|^complex/.test(`${compact.slice(0, -1)}`)))
    return { re: parseReal(pair[0]), im: parseReal(pair[1]) };
  if (pair?.length === 2 && isReal(inner ?? ""))
    throw new InputError(`${quoted(written)} could be a complex pair or have a decimal comma; write it with points`);
  const text = inner ?? compact;
  if (isReal(text) || /^[-+]?(?:nan|inf)/i.test(text)) return { re: parseReal(text), im: 0 };
  const match = COMPLEX.exec(text.replace(/(\d),(\d)/g, "$1.$2"));
  if (match)
    return {
      re: match[1] ? parseReal(match[1]) : 0,
      im: (match[2].endsWith("-") ? -1 : 1) * parseReal(match[3] ?? "1"),
    };
  return { re: compileExpression(written)(), im: 0 };
}

export function isComplex(text: string): boolean {
  const bare = text.replace(/[\s()]/g, "");
  return /\d/.test(bare) && (isReal(bare) || COMPLEX.test(bare.replace(/(\d),(\d)/g, "$1.$2")));
}
