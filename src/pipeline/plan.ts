// The stages up to the circuits, for commands that measure no moments themselves.

import type { Inspection, Measurement, PlanResult } from "../results/types.js";
import { coveredBy } from "../spectral/target.js";
import { checkStudy } from "../study/parse.js";
import { asWrittenBy, type ResolvedStudy, resolveStudy, type WrittenBy } from "../study/resolve.js";
import type { Study } from "../study/schema/study.js";
import { formatNumber } from "../support/numbers.js";
import { type Experiment, experimentsOf, forecastSignal } from "./circuits/experiment.js";
import { resourcesOf } from "./circuits/resources.js";
import { type Environment, type SharedWork, type StudyOptions, withEnvironment } from "./environment.js";
import { calibratedProtocolOf } from "./planning/calibration.js";
import { byBound, chooseProtocol } from "./planning/choice.js";
import { estimatedStepsOf } from "./planning/estimate.js";
import { type Protocol, type Task, taskOf, withSteps } from "./planning/protocol.js";
import { checkEmulable } from "./problem/forecast.js";
import { isComplete, knownSpectrumOf } from "./problem/knowledge.js";
import { lowestLevelsOf } from "./problem/levels.js";
import { qubitProblemOf } from "./problem/qubit-problem.js";
import { mixtureIfItFits, mixtureOf } from "./problem/sources.js";
import { judged, unresolvedGround } from "./reconstruction/verdict.js";
import { inspectionOf, planRecordOf, withComparison } from "./records.js";

/** The problem and, if they are `wanted` and fit in memory, its sources. */
function describe(study: ResolvedStudy, wanted: boolean, env: Environment) {
  const problem = study.problem && qubitProblemOf(study.problem, env.warn);
  const mixture = problem && wanted ? mixtureIfItFits(problem, study.evolution, env) : undefined;
  return { problem, mixture, spectrum: knownSpectrumOf(study, problem, mixture, env) };
}

/** The problem's size, ground energy, strength, mean and sigma, and with `levels` that many of its lowest levels. */
export const inspectStudy = (given: Study, options: StudyOptions & { readonly levels?: number } = {}): Inspection =>
  withEnvironment(options, undefined, (env) => {
    const checked = checkStudy(given);
    if (!checked.prior || options.levels) checkEmulable(checked, env);
    const study = resolveStudy(checked, env);
    const problem = study.problem && qubitProblemOf(study.problem, env.warn);
    const levels = options.levels === undefined ? undefined : lowestLevelsOf(problem, options.levels, env);
    const sourcesOf = Object.keys(study.prior).length > 0 ? mixtureIfItFits : mixtureOf;
    const mixture = problem && sourcesOf(problem, study.evolution, env);
    const spectrum = knownSpectrumOf(study, problem, mixture, env);
    const result = inspectionOf(study.written, { problem, mixture, spectrum }, env);
    // The summary prints six digits of the strength.
    if (result.precision && result.precision.weights > 1e-5) env.warn(unresolvedGround(result.precision.weights));
    if (spectrum.outsideRange !== undefined)
      env.warn(`the source has strength near ${formatNumber(spectrum.outsideRange)}, outside prior.range`);
    return { ...result, levels };
  });

/** Below these shares of the signal, without mitigation and with it, a plan warns. */
const FAINT = { plain: 0.5, mitigated: 0.1 };

/** What can be said of the noise without emulating it: for the plan's circuits, and for those with the estimated steps. */
function warnOfNoise(
  { hardware: { noise, mitigation } }: ResolvedStudy,
  { target }: Task,
  { expansion }: Protocol,
  circuits: readonly Experiment[][],
  { warn }: Environment,
): void {
  if (!noise) return;
  for (const key of ["findLargestScale", "method", "trajectories"] as const)
    if (noise[key]) warn(`noise.${key} is not used here, since only \`run\` emulates the noise`);
  const weights = expansion.sensitivities(coveredBy(target));
  const [left, likely] = circuits.filter(({ length }) => length > 0).map((each) => forecastSignal(each, weights));
  const share = (value: number) => (value < 1e-4 ? "under 0.01%" : `about ${formatNumber(100 * value, 2)}%`);
  if (left < FAINT[mitigation.length > 0 ? "mitigated" : "plain"])
    warn(
      `the noise leaves ${left < 0.01 ? "no" : "little"} signal in these circuits: ${share(left)} of it by the gates' error rates${likely > Math.max(left, 1e-4) ? `, and ${share(likely)} with the estimated steps` : ""}; lower the noise, or shorten them with a coarser target.resolution`,
    );
}

/** With the steps that the proven bound asks for. */
export function plan(study: ResolvedStudy, env: Environment): PlanResult {
  const known = describe(study, !isComplete(study), env);
  const task = taskOf(study, known.problem, known, env.warn);
  const { protocol } = chooseProtocol(task, byBound(task));
  const experiments = experimentsOf(task, protocol, study.hardware, env.warn);
  const inspection = inspectionOf(study.written, known, env);
  const { uncertainty: _, reference: __, ...record } = planRecordOf(inspection, task, protocol, experiments, env.warn);
  const { steps: estimatedSteps, ...found } = estimatedStepsOf(study, task, protocol, known.mixture, env) ?? {};
  const estimated = estimatedSteps ? withSteps(task, protocol, estimatedSteps) : undefined;
  const likely = estimated ? experimentsOf(task, estimated, study.hardware, env.warn) : [];
  const resources = estimated && resourcesOf(task, estimated, likely, env.warn);
  warnOfNoise(study, task, protocol, [experiments, likely], env);
  const estimate = "from" in found ? { ...found, resources } : undefined;
  return withComparison(
    judged({ ...record, evolution: { ...record.evolution, estimatedSteps }, estimate }, env.warn),
    task,
    protocol,
  );
}

export const planShared = (study: Study, options: StudyOptions, shared?: SharedWork): PlanResult =>
  withEnvironment(options, shared, (env) => plan(resolveStudy(checkStudy(study), env), env));

/** The plan, its savings and its resources, without emulating any circuit. */
export const planStudy = (study: Study, options: StudyOptions = {}): PlanResult => planShared(study, options);

/**
 * The circuits as a run would settle them, where the system can be emulated, and otherwise as the bound does.
 * `check` may refuse the task before that work is done.
 */
export function settle(study: ResolvedStudy, env: Environment, { prepares = true, check = (_: Task) => {} } = {}) {
  const known = describe(study, true, env);
  const task = taskOf(study, known.problem, { ...known, prepares }, env.warn);
  check(task);
  const protocol = known.mixture
    ? calibratedProtocolOf(task, known.mixture, study.reference, env)
    : chooseProtocol(task, byBound(task)).protocol;
  const experiments = experimentsOf(task, protocol, study.hardware, env.warn);
  warnOfNoise(study, task, protocol, [experiments], env);
  const inspection = inspectionOf(study.written, known, env);
  return { task, protocol, experiments, record: planRecordOf(inspection, task, protocol, experiments, env.warn) };
}

/** All of a measurement but its moments, which are to come from elsewhere. */
export const expectationsOf = (given: Study, options: StudyOptions, table?: WrittenBy): Omit<Measurement, "moments"> =>
  withEnvironment(options, undefined, (env) => {
    const resolved = resolveStudy(checkStudy(given), env);
    const study = table ? asWrittenBy(resolved, table) : resolved;
    if (!study.problem)
      env.warn(
        "without a Hamiltonian, the error of the evolution that gave the moments is unknown, and not in the band",
      );
    const { record, task, protocol } = settle(study, env);
    const budget = study.problem ? record.budget : { ...record.budget, evolutionIs: "exact" as const };
    return withComparison({ ...record, budget }, task, protocol);
  });
