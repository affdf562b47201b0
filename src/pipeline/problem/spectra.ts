// What Lanczos can say of a source, with energies from its origin. Each answer is worked out once.

import type { Emulated, Times } from "../../backends/backend.js";
import type { OrderedSteps } from "../../evolution/evolution.js";
import type { Moments } from "../../numerics/moments.js";
import { gaussRule, type Lines, stepsToResolve } from "../../numerics/tridiagonal.js";
import { directed } from "../../spectral/mixture.js";
import { type Interval, interleave, MOST_ENERGY_MOMENTS } from "../../spectral/prior.js";
import { TooLargeError } from "../../support/errors.js";
import { checkLimit } from "../../support/limits.js";
import type { Resume, Watch } from "../../support/resume.js";
import type { Environment } from "../environment.js";
import type { Source } from "./sources.js";

/** −1 for a hole, whose energies count downwards. */
export const energyDirection = ({ excitation }: Pick<Source, "excitation">): 1 | -1 => (excitation?.mirrored ? -1 : 1);

const watch = (env: Environment, task: string, resume?: Resume<unknown>): Watch<unknown> => ({
  resume,
  progress: (fraction) => env.progress?.(task, fraction),
});

export function encloseSource(source: Source, env: Environment): Interval {
  const { spaceKey, backend, state, constant } = source;
  const [from, to] = env.once(["range", spaceKey], (resume?: Resume<unknown>) =>
    backend.encloseSpectrum(state, watch(env, "range of the spectrum", resume)),
  );
  // Lines carry the rounding of the constant too.
  const slack = 4 * Number.EPSILON * Math.abs(constant);
  const [low, high] = [from + constant - slack, to + constant + slack];
  return energyDirection(source) > 0 ? [low, high] : [-high, -low];
}

function runLanczos(
  source: Source,
  steps: number,
  watching: Watch<unknown>,
  enough?: { range: Interval; time: number },
) {
  const { backend, state, constant } = source;
  const { alpha, beta } = backend.runLanczos(state, steps, watching, enough);
  return { alpha: alpha.map((value) => energyDirection(source) * (value + constant)), beta };
}

/** As `Knowledge` holds them. */
export const findEnergyMoments = (source: Source, env: Environment): number[] =>
  env.once(["recurrence", source.key], () =>
    interleave(runLanczos(source, MOST_ENERGY_MOMENTS / 2, watch(env, "energy moments"))),
  );

/** The Gauss rule of that many Lanczos steps. */
export const findGaussLines = (source: Source, steps: number, env: Environment): Lines =>
  env.once(["lines", source.key, steps], (resume?: Resume<unknown>) =>
    gaussRule(runLanczos(source, steps, watch(env, "exact reference", resume))),
  );

export function checkHasLines({ backend }: Source): void {
  if (backend.evolveExactly)
    throw new TooLargeError(
      "matrix product states give moments in time, and not the lines that qDRIFT and the Chebyshev basis are emulated from",
    );
}

/** Lines that give ⟨exp(−iHt)⟩ up to `time`, for a spectrum within `range`. */
export const findResolvingLines = (source: Source, range: Interval, time: number, env: Environment): Lines =>
  env.once(["lines", source.key, range, time], (resume?: Resume<unknown>) => {
    checkHasLines(source);
    const [from, to] = range.map((energy) => energyDirection(source) * energy - source.constant).sort((a, b) => a - b);
    const steps = stepsToResolve((range[1] - range[0]) / 2, time);
    return gaussRule(runLanczos(source, steps, watch(env, "exact reference", resume), { range: [from, to], time }));
  });

/** For a back end that has no lines. */
export function evolveSourceExactly(source: Source, times: Times, env: Environment): Emulated<Moments> {
  const { key, backend, state, constant } = source;
  const run = { timeStep: times.timeStep, moments: times.moments, accuracy: times.accuracy, constant };
  const evolved = env.once(["exact", key, run], (resume?: Resume<unknown>) =>
    backend.evolveExactly?.(state, run, watch(env, "exact evolution", resume)),
  );
  if (!evolved) throw new Error("a back end with lines is not asked for exact moments");
  return { ...evolved, value: directed(evolved.value, energyDirection(source)) };
}

const MOST_EMULATED_STEPS = 1e9;

/** The moments that a product formula gives. `tight` says that the source's range is known well enough to be of use. */
export function evolveSource(
  source: Source,
  { ordering, groups, ...run }: OrderedSteps,
  tight: boolean,
  env: Environment,
): Emulated<Moments> {
  const { key, backend, state, constant } = source;
  const { moments, steps, order } = run;
  checkLimit(
    "Trotter steps to emulate (pin fewer evolution.steps, or leave them for `reference` to measure)",
    moments * steps,
    MOST_EMULATED_STEPS,
  );
  const range = tight ? encloseSource(source, env) : undefined;
  const whole = { ...run, constant, width: range && range[1] - range[0] };
  const evolved = env.once(["trotter", key, ordering, whole], (resume?: Resume<unknown>) =>
    backend.evolve(state, groups, whole, watch(env, `order ${order}, ${steps} steps`, resume)),
  );
  return { ...evolved, value: directed(evolved.value, energyDirection(source)) };
}
