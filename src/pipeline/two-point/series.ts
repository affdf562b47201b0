// Between the series that are measured and ⟨Aⱼ(t)A_c⟩.

import type { Estimate } from "../../noise/estimate.js";
import type { Moments, Part } from "../../numerics/moments.js";
import type { Measurement, SitesRecord } from "../../results/types.js";
import { weighted } from "../../spectral/functional.js";
import { once } from "../../support/memo.js";
import type { NoisyMoments } from "../observable.js";
import type { SiteParts } from "../problem/correlators.js";
import type { SourceSet } from "../problem/sources.js";

/** Where Hadamard tests measure it. */
export function weighSites({ from, coefficients }: SiteParts, { sources }: SourceSet): SitesRecord {
  const weights = coefficients.map((own) =>
    sources.map(({ excitation, strength }) => strength * ((excitation && own.get(excitation)) ?? 0)),
  );
  return { from, weights };
}

/** The series that carries what does not change with time. */
export const makeConstant = (length: number): Moments => ({
  re: new Array<number>(length).fill(1),
  im: new Array<number>(length).fill(0),
});

/** No circuit is run for t = 0, or for the constant. */
const completeSeries = (statics: readonly number[], bySite: readonly Moments[]): Moments[] => [
  ...bySite.map(({ re, im }, j) => ({ re: re.with(0, statics[j]), im })),
  makeConstant(bySite[0].re.length),
];

export const completeEstimates = (statics: readonly number[], bySite: readonly Estimate[]): Estimate[] =>
  completeSeries(
    statics,
    bySite.map(({ moments }) => moments),
  ).map((moments, j) => ({ ...(bySite[j] ?? { effectiveShots: moments.im, lost: [] }), moments }));

export const completeNoise = (statics: readonly number[], noise: NoisyMoments): NoisyMoments => ({
  ...noise,
  noiseless: completeSeries(statics, noise.noiseless),
  unmitigated: once(() => completeSeries(statics, noise.unmitigated())),
  final: completeSeries(statics, noise.final),
  jackknife: noise.jackknife?.map((each) => completeSeries(statics, each)),
});

export function tabulateSites({ weights }: SitesRecord, parts: readonly Estimate[]): Measurement["twoPoint"] {
  const tabulate = (part: Part) =>
    parts[0].moments[part].map((_, n) => {
      const values = parts.map(({ moments }) => moments[part][n]);
      return weights.map((own) => weighted(own, values));
    });
  return { re: tabulate("re"), im: tabulate("im") };
}
