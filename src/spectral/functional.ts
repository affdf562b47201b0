// The error of any number that is linear in the moments: a point of the curve, a bin, an integral.
import type { Moments } from "../numerics/moments.js";
import { sum } from "../support/numbers.js";
import type { Expansion } from "./basis.js";
import type { Interval } from "./prior.js";
import { hoeffdingFactor, shotError } from "./shots.js";
import type { ErrorTerms } from "./target.js";

/** How well each moment n = 0…N is known. */
export interface Uncertainty {
  /** Shots on each circuit of the moment, or as many plain shots as would be as precise; 0 where it is exact or lost. */
  readonly shots: readonly number[];
  /** |m̃ₙ − mₙ|, measured or bounded. Missing entries are 0. */
  readonly evolution: readonly number[];
  /** The part of that which comes from truncating the emulated states. */
  readonly emulation?: readonly number[];
  /** The part that comes from an imperfect initial state. */
  readonly preparation?: readonly number[];
  /** The moments of which noise left no signal. They are taken as 0, and so are wrong by at most 1. */
  readonly lost?: readonly number[];
}

/** What bounds the error of Re Σ cₙmₙ, for a spectrum of unit weight. */
export interface FunctionalBound {
  /** At least |cₙ|, for n = 0…N; 0 for m₀, which is exact. */
  readonly sensitivities: readonly number[];
  /** Its distance from the wanted quantity, even with exact moments: by the replicas, and by the moments past N. */
  readonly period: number;
  readonly truncation: number;
}

export interface Functional extends FunctionalBound {
  value(moments: Moments): number;
}

export const weighted = (sensitivities: readonly number[], errors: readonly number[]): number =>
  sensitivities.reduce((total, weight, n) => total + weight * (errors[n] ?? 0), 0);

/** With this confidence, the bound holds for that many quantities at once. */
export function errorOf(
  { sensitivities, period, truncation }: FunctionalBound,
  { shots, evolution, lost = [] }: Uncertainty,
  { quantities, confidence }: { quantities: number; confidence: number },
): ErrorTerms {
  return {
    period,
    truncation,
    evolution: weighted(sensitivities, evolution),
    shots:
      shotError(sensitivities, shots, hoeffdingFactor(quantities, confidence)) +
      sum(lost.map((n) => sensitivities[n] ?? 0)),
  };
}

/** Of the curve at any one energy of the window. */
export const pointwiseBound = (expansion: Expansion, window: Interval): FunctionalBound => ({
  sensitivities: expansion.sensitivities(window),
  period: expansion.replicaError(window),
  truncation: expansion.truncationError(window),
});

/** Of the curve's plain integral over the interval, given its pointwise bound there. */
export function areaBound(expansion: Expansion, interval: Interval, pointwise: FunctionalBound): FunctionalBound {
  const length = interval[1] - interval[0];
  const { weight = 0, height = 0 } = expansion.leftOut ?? {};
  return {
    sensitivities: expansion.integralSensitivities(interval),
    period: Math.min(length * pointwise.period, expansion.replicaArea(interval)),
    truncation: length * (pointwise.truncation - height) + Math.min(weight, length * height),
  };
}
