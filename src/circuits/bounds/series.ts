// Bounds from |H|, the matrix of the elements' sizes on the sector. They need no locality: for molecules and nuclei.
import { factorial } from "../../numerics/special.js";
import { type Order, sweepsOf } from "../formula.js";

/** Bounds on norms on the sector, with D the diagonal of H and B the rest. */
export interface Majorants {
  /** Of |D| about the middle of its range, summed over the places where the formula has a part of D. */
  readonly diagonal: number;
  /** Of |B|, summed likewise. */
  readonly offDiagonal: number;
  /** Of [D, B] and [D, [D, B]], if all of D and nothing else acts first. */
  readonly withDiagonal?: readonly [number, number];
}

const TERMS = 200;

/** No product of n stages has coefficients in S(τ) and exp(−iτH) that differ by more than τⁿ times the nth of these. */
function coefficientsOf(order: Order): number[] {
  const coefficients = Array.from({ length: TERMS }, (_, n): number => (n === 0 ? 1 : 0));
  if (order <= 2) return coefficients.map((_, n) => (n === order + 1 ? 1 / factorial(n) : order ** (1 - n)));
  for (const { weight } of sweepsOf(order))
    for (let n = 1; n < TERMS; n++) coefficients[n] += Math.abs(weight) * coefficients[n - 1];
  return coefficients.map((value, n) => value + 1 / factorial(n));
}

/**
 * The least W that follows from error ≤ ratio(τ)·τ^(order + 1), for a rising ratio and τ up to `longest`, together with
 * error ≤ 2: any τ proves the larger of ratio(τ) and 2/τ^(order + 1).
 */
export function constantFrom(ratio: (length: number) => number, longest: number, order: Order): number {
  let [short, long] = [0, longest];
  for (let halving = 0; halving < 50; halving++) {
    const middle = (short + long) / 2;
    if (ratio(middle) * middle ** (order + 1) < 2) short = middle;
    else long = middle;
  }
  return Math.max(ratio(long), 2 / long ** (order + 1));
}

/** Majorises the power series of S(τ) − exp(−iτH) element by element, in units of 1/(diagonal + offDiagonal). */
function wholeSeries(diagonal: number, offDiagonal: number, order: Order): number {
  const total = diagonal + offDiagonal;
  if (offDiagonal === 0) return 0;
  // Products of diagonal terms alone are the same in both series.
  const mixed = (n: number) => -Math.expm1(n * Math.log1p(-offDiagonal / total));
  const tail = coefficientsOf(order)
    .map((value, n) => value * mixed(n))
    .slice(order + 1);
  const ratio = (length: number) => tail.reduceRight((value, next) => value * length + next, 0);
  // Up to here the terms that are left out are below rounding.
  const longest = { 1: 0.8, 2: 1.6, 4: 2, 6: 2 }[order];
  return constantFrom(ratio, longest, order) * total ** (order + 1);
}

export function seriesConstant({ diagonal, offDiagonal, withDiagonal }: Majorants, order: Order): number {
  const whole = wholeSeries(diagonal, offDiagonal, order);
  if (!withDiagonal || order > 2) return whole;
  const [once, twice] = withDiagonal;
  const split = order === 1 ? once / 2 : (2 * offDiagonal * once) / 12 + twice / 24;
  return Math.min(whole, split + wholeSeries(0, offDiagonal, order));
}
