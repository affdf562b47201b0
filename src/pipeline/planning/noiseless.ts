// The moments of the sources without shots or noise: exactly, and as the circuits would give them.

import type { Emulated, Times } from "../../backends/backend.js";
import { distancesOf, type Moments } from "../../numerics/moments.js";
import { type Lines, stepsToResolve } from "../../numerics/tridiagonal.js";
import type { Kernel } from "../../spectral/kernel.js";
import { mixMoments } from "../../spectral/mixture.js";
import type { Plan } from "../../spectral/plan.js";
import { largest, sum } from "../../support/numbers.js";
import type { Uncertain } from "../../support/uncertain.js";
import type { Environment } from "../environment.js";
import { listCurveWeights } from "../problem/channels.js";
import type { KnownSpectrum } from "../problem/knowledge.js";
import type { SourceSet } from "../problem/sources.js";
import {
  checkHasLines,
  encloseSource,
  evolveSourceExactly,
  findGaussLines,
  findResolvingLines,
} from "../problem/spectra.js";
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

/** Whether its states are truncated, so that the band must make room for that. */
export const isTruncated = (yardstick: Yardstick): boolean =>
  "evolveExactly" in yardstick ? yardstick.truncates : yardstick.sources.some(({ backend }) => backend.evolveExactly);

/** Gives the exact moments by evolving in time. Undefined where they come from lines. */
export function chooseExactEvolution(yardstick: Yardstick, env: Environment) {
  if ("evolveExactly" in yardstick) return yardstick.evolveExactly;
  if (!isTruncated(yardstick)) return undefined;
  return (times: Times) => yardstick.sources.map((source) => evolveSourceExactly(source, times, env));
}

/** The most that an error in every source adds to one curve. A site's error is that of the curves already. */
export const sumCurveWeights = (yardstick: Yardstick): number =>
  "evolveExactly" in yardstick ? 1 : largest(listCurveWeights(yardstick).map((weights) => sum(weights.map(Math.abs))));

/** |m̃ₙ − mₙ| of the total or of a channel, whichever is the worst. */
export function measureErrors(
  sourceSet: Yardstick,
  evolved: readonly Uncertain<Moments>[],
  exact: readonly Moments[],
): number[] {
  const values = evolved.map(({ value }) => value);
  const each = listCurveWeights(sourceSet).map((weights) =>
    distancesOf(mixMoments(weights, values), mixMoments(weights, exact)),
  );
  return each[0].map((_, n) => n && largest(each.map((errors) => errors[n])));
}

/** What the back end's own errors add to each moment of the worst curve. */
export interface Emulation {
  readonly errors: readonly number[];
  readonly isBound: boolean;
  readonly bondDimension?: number;
}

/** Of these runs together, each over all sources. Undefined where there is none. */
export function addUpEmulation(
  yardstick: Yardstick,
  runs: readonly (readonly Emulated<Moments>[])[],
): Emulation | undefined {
  const all = runs.flat();
  if (all.every(({ error }) => error === 0)) return undefined;
  const size = sumCurveWeights(yardstick);
  const at = (n: number) =>
    sum(runs.map((run) => largest(run.map(({ error, truncation }) => truncation?.errors[n] ?? error))));
  return {
    errors: all[0].value.re.map((_, n) => n && size * at(n)),
    isBound: all.every(({ errorIs }) => errorIs === "proven"),
    bondDimension: largest(all.map(({ truncation }) => truncation?.bondDimension ?? 0)) || undefined,
  };
}
