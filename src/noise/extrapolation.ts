// How the values at several noise levels give the one at none.
import { sum } from "../support/numbers.js";

export const FITS = ["richardson", "linear", "exponential"] as const;
export type Fit = (typeof FITS)[number];

/** The weight of each level in the value at 0: of the polynomial through all of them, or else of the least-squares line. */
export function weighLevels(folds: readonly number[], fit: Fit = "richardson"): number[] {
  if (fit === "richardson" || folds.length === 1)
    return folds.map((fold) =>
      folds.reduce((product, other) => (other === fold ? product : (product * other) / (other - fold)), 1),
    );
  const mean = sum(folds) / folds.length;
  const spread = sum(folds.map((fold) => (fold - mean) ** 2));
  return folds.map((fold) => 1 / folds.length - (mean * (fold - mean)) / spread);
}

/** The logarithm of a smaller moment would be mostly shot noise. */
export const FAINTEST_FITTED = 0.05;

type Value = readonly [re: number, im: number];

/**
 * The line through the logarithms of a complex moment, so that its two parts decay at one rate. There is none if a value is
 * faint, or has turned by a right angle from the first.
 */
export function fitExponential(values: readonly Value[], weights: readonly number[]): Value | undefined {
  const [[x, y]] = values;
  if (values.some(([re, im]) => Math.hypot(re, im) < FAINTEST_FITTED || re * x + im * y <= 0)) return undefined;
  const along = (part: (value: Value) => number) => sum(values.map((value, k) => weights[k] * part(value)));
  const size = Math.exp(along(([re, im]) => Math.log(Math.hypot(re, im)))) / Math.hypot(x, y);
  const turn = along(([re, im]) => Math.atan2(im * x - re * y, re * x + im * y));
  const [cos, sin] = [size * Math.cos(turn), size * Math.sin(turn)];
  return [x * cos - y * sin, x * sin + y * cos];
}
