// From what was measured of each source to the moments of the total and of each channel.
import type { Estimate } from "../../noise/estimate.js";
import { distancesOf, type Moments } from "../../numerics/moments.js";
import type { Measurement, NoiseRecord, SitesRecord } from "../../results/types.js";
import { errorTerms } from "../../spectral/budget.js";
import { kernelOf } from "../../spectral/kernel.js";
import { smoothedLines } from "../../spectral/lines.js";
import { mixLost, mixMoments, mixSharedShots, mixShots } from "../../spectral/mixture.js";
import { curveOf } from "../../spectral/reconstruct.js";
import { energiesOf, type Target, totalOf } from "../../spectral/target.js";
import { largestDifference } from "../../support/numbers.js";
import type { NoisyMoments } from "../observable.js";
import type { CalibratedPlan } from "../planning/calibration.js";
import { strongestNorm } from "../problem/channels.js";
import { completeEstimates, completeNoise, tabulateSites } from "../two-point/series.js";
import type { ResponsePlan } from "./records.js";

export const mixEstimates = (
  weights: readonly number[],
  parts: readonly Estimate[],
  shared?: SitesRecord["shared"],
): Estimate => ({
  moments: mixMoments(
    weights,
    parts.map(({ moments }) => moments),
  ),
  effectiveShots: (shared ? mixSharedShots : mixShots)(
    weights,
    parts.map(({ effectiveShots }) => effectiveShots),
    shared?.uncorrelated,
  ),
  lost: mixLost(
    weights,
    parts.map(({ lost }) => lost),
  ),
});

function mixNoise(weights: readonly number[], noise: NoisyMoments): NoiseRecord {
  const { method, preparation, mitigation, noiseless, unmitigated, final, jackknife } = noise;
  const mix = (parts: readonly Moments[]) => mixMoments(weights, parts);
  const moments = {
    noiseless: mix(noiseless),
    noisy: mix(unmitigated()),
    mitigated: mitigation.length > 0 ? mix(final) : undefined,
  };
  return { method, preparation, mitigation, moments, jackknife: jackknife?.map(mix) };
}

export function combineSources(
  planned: Pick<ResponsePlan, "sources" | "channels" | "uncertainty" | "sites" | "plan">,
  estimates: readonly Estimate[],
  withNoise?: NoisyMoments,
): Pick<Measurement, "moments" | "uncertainty" | "noise" | "channels" | "twoPoint"> {
  const { sites } = planned;
  const shared = sites?.shared;
  const bySource = shared ? completeEstimates(shared.statics, estimates) : estimates;
  const noisy = shared && withNoise ? completeNoise(shared.statics, withNoise) : withNoise;
  const measuredFor = (weights: readonly number[], evolution: readonly number[]) => {
    const { moments, effectiveShots: shots, lost } = mixEstimates(weights, bySource, shared);
    return { moments, uncertainty: { shots, lost, evolution }, noise: noisy && mixNoise(weights, noisy) };
  };
  const { evolution } = planned.uncertainty;
  const unit = strongestNorm(planned.channels ?? []);
  const channels = planned.channels?.map((channel) => {
    const { reference, norm, weights } = channel;
    if (norm === 0) return channel;
    // With sites or truncated states, the plan's errors are those of the worst curve, in the unit of the strongest, and end at 2.
    const inherited =
      sites || planned.uncertainty.emulation
        ? evolution.map((error) => (error < 2 ? (error * unit) / norm : 2))
        : evolution;
    return {
      ...channel,
      ...measuredFor(weights, reference ? distancesOf(reference.evolved, reference.moments) : inherited),
    };
  });
  const { noise, ...total } = measuredFor(
    shared?.total ?? planned.sources?.map(({ weight }) => weight) ?? [1],
    evolution,
  );
  const { largestScale, shotsAtLargestScale, leakage } = noisy ?? {};
  const { emulation, preparation } = planned.uncertainty;
  return {
    ...total,
    uncertainty: { ...total.uncertainty, ...(emulation && { emulation }), ...(preparation && { preparation }) },
    noise: noise && { ...noise, largestScale, shotsAtLargestScale, leakage },
    channels,
    ...(sites && !planned.plan.walk && { twoPoint: tabulateSites(sites, bySource) }),
  };
}

/** The systematic error, measured against the exact curve where there is one, plus the bound on the shots. */
export function errorWithNoise(
  target: Target,
  { expansion, errors, emulation, preparation = [], mixReference, noiseless, exact: evolvedExactly }: CalibratedPlan,
  weights: readonly number[],
  { moments, effectiveShots, lost }: Estimate,
): number {
  const evolution = evolvedExactly ? errors.map((_, n) => (emulation?.errors[n] ?? 0) + (preparation[n] ?? 0)) : errors;
  const terms = errorTerms(expansion, target, { shots: effectiveShots, evolution, lost });
  const reference = mixReference(weights);
  const exact = reference && energiesOf(target).map(smoothedLines(kernelOf(target), reference.lines).at);
  const distance = largestDifference(
    curveOf(expansion, target, moments, 1),
    exact ?? curveOf(expansion, target, mixMoments(weights, evolvedExactly ?? noiseless), 1),
  );
  return target.scale * distance + (exact ? terms.shots : totalOf(terms));
}
