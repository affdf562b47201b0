// What Lanczos can say of a source, with energies from its origin. Each answer is worked out once.

import { encloseSpectrum } from "../../emulator/solvers/enclosure.js";
import {
  type KeptRun,
  LONGEST_RECURRENCE,
  type RecurrenceOptions,
  recurrenceOf,
} from "../../emulator/solvers/lanczos.js";
import { resolutionWatch, stepsToResolve } from "../../emulator/solvers/resolution.js";
import { type Interval, interleave, MOST_ENERGY_MOMENTS } from "../../spectral/prior.js";
import type { Progress } from "../../support/errors.js";
import type { Resume } from "../../support/resume.js";
import { gaussRule, type Lines } from "../../support/tridiagonal.js";
import type { Environment } from "../environment.js";
import type { Source } from "./sources.js";

/** −1 for a hole, whose energies count downwards. */
export const directionOf = ({ excitation }: Pick<Source, "excitation">): 1 | -1 => (excitation?.mirrored ? -1 : 1);

export function rangeOf(source: Source, env: Environment): Interval {
  const { spaceKey, groups, state, constant } = source;
  const [from, to] = env.once(["range", spaceKey], (resume?: Resume<KeptRun>) =>
    encloseSpectrum(env.engine(groups, state.space), {
      resume,
      progress: (fraction) => env.progress?.("range of the spectrum", fraction),
    }),
  );
  // Lines carry the rounding of the constant too.
  const slack = 4 * Number.EPSILON * Math.abs(constant);
  const [low, high] = [from + constant - slack, to + constant + slack];
  return directionOf(source) > 0 ? [low, high] : [-high, -low];
}

function lanczosOf(source: Source, steps: number, env: Environment, task: string, more: RecurrenceOptions = {}) {
  const progress: Progress = (_, fraction) => env.progress?.(task, fraction);
  const { groups, state, constant } = source;
  const { alpha, beta } = recurrenceOf(env.engine(groups, state.space), state.amplitudes, steps, { ...more, progress });
  return { alpha: alpha.map((value) => directionOf(source) * (value + constant)), beta };
}

/** As `Knowledge` holds them. */
export const energyMomentsOf = (source: Source, env: Environment): number[] =>
  env.once(["recurrence", source.key], () =>
    interleave(lanczosOf(source, MOST_ENERGY_MOMENTS / 2, env, "energy moments")),
  );

/** The Gauss rule of that many Lanczos steps. */
export const gaussLinesOf = (source: Source, steps: number, env: Environment): Lines =>
  env.once(["lines", source.key, steps], (resume?: Resume<KeptRun>) =>
    gaussRule(lanczosOf(source, steps, env, "exact reference", { resume })),
  );

/** Lines that give ⟨exp(−iHt)⟩ up to `time`, for a spectrum within `range`. */
export const resolvingLinesOf = (source: Source, range: Interval, time: number, env: Environment): Lines =>
  env.once(["lines", source.key, range, time], (resume?: Resume<KeptRun>) => {
    const [from, to] = range.map((energy) => directionOf(source) * energy - source.constant).sort((a, b) => a - b);
    const steps = stepsToResolve((range[1] - range[0]) / 2, time);
    const enough = steps <= LONGEST_RECURRENCE ? resolutionWatch([from, to], time) : undefined;
    return gaussRule(lanczosOf(source, steps, env, "exact reference", { resume, enough }));
  });
