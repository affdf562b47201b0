// The pipeline a step at a time, for programs that build their own operators.

import type { Measurement, PlanResult } from "../results/types.js";
import { type Problem, resolveProblem } from "../study/problem.js";
import { type ResolvedStudy, resolveStudy } from "../study/resolve.js";
import { type Study, studySchema } from "../study/schema/study.js";
import { validate } from "../study/schema/validate.js";
import { InputError } from "../support/errors.js";
import { type Environment, type SharedWork, type StudyOptions, withEnvironment } from "./environment.js";
import { plan } from "./plan.js";
import { measure } from "./run.js";

/** The keys of a study that say what is wanted of a problem, and how to get it. */
export type Settings = Omit<Study, "hamiltonian" | "state" | "excitation" | "sweep">;

/** A problem is read-only, so its ground state and moments serve every later call. */
const workOf = new WeakMap<Problem, SharedWork>();

function withProblem<T>(
  problem: Problem,
  settings: Settings,
  options: StudyOptions,
  stage: (study: ResolvedStudy, env: Environment) => T,
): T {
  const study = validate(studySchema, settings);
  const stray = (["hamiltonian", "state", "excitation"] as const).find((key) => study[key] !== undefined);
  if (stray) throw new InputError(`\`${stray}\` belongs to the problem, not to its settings`);
  const shared = workOf.get(problem) ?? new Map();
  workOf.set(problem, shared);
  return withEnvironment(options, shared, (env) => stage(resolveStudy(study, env, resolveProblem(problem)), env));
}

/** Which moments to measure, with how many shots, and at what cost. No circuit is emulated. */
export function planMoments(problem: Problem, settings: Settings = {}, options: StudyOptions = {}): PlanResult {
  const planned = withProblem(problem, settings, options, plan);
  workOf.get(problem)?.set(numbersKey(planned), true);
  return planned;
}

const numbersKey = ({ target, plan, evolution, allowed }: PlanResult) =>
  `planned ${JSON.stringify([target, plan, evolution, allowed])}`;

const changed = <Part extends object>(given: Part, made: Part): Partial<Part> =>
  Object.fromEntries(
    Object.entries(given).filter(([key, value]) => JSON.stringify(value) !== JSON.stringify(made[key as keyof Part])),
  ) as Partial<Part>;

/** The plan's settings, with all that differs from what the planner `made` of them pinned. */
function pinChanges(given: PlanResult, made: PlanResult): Settings {
  const { study } = given;
  const { timeStep, moments, shots, rule, basis, energyMoments, ...derived } = changed(given.plan, made.plan);
  const { errorConstant, estimatedSteps, ...formula } = changed(given.evolution, made.evolution);
  const { curves, resolvent, ...target } = changed(given.target, made.target);
  // With another time step these differ of themselves, as in a plan that an earlier release stored.
  const follows = [
    ...Object.keys(derived).map((key) => `plan.${key}`),
    ...Object.keys(changed(given.allowed, made.allowed)).map((key) => `allowed.${key}`),
  ];
  if (timeStep === undefined && follows.length > 0)
    throw new InputError(
      `${follows[0]} was changed in the plan, but follows from the rest; change plan.timeStep, plan.moments, plan.shots, evolution or target`,
    );
  const { order, ordering, control } = given.evolution;
  const stays = [timeStep, moments, shots, formula.steps].some((value) => value !== undefined);
  const design = stays && { timeStep: given.plan.timeStep || undefined, moments: given.plan.moments };
  const { error, budget, ...wished } = study.target ?? {};
  const accuracy = target.budget ? { error: undefined } : target.error ? {} : { error, budget };
  return {
    ...study,
    target: { ...wished, ...target, ...accuracy } as Settings["target"],
    plan: {
      ...study.plan,
      ...design,
      ...(rule && { rule }),
      ...(basis && { basis }),
      energyMoments: energyMoments ?? study.plan?.energyMoments,
    },
    evolution: {
      ...study.evolution,
      ...(formula.steps && { order, ordering, control }),
      ...formula,
    } as Settings["evolution"],
    shots: shots === undefined ? study.shots : shots || "exact",
  };
}

/**
 * Emulates the plan's circuits. Where the plan left the steps open, they are lowered from its bound to what is measured.
 * Numbers that the caller changed in the plan are pinned.
 */
export function estimateMoments(
  problem: Problem,
  planned: PlanResult,
  options: StudyOptions & Pick<Study, "seed"> = {},
): Measurement {
  const { evolution } = planned;
  const study = workOf.get(problem)?.has(numbersKey(planned))
    ? planned.study
    : pinChanges(planned, planMoments(problem, planned.study, { ...options, onWarning: undefined }));
  const settings = {
    ...study,
    seed: options.seed ?? study.seed,
    evolution: study.evolution?.order === "auto" ? { ...study.evolution, order: evolution.order } : study.evolution,
  };
  return withProblem(problem, settings, options, measure);
}
