import type { Expansion } from "./basis.js";
import { hoeffdingFactor, shotError } from "./shots.js";
import { coveredBy, type ErrorTerms, type Target, TERM_NAMES, totalOf } from "./target.js";

/** How well each moment n = 0…N is known. */
export interface Uncertainty {
  /** Shots on each circuit of the moment, or as many plain shots as would be as precise; 0 where it is exact. */
  readonly shots: readonly number[];
  /** |m̃ₙ − mₙ|, measured or bounded. Missing entries are 0. */
  readonly evolution: readonly number[];
}

/** What it takes to put an error on anything that is computed from a curve. */
export interface CurveContext {
  readonly expansion: Expansion;
  readonly target: Target;
  readonly uncertainty: Uncertainty;
  readonly strength: number;
}

export interface Budget extends ErrorTerms {
  readonly total: number;
  /** The target's error, or each term of its budget, is met. */
  readonly met: boolean;
}

export const weighted = (sensitivities: readonly number[], errors: readonly number[]): number =>
  sensitivities.reduce((total, weight, n) => total + weight * (errors[n] ?? 0), 0);

export function errorTerms(expansion: Expansion, target: Target, { shots, evolution }: Uncertainty): ErrorTerms {
  const window = coveredBy(target);
  const sensitivities = expansion.sensitivities(window);
  return {
    period: target.scale * expansion.replicaError(window),
    truncation: target.scale * expansion.truncationError(window),
    evolution: target.scale * weighted(sensitivities, evolution),
    shots: target.scale * shotError(sensitivities, shots, hoeffdingFactor(target.points, target.confidence)),
  };
}

export function budgetOf(terms: ErrorTerms, { error, budget }: Target): Budget {
  const total = totalOf(terms);
  const within = (value: number, allowed: number) => value <= allowed * (1 + 1e-10) + 1e-15;
  return {
    ...terms,
    total,
    met: budget ? TERM_NAMES.every((key) => within(terms[key], budget[key])) : within(total, error),
  };
}
