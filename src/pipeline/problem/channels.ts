// The curves of a run as combinations of its sources, and the shots that each source then needs.

import { largest, smallestInteger, sum } from "../../support/numbers.js";
import type { Combination } from "./correlators.js";
import type { Source, SourceSet } from "./sources.js";

export interface Channel extends Omit<Combination, "coefficients" | "byStrength"> {
  /** What its error is measured in, where that is less than `norm`. */
  readonly unit?: number;
  /** Σ |coefficient| · strength over its sources: the strength itself, where no coefficient is negative. */
  readonly norm: number;
  /** For each source, coefficient · strength / norm. */
  readonly weights: readonly number[];
}

export const weighChannels = (combinations: readonly Combination[], sources: readonly Source[]): Channel[] =>
  combinations.map(({ coefficients, byStrength, ...rest }) => {
    const parts = sources.map(
      ({ excitation, strength }) => strength * ((excitation && coefficients.get(excitation)) ?? 0),
    );
    const norm = sum(parts.map(Math.abs));
    return {
      ...rest,
      norm,
      ...(byStrength && { unit: Math.abs(sum(parts)) }),
      weights: parts.map((part) => part / (norm || 1)),
    };
  });

/** Every channel's band is within that of the strongest, so that one map has one error. */
export const strongestNorm = (channels: readonly Pick<Channel, "norm" | "unit">[]): number =>
  largest(channels.map(({ norm, unit = norm }) => unit));

/** The total and each channel, with their weights in the unit that ε is measured in. */
export function listCurveWeights({
  weights,
  channels,
}: Pick<SourceSet, "weights" | "channels">): (readonly number[])[] {
  const unit = strongestNorm(channels);
  return [weights, ...channels.map((channel) => channel.weights.map((weight) => (weight * channel.norm) / unit))];
}

/**
 * Each source's shots, as a multiple of those that one source alone would need: few enough to just keep
 * Σ weight²/share ≤ 1 for every curve. A channel with half the strongest's strength needs a quarter of its shots.
 */
export function shareShots(sourceSet: Pick<SourceSet, "weights" | "channels">): readonly number[] {
  if (sourceSet.channels.length === 0) return sourceSet.weights;
  const [total, ...channels] = listCurveWeights(sourceSet);
  const sizes = channels.map((weights) => sum(weights.map(Math.abs)));
  const own = total.map((_, k) => largest(channels.map((weights, c) => Math.abs(weights[k]) * sizes[c])));
  const LEVELS = 1000;
  const at = (level: number) => own.map((share, k) => Math.max(share, (total[k] * level) / LEVELS));
  const suffices = (level: number) => sum(at(level).map((share, k) => total[k] && total[k] ** 2 / share)) <= 1;
  return at(Math.min(LEVELS, smallestInteger(suffices, LEVELS)));
}
