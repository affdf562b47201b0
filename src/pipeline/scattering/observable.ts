// A collision: wave packets and decaying states as sources, and the S-matrix and the poles as functionals of their moments.

import { readProbeTable } from "../../formats/measurements/probe-table.js";
import { lowestThreshold } from "../../models/scattering/channels.js";
import { PARTS } from "../../numerics/moments.js";
import type {
  ScatteringInspection,
  ScatteringManifest,
  ScatteringMeasurement,
  ScatteringPlan,
  ScatteringResult,
} from "../../results/scattering.js";
import type { ScatteringChanges } from "../../study/catalog/collisions.js";
import { type ResolvedScattering, resolveScattering } from "../../study/scattering.js";
import { InputError } from "../../support/errors.js";
import { sum } from "../../support/numbers.js";
import type { Environment } from "../environment.js";
import { warnOfLost } from "../measuring/emulate.js";
import type { Observable } from "../observable.js";
import { findBoundLevels, planScattering } from "./plan.js";
import { reconstructScattering } from "./reconstruction.js";
import { byProbe, describeCollision, joinProbes } from "./records.js";

export interface ScatteringRecords {
  readonly inspection: ScatteringInspection;
  readonly plan: ScatteringPlan;
  readonly manifest: ScatteringManifest;
  readonly measurement: ScatteringMeasurement;
  readonly result: ScatteringResult;
  readonly changes: ScatteringChanges | undefined;
}

export const scatteringMatrix: Observable<ScatteringRecords> = {
  prepare(given, purpose, env) {
    const study = resolveScattering(given, env);
    if (purpose.command === "export" && !study.trotter)
      throw new InputError(
        study.model === "two-body"
          ? "only evolution.method: trotter has circuits to export"
          : `model: ${study.model} has exact evolution only, and so no circuits to export`,
      );
    return {
      conditions: { hardware: study.hardware, seed: study.seed, keepTotal: typeof study.shots === "number" },
      inspect: () => inspectCollision(study, purpose.levels, env),
      plan: () => planScattering(study, purpose, env),
    };
  },
  storeEstimators: (planned, estimators) => ({ estimators: byProbe(planned.probes, estimators) }),
  listSources: ({ estimators, probes }) =>
    estimators.flatMap((sources, probe) =>
      sources.map((estimator, source) => ({
        probe,
        source,
        estimator,
        direction: 1,
        qubits: (probes[probe].qubits ?? 0) + 1,
      })),
    ),
  join: joinProbes,
  readTable(planned, text, warn) {
    const expected = planned.probes.map(({ planned: { probe }, uncertainty }) => ({
      timeStep: probe.timeStep,
      shots: uncertainty.map(({ shots }) => shots),
    }));
    const estimates = readProbeTable(text, expected, warn);
    warnOfLost(estimates, warn);
    const shots = Math.round(PARTS.length * sum(estimates.map(({ effectiveShots }) => sum(effectiveShots))));
    return { measured: joinProbes(planned, estimates), shots };
  },
  answer: reconstructScattering,
};

/** The channels and the bound levels, and with `count` the lowest of those in the form of any other model's. */
function inspectCollision(
  study: ResolvedScattering,
  count: number | undefined,
  env: Environment,
): ScatteringInspection {
  const found = findBoundLevels(study, env);
  const { levels: bound, marginal } = found;
  if (marginal) env.warn({ code: "state-at-threshold", marginal });
  const isSame = (one: number, other: number) =>
    Math.abs(one - other) <= 1e-8 * (lowestThreshold(study.collision) - one);
  const levels = bound
    .filter((energy, k) => k === 0 || !isSame(energy, bound[k - 1]))
    .map((energy) => ({ energy, degeneracy: bound.filter((other) => isSame(energy, other)).length }));
  if (count && levels.length < count) env.warn({ code: "few-bound-levels", count, levels: levels.length });
  return {
    ...describeCollision(study, found, env.warned),
    levels: count ? levels.slice(0, count) : undefined,
  };
}
