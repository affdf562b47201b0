// Special functions, and those of whole numbers.

import { Complex } from "complex.js";
import { math } from "../support/math.js";

/** ½ erfc(x): a smooth step from 1 down to 0. */
export const fallingStep = (x: number): number => (1 - math().erf(x)) / 2;

export const factorial = (n: number): number => (n < 2 ? 1 : n * factorial(n - 1));

export function binomial(n: number, k: number): number {
  let ways = k < 0 || k > n ? 0 : 1;
  for (let j = 1; j <= Math.min(k, n - k); j++) ways = (ways * (n - j + 1)) / j;
  return ways;
}

export const gcd = (a: number, b: number): number => (b === 0 ? Math.abs(a) : gcd(b, a % b));

/** The Riccati–Hankel function Ĥ⁺, which tends to exp(i(x − lπ/2)), and its derivative. */
export function riccatiHankel(l: number, x: number): { value: Complex; slope: Complex } {
  let value = new Complex(Math.cos(x), Math.sin(x));
  let below = value.mul(Complex.I);
  for (let n = 0; n < l; n++) [below, value] = [value, value.mul((2 * n + 1) / x).sub(below)];
  return { value, slope: below.sub(value.mul(l / x)) };
}

/** The logarithmic derivative of the free solution that decays as exp(−x). */
export function decayingSlope(l: number, x: number): number {
  let ratio = 1;
  for (let n = 0; n < l; n++) ratio = 1 / (ratio + (2 * n + 1) / x);
  return -ratio - l / x;
}
