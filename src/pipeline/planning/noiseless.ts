// The moments of the sources without shots or noise: exactly, and as the circuits would give them.

import {
  type EvolutionSoFar,
  qdriftMoments,
  type Schedule,
  shortcutFor,
  trotterMoments,
} from "../../emulator/solvers/propagate.js";
import { stepsToResolve } from "../../emulator/solvers/resolution.js";
import { oneNorm } from "../../operators/hermitian.js";
import type { Evolution } from "../../results/types.js";
import type { Kernel } from "../../spectral/kernel.js";
import { directed, mixMoments } from "../../spectral/mixture.js";
import type { Plan } from "../../spectral/plan.js";
import { checkLimit } from "../../support/limits.js";
import { distancesOf, type Moments } from "../../support/moments.js";
import { largest, sum } from "../../support/numbers.js";
import type { Resume } from "../../support/resume.js";
import type { Lines } from "../../support/tridiagonal.js";
import type { Environment } from "../environment.js";
import { combinationsOf } from "../problem/channels.js";
import type { Mixture, Source } from "../problem/sources.js";
import { directionOf, gaussLinesOf, rangeOf, resolvingLinesOf } from "../problem/spectra.js";
import { type Formulas, type Trotterization, trotterizationOf } from "./formulas.js";
import type { Task } from "./protocol.js";

const MOST_EMULATED_STEPS = 1e9;

/** How long the exact lines must hold for the exact curve to be good to about 1e-8 of the kernel's peak. */
export const referenceTime = (kernel: Kernel): number => kernel.reach(1e-8);

/** For each source, lines that give ⟨exp(−iHt)⟩ up to `time`, and the plan's moments. */
export function exactLinesOf(
  { spectrum }: Task,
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

/** For each source, what the circuits give without shots or noise. */
export function evolvedMomentsOf(
  { formulas, spectrum }: Task,
  { sources }: Mixture,
  evolution: Evolution,
  schedule: Schedule,
  lines: () => readonly Lines[],
  env: Environment,
): Moments[] {
  const trotterization = trotterizationOf(evolution);
  if (trotterization && formulas)
    return sources.map((source) =>
      directed(trotterizedMoments(source, formulas, trotterization, schedule, spectrum, env), directionOf(source)),
    );
  return sources.map(({ groups, constant }, k) =>
    qdriftMoments(lines()[k], schedule, {
      norm: sum(groups.map(({ terms }) => oneNorm(terms))),
      constant: directionOf(sources[k]) * constant,
    }),
  );
}

/** |m̃ₙ − mₙ| of the total or of a channel, whichever is the worst. */
export function evolutionErrorsOf(mixture: Mixture, evolved: readonly Moments[], exact: readonly Moments[]): number[] {
  const each = combinationsOf(mixture).map((weights) =>
    distancesOf(mixMoments(weights, evolved), mixMoments(weights, exact)),
  );
  return each[0].map((_, n) => n && largest(each.map((errors) => errors[n])));
}

function trotterizedMoments(
  source: Source,
  formulas: Formulas,
  { order, ordering }: Pick<Trotterization, "order" | "ordering">,
  { timeStep, moments, steps }: Schedule,
  { rangeFrom }: Task["spectrum"],
  env: Environment,
): Moments {
  checkLimit(
    "Trotter steps to emulate (pin fewer evolution.steps, or leave them for `reference` to measure)",
    moments * steps,
    MOST_EMULATED_STEPS,
  );
  const { key, state, constant } = source;
  const plain = { timeStep, moments, steps, order, constant, innermost: formulas.layers(ordering).at(-1)?.length };
  // A norm or a prior may be far too wide, which would hide how short the steps are.
  const range = rangeFrom === "lanczos" && rangeOf(source, env);
  const shortcut = range
    ? shortcutFor(plain, { width: range[1] - range[0], dimension: state.space.dimension })
    : undefined;
  const schedule = { ...plain, shortcut };
  return env.once(["trotter", key, ordering, schedule], (resume?: Resume<EvolutionSoFar>) =>
    trotterMoments(
      env.engine(formulas.groups(ordering), state.space),
      state.amplitudes,
      schedule,
      (fraction) => env.progress?.(`order ${order}, ${steps} steps`, fraction),
      resume,
    ),
  );
}
