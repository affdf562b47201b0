import { Complex } from "complex.js";
import { InputError } from "../support/errors.js";

/** A real number, or anything with real and imaginary parts, such as a complex.js value. */
export type Scalar = number | { readonly re: number; readonly im: number };

export function toComplex(value: Scalar): Complex {
  const { re, im } = typeof value === "number" ? { re: value, im: 0 } : value;
  if (!Number.isFinite(re) || !Number.isFinite(im))
    throw new InputError(`expected a finite coefficient, got ${im === 0 ? re : `${re} + ${im}i`}`);
  return new Complex(re, im);
}

/** A sum this small beside the sizes of its summands is rounding error, and counts as zero. */
export const ROUNDING = 8 * Number.EPSILON;

/** (re + i·im) · i^power. */
export function timesPowerOfI(re: number, im: number, power: number): [number, number] {
  const quarter = power & 3;
  return quarter === 0 ? [re, im] : quarter === 1 ? [-im, re] : quarter === 2 ? [-re, -im] : [im, -re];
}
