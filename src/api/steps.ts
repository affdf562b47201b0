// The pipeline a step at a time, for programs that build their own operators.

import { type RunOptions, type SharedWork, type StudyOptions, withEnvironment } from "../pipeline/environment.js";
import { type ResponseRecords, responseFunction } from "../pipeline/response/observable.js";
import { type Job, measure, plan } from "../pipeline/stages.js";
import { isOfScattering } from "../results/scattering.js";
import type { Measurement, PlanResult } from "../results/types.js";
import { describeKernel } from "../spectral/custom-kernel.js";
import { CUSTOM_KERNEL } from "../spectral/kernel.js";
import type { Problem } from "../study/problem.js";
import type { Study } from "../study/schema/study.js";
import { InputError } from "../support/errors.js";
import { checkPlan, checkRunOptions, refuse, takeProblem } from "./arguments.js";
import { type KernelOption, type Settings, takeKernel, takeSettings } from "./study.js";

function withProblem<T>(
  problem: Problem,
  settings: Settings,
  options: RunOptions & KernelOption,
  cut: (job: Job<ResponseRecords>) => T,
): T {
  const observable = responseFunction(takeProblem(problem));
  const study = takeSettings(settings, options);
  return withEnvironment(options, (env) => cut({ observable, study, env }));
}

/**
 * A plan carries the work that went into it, such as the ground state, on to `estimateMoments`. It hangs on the budget,
 * which a caller's changed copy of the plan still shares, and is never stored.
 */
const ORIGIN = Symbol("origin");

interface Origin {
  readonly problem: Problem;
  readonly shared: SharedWork;
  /** The plan's numbers as they were made. */
  readonly numbers: string;
}

/** Which moments to measure, with how many shots, and at what cost. No circuit is emulated. */
export function planMoments(
  problem: Problem,
  settings: Settings = {},
  options: StudyOptions & KernelOption = {},
): PlanResult {
  checkRunOptions(options);
  const { shared = new Map() }: RunOptions = options;
  const planned = withProblem(problem, settings, { ...options, shared }, plan);
  const origin: Origin = { problem, shared, numbers: numbersKey(planned) };
  Object.defineProperty(planned.budget, ORIGIN, { value: origin });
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
  const { curves, resolvent, customKernel, ...target } = changed(given.target, made.target);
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
  options: StudyOptions & KernelOption & Pick<Study, "seed"> = {},
): Measurement {
  checkPlan("plan", planned);
  if (isOfScattering(planned)) refuse("plan", "the plan of a response function", planned);
  checkRunOptions(options);
  const { kernel = planned.target[CUSTOM_KERNEL] } = options;
  if (options.kernel !== undefined) {
    const record = describeKernel(takeKernel("options.kernel", options.kernel));
    if (JSON.stringify(record) !== JSON.stringify(planned.target.customKernel))
      throw new InputError("options.kernel is not the kernel of the plan; plan again, or give it to `reconstruct`");
  }
  const { evolution } = planned;
  const origin: Origin | undefined = Reflect.get(planned.budget, ORIGIN);
  const sharing: RunOptions & KernelOption = { ...options, kernel, shared: origin?.shared ?? new Map() };
  const study =
    origin?.problem === problem && origin.numbers === numbersKey(planned)
      ? planned.study
      : pinChanges(planned, planMoments(problem, planned.study, { ...sharing, onWarning: undefined }));
  const settings = {
    ...study,
    seed: options.seed ?? study.seed,
    evolution: study.evolution?.order === "auto" ? { ...study.evolution, order: evolution.order } : study.evolution,
  };
  return withProblem(problem, settings, sharing, measure);
}
