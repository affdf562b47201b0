// The stages up to the circuits: collision → boxes and packets → grid and steps → shots → circuits.
import { lowestThreshold } from "../../models/scattering/channels.js";
import type { ScatteringInspection, ScatteringPlan } from "../../results/scattering.js";
import type { Coverage } from "../../spectral/scattering/linear-form.js";
import { checkStudy } from "../../study/parse.js";
import { type ResolvedScattering, resolveScattering, type ScatteringStudy } from "../../study/scattering.js";
import type { Study } from "../../study/schema/study.js";
import { InputError } from "../../support/errors.js";
import { formatNumber } from "../../support/numbers.js";
import { type Environment, type SharedWork, type StudyOptions, withEnvironment } from "../environment.js";
import { coverageOf, judged } from "./budget.js";
import { experimentsOf, resourcesOf, type SourceExperiment, warnOfLostSignal } from "./circuits.js";
import { packetDesignsOf } from "./design.js";
import { type Evolved, evolvedOf } from "./evolution.js";
import { inspectionOf, planRecordOf } from "./records.js";
import { referenceOf } from "./reference.js";
import { resonanceDesignOf } from "./resonances.js";
import { plainShotsOf } from "./shots.js";

export interface Planned {
  readonly record: ScatteringPlan;
  readonly probes: readonly Evolved[];
  /** For each probe, and each of its sources. */
  readonly experiments: readonly (readonly SourceExperiment[])[];
  readonly coverage: Coverage;
}

/** The boxes and steps are settled by emulation, as in a run. `prepares` false leaves the packets' gates out. */
export function planned(study: ResolvedScattering, env: Environment, prepares = true): Planned {
  const { collision, request } = study;
  const { twoBody } = collision;
  if (request.energies.length + request.resonances.length === 0)
    throw new InputError(
      `scattering: give the ${twoBody ? "`energies`, or `resonances` to look for" : "`labEnergies` or `energies`"}`,
    );
  const circuits = { prepares, warn: env.warn };

  const designs = [
    ...packetDesignsOf(study, env),
    ...(twoBody ? request.resonances.map((each) => resonanceDesignOf(collision, twoBody, each, request.error)) : []),
  ];
  const probes = designs.map((design, k) => {
    env.progress?.("evolution", k / designs.length);
    return evolvedOf(design, study, env);
  });
  env.progress?.("evolution", 1);
  const coverage = coverageOf(collision, request, request.resonances.length);
  const shots = plainShotsOf(probes, study.shots, coverage);
  const experiments = probes.map((probe, p) => experimentsOf(probe, shots[p], study, circuits));
  if (study.hardware.noise)
    for (const [p, probe] of probes.entries()) warnOfLostSignal(probe, experiments[p], env.warn);
  const record = {
    ...planRecordOf(
      inspectionOf(study, boundLevelsOf(study, env).levels, env.warnings),
      study,
      probes,
      shots,
      experiments,
    ),
    resources: resourcesOf(probes, experiments, study, circuits),
    reference:
      twoBody && study.reference && request.energies.length > 0
        ? referenceOf(twoBody, request.energies, env.warn)
        : undefined,
  };
  const verdicts: string[] = [];
  return {
    record: { ...judged(record, (message) => verdicts.push(message)), verdicts },
    probes,
    experiments,
    coverage,
  };
}

function boundLevelsOf({ collision, definition }: ResolvedScattering, env: Environment) {
  const found = env.once(["levels and doubts", env.fingerprint(definition)], () => collision.boundLevels());
  for (const doubt of found.doubts) env.warn(doubt);
  return found;
}

/** Says the plan's verdicts aloud, for a command that ends with the plan. */
export function announced(record: ScatteringPlan, env: Environment): ScatteringPlan {
  const { noise } = record.study;
  const unused = typeof noise === "object" && noise.findLargestScale;
  const notes = unused ? ["noise.findLargestScale is not used: only `run` emulates the noise"] : [];
  for (const verdict of [...notes, ...(record.verdicts ?? [])]) env.warn(verdict);
  return record;
}

export const withScattering = <T>(
  study: Study,
  options: StudyOptions,
  shared: SharedWork | undefined,
  work: (study: ResolvedScattering, env: Environment) => T,
): T => withEnvironment(options, shared, (env) => work(resolveScattering(checkStudy(study), env), env));

/** The boxes, packets, moments, steps, shots and resources. */
export const planScattering = (
  study: ScatteringStudy,
  options: StudyOptions = {},
  shared?: SharedWork,
): ScatteringPlan =>
  withScattering(study, options, shared, (resolved, env) => announced(planned(resolved, env).record, env));

/** The channels and the bound levels, and with `levels` the lowest of those in the form of any other model's. */
export const inspectScattering = (
  study: ScatteringStudy,
  options: StudyOptions & { readonly levels?: number } = {},
): ScatteringInspection =>
  withScattering(study, options, undefined, (resolved, env) => {
    const { levels: bound, marginal } = boundLevelsOf(resolved, env);
    if (marginal)
      env.warn(
        `a state lies at the lowest threshold, too near to tell whether it is bound; the levels reach to ${formatNumber(marginal, 2)} below the threshold`,
      );
    const isSame = (one: number, other: number) =>
      Math.abs(one - other) <= 1e-8 * (lowestThreshold(resolved.collision) - one);
    const levels = bound
      .filter((energy, k) => k === 0 || !isSame(energy, bound[k - 1]))
      .map((energy) => ({ energy, degeneracy: bound.filter((other) => isSame(energy, other)).length }));
    if (options.levels && levels.length < options.levels)
      env.warn(`of the ${options.levels} levels asked for, ${levels.length} are bound; the rest is continuum`);
    return {
      ...inspectionOf(resolved, bound, env.warnings),
      levels: options.levels ? levels.slice(0, options.levels) : undefined,
    };
  });
