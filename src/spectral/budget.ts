import { sum } from "../support/numbers.js";
import type { Expansion } from "./basis.js";
import { errorOf, pointwiseBound, type Uncertainty, weighted } from "./functional.js";
import { coveredBy, type ErrorTerms, type Target, TERM_NAMES, totalOf, unionOf } from "./target.js";

/** What it takes to put an error on anything that is computed from a curve. */
export interface CurveContext {
  readonly expansion: Expansion;
  readonly target: Target;
  readonly uncertainty: Uncertainty;
  readonly strength: number;
}

/** The terms of a curve's error. A target's budget pays for emulation and preparation out of its share for evolution. */
export interface CurveTerms extends ErrorTerms {
  /** What truncating the emulated states adds. */
  readonly emulation?: number;
  /** What an imperfect initial state adds. */
  readonly preparation?: number;
}

export interface Budget extends CurveTerms {
  readonly total: number;
  /** The target's error, or each term of its budget, is met. */
  readonly met: boolean;
}

export function errorTerms(expansion: Expansion, target: Target, uncertainty: Uncertainty): CurveTerms {
  const bound = pointwiseBound(expansion, coveredBy(target));
  const { period, truncation, evolution, shots } = errorOf(bound, uncertainty, unionOf(target, target.points));
  const { scale } = target;
  const terms = {
    period: scale * period,
    truncation: scale * truncation,
    evolution: scale * evolution,
    shots: scale * shots,
  };
  const parts = (["emulation", "preparation"] as const).flatMap((key) => {
    const errors = uncertainty[key];
    return errors ? [[key, scale * weighted(bound.sensitivities, errors)] as const] : [];
  });
  const rest = Math.max(0, terms.evolution - sum(parts.map(([, part]) => part)));
  return { ...terms, evolution: rest, ...Object.fromEntries(parts) };
}

export function budgetOf(terms: CurveTerms, { error, budget }: Target): Budget {
  const spent = { ...terms, evolution: terms.evolution + (terms.emulation ?? 0) + (terms.preparation ?? 0) };
  const total = totalOf(spent);
  const within = (value: number, allowed: number) => value <= allowed * (1 + 1e-10) + 1e-15;
  return {
    ...terms,
    total,
    met: budget ? TERM_NAMES.every((key) => within(spent[key], budget[key])) : within(total, error),
  };
}
