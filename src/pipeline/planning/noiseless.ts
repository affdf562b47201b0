// The moments of the sources without shots or noise: exactly, and as the circuits would give them.

import type { Kernel } from "../../spectral/kernel.js";
import { mixMoments } from "../../spectral/mixture.js";
import type { Plan } from "../../spectral/plan.js";
import { distancesOf, type Moments } from "../../support/moments.js";
import { largest } from "../../support/numbers.js";
import type { Lines } from "../../support/tridiagonal.js";
import { stepsToResolve } from "../../support/tridiagonal.js";
import type { Uncertain } from "../../support/uncertain.js";
import type { Environment } from "../environment.js";
import { combinationsOf } from "../problem/channels.js";
import type { KnownSpectrum } from "../problem/knowledge.js";
import type { Mixture } from "../problem/sources.js";
import { gaussLinesOf, rangeOf, resolvingLinesOf } from "../problem/spectra.js";

/** How long the exact lines must hold for the exact curve to be good to about 1e-8 of the kernel's peak. */
export const referenceTime = (kernel: Kernel): number => kernel.reach(1e-8);

/** For each source, lines that give ⟨exp(−iHt)⟩ up to `time`, and the plan's moments. */
export function exactLinesOf(
  spectrum: KnownSpectrum,
  { sources }: Mixture,
  plan: Plan,
  time: number,
  env: Environment,
): Lines[] {
  return sources.map((source) => {
    const range = spectrum.rangeFrom === "norm" ? spectrum.range : rangeOf(source, env);
    if (!plan.walk) return resolvingLinesOf(source, range, time, env);
    const steps = Math.max(stepsToResolve((range[1] - range[0]) / 2, time), Math.ceil(plan.moments / 2) + 1);
    return gaussLinesOf(source, steps, env);
  });
}

/** |m̃ₙ − mₙ| of the total or of a channel, whichever is the worst. The back end's own error is added. */
export function measureErrors(
  mixture: Mixture,
  evolved: readonly Uncertain<Moments>[],
  exact: readonly Moments[],
): number[] {
  const values = evolved.map(({ value }) => value);
  const each = combinationsOf(mixture).map((weights) =>
    distancesOf(mixMoments(weights, values), mixMoments(weights, exact)),
  );
  const emulation = largest(evolved.map(({ error }) => error));
  return each[0].map((_, n) => n && largest(each.map((errors) => errors[n])) + emulation);
}
