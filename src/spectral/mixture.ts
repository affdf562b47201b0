// A weighted sum of spectra is a spectrum. The weights' sizes add up to 1, and only a correlator has negative ones.

import type { Moments, Part } from "../numerics/moments.js";
import { gaussRule, type Lines } from "../numerics/tridiagonal.js";
import { largest, sum } from "../support/numbers.js";
import { weighted } from "./functional.js";
import { MOST_ENERGY_MOMENTS } from "./prior.js";

/** m₀: exactly 1, unless some weights are negative. */
export const totalWeightOf = (weights: readonly number[]): number =>
  Math.abs(sum(weights) - 1) < 1e-9 ? 1 : sum(weights);

/** The moments of the spectrum with every energy's sign changed, if `direction` is −1. */
export const directed = (moments: Moments, direction: number): Moments =>
  direction > 0 ? moments : { re: moments.re, im: moments.im.map((part) => -part) };

export function mixMoments(weights: readonly number[], parts: readonly Moments[]): Moments {
  if (parts.length === 1 && weights[0] === 1) return parts[0];
  const mix = (part: Part) =>
    parts[0][part].map((_, n) =>
      weighted(
        weights,
        parts.map((each) => each[part][n]),
      ),
    );
  const atStart = totalWeightOf(weights.map((weight, k) => weight * parts[k].re[0]));
  return { re: mix("re").with(0, atStart), im: mix("im") };
}

export const mixLines = (weights: readonly number[], parts: readonly Lines[]): Lines => ({
  energy: parts.flatMap(({ energy }, k) => (weights[k] ? energy : [])),
  weight: parts.flatMap(({ weight }, k) => (weights[k] ? weight.map((each) => weights[k] * each) : [])),
});

/** The shots of all parts go into one Hoeffding sum, so shots in proportion to the weights are as good as on one source. */
export function mixShots(weights: readonly number[], parts: readonly (readonly number[])[]): readonly number[] {
  if (parts.length === 1) return parts[0];
  return parts[0].map((_, n) => {
    const variance = sum(parts.map((shots, k) => (shots[n] > 0 ? weights[k] ** 2 / shots[n] : 0)));
    return variance > 0 ? 1 / variance : 0;
  });
}

/**
 * What takes the place of the squared range in Hoeffding's bound, for one shot of Σ weight · reading where all are read
 * together. Nothing keeps them from erring alike, so their sizes add up.
 *
 * If they are `uncorrelated` but for one common sign, the shot X has the size of a sum S of independent symmetric terms.
 * Then E exp(λ(X − EX)) ≤ E exp(λX) · E exp(−λX) ≤ (E cosh λS)² ≤ exp(λ² Σ weight²).
 */
export function boundSharedShot(weights: readonly number[], uncorrelated = false): number {
  const together = sum(weights.map(Math.abs)) ** 2;
  return uncorrelated ? Math.min(together, 2 * weighted(weights, weights)) : together;
}

/** As `mixShots`, for parts that are read in the same shots. */
export const mixSharedShots = (
  weights: readonly number[],
  parts: readonly (readonly number[])[],
  uncorrelated?: boolean,
): number[] =>
  parts[0].map((_, n) => {
    const scaled = parts.map((shots, k) => (shots[n] > 0 ? weights[k] / Math.sqrt(shots[n]) : 0));
    const variance = boundSharedShot(scaled, uncorrelated);
    return variance > 0 ? 1 / variance : 0;
  });

/** A moment that is lost in any part counts as lost. */
export const mixLost = (weights: readonly number[], parts: readonly (readonly number[])[]): number[] =>
  [...new Set(parts.filter((_, k) => weights[k] !== 0).flat())].sort((a, b) => a - b);

/** The mixture's energy moments, by Lanczos on Gauss rules that have the moments of its parts. */
export function mixRecurrences(weights: readonly number[], parts: readonly (readonly number[])[]): readonly number[] {
  if (parts.length === 1) return parts[0];
  const rules = parts.map((recurrence) => {
    const alpha = recurrence.filter((_, k) => k % 2 === 0);
    // The last node only has to exist: no moment up to the recurrence's length depends on it.
    return gaussRule({ alpha: [...alpha, alpha[0]], beta: recurrence.filter((_, k) => k % 2 === 1).map(Math.sqrt) });
  });
  const { energy, weight } = mixLines(weights, rules);
  const size = largest(energy.map(Math.abs));
  // No more is known of the mixture than of its parts, unless they have ended.
  const known = Math.min(MOST_ENERGY_MOMENTS, ...parts.filter((part) => part.at(-1) !== 0).map(({ length }) => length));
  const basis = [weight.map(Math.sqrt)];
  const recurrence: number[] = [];
  while (recurrence.length < known) {
    const current = basis[basis.length - 1];
    let next = current.map((part, k) => part * energy[k]);
    const mean = weighted(current, next);
    for (const other of [...basis, ...basis]) {
      const overlap = weighted(other, next);
      next = next.map((part, k) => part - overlap * other[k]);
    }
    const norm = Math.sqrt(weighted(next, next));
    if (!(norm > 1e-14 * size)) return [...recurrence, mean, 0];
    recurrence.push(mean, norm ** 2);
    basis.push(next.map((part) => part / norm));
  }
  return recurrence;
}
