import type { Moments, Part } from "../numerics/moments.js";
import type { Lines } from "../numerics/tridiagonal.js";
import type { Functional } from "./functional.js";
import type { Interval } from "./prior.js";

export const BASES = ["fourier", "chebyshev"] as const;
export type BasisName = (typeof BASES)[number];

/** A truncated series for the curve of a spectrum of unit weight. */
export interface Series {
  at(energy: number): number;
  /** The integral, in closed form. */
  over(interval: Interval): number;
}

/** A kernel expanded in the functions whose expectations are the moments n = 0…N. Errors are in 1/energy. */
export interface Expansion {
  readonly moments: number;
  /** The `weight` that `Knowledge` says is left out, and the `height` that it adds to `truncationError`. `quadrature` is without it. */
  readonly leftOut?: { readonly weight: number; readonly height: number };
  /** The circuits of each moment. */
  readonly parts: readonly Part[];
  /** For n = 0…N, a bound on what a unit error in mₙ adds to the curve anywhere in the window; 0 for m₀. */
  sensitivities(window: Interval): readonly number[];
  /** The same for the curve's integral over the interval. */
  integralSensitivities(interval: Interval): readonly number[];
  /** Σ weight[k] · Φ(energy[k]) for a quadrature rule of rising energies within the interval, bounded by its own coefficients. */
  quadrature(rule: Lines, interval: Interval): Functional;
  replicaError(window: Interval): number;
  /** A bound on the area that the replicas add to the interval. */
  replicaArea(interval: Interval): number;
  truncationError(window: Interval): number;
  series(moments: Moments): Series;
  exactMoments(lines: Lines): Moments;
}
