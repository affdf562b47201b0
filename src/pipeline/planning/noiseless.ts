// The moments of the sources without shots or noise: exactly, and as the circuits would give them.

import { distancesOf, type Moments } from "../../numerics/moments.js";
import { type Lines, stepsToResolve } from "../../numerics/tridiagonal.js";
import type { Kernel } from "../../spectral/kernel.js";
import { mixMoments } from "../../spectral/mixture.js";
import type { Plan } from "../../spectral/plan.js";
import { largest } from "../../support/numbers.js";
import type { Uncertain } from "../../support/uncertain.js";
import type { Environment } from "../environment.js";
import { listCurveWeights } from "../problem/channels.js";
import type { KnownSpectrum } from "../problem/knowledge.js";
import type { SourceSet } from "../problem/sources.js";
import { checkHasLines, encloseSource, findGaussLines, findResolvingLines } from "../problem/spectra.js";
import type { SiteSet } from "../two-point/sites.js";

/** What an evolution's error is measured on: sources by their lines, or sites by their exact evolution. */
export type Yardstick = SourceSet | SiteSet;

/** How long the exact lines must hold for the exact curve to be good to about 1e-8 of the kernel's peak. */
export const referenceTime = (kernel: Kernel): number => kernel.reach(1e-8);

/** For each source, lines that give ⟨exp(−iHt)⟩ up to `time`, and the plan's moments. */
export function findExactLines(
  spectrum: KnownSpectrum,
  { sources }: SourceSet,
  plan: Plan,
  time: number,
  env: Environment,
): Lines[] {
  return sources.map((source) => {
    const range = spectrum.rangeFrom === "norm" ? spectrum.range : encloseSource(source, env);
    if (!plan.walk) return findResolvingLines(source, range, time, env);
    checkHasLines(source);
    const steps = Math.max(stepsToResolve((range[1] - range[0]) / 2, time), Math.ceil(plan.moments / 2) + 1);
    return findGaussLines(source, steps, env);
  });
}

/** |m̃ₙ − mₙ| of the total or of a channel, whichever is the worst. The back end's own error is added. */
export function measureErrors(
  sourceSet: Yardstick,
  evolved: readonly Uncertain<Moments>[],
  exact: readonly Moments[],
): number[] {
  const values = evolved.map(({ value }) => value);
  const each = listCurveWeights(sourceSet).map((weights) =>
    distancesOf(mixMoments(weights, values), mixMoments(weights, exact)),
  );
  const emulation = largest(evolved.map(({ error }) => error));
  return each[0].map((_, n) => n && largest(each.map((errors) => errors[n])) + emulation);
}
