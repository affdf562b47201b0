// The stages in their order: problem → sources → plan → circuits → moments → curve.

import type { Measurement, RunResult } from "../results/types.js";
import { checkStudy } from "../study/parse.js";
import { unexcitedWarning } from "../study/problem.js";
import { type ResolvedStudy, resolveStudy } from "../study/resolve.js";
import type { Study } from "../study/schema/study.js";
import { InputError } from "../support/errors.js";
import { checkLimit } from "../support/limits.js";
import { experimentsOf } from "./circuits/experiment.js";
import {
  type Environment,
  type RunOptions,
  type SharedWork,
  type StudyOptions,
  withEnvironment,
} from "./environment.js";
import { measuredMomentsOf } from "./measuring/moments.js";
import { noiseMethodOf } from "./measuring/noisy.js";
import { calibratedProtocolOf } from "./planning/calibration.js";
import { taskOf } from "./planning/protocol.js";
import { checkEmulable } from "./problem/forecast.js";
import { knownSpectrumOf } from "./problem/knowledge.js";
import { qubitProblemOf } from "./problem/qubit-problem.js";
import { mixtureOf } from "./problem/sources.js";
import { resultOf } from "./reconstruction/curve.js";
import { inspectionOf, planRecordOf, withComparison } from "./records.js";

/** Emulates the study's circuits. */
export function measure(study: ResolvedStudy, env: Environment): Measurement {
  if (!study.problem) throw new InputError(NO_HAMILTONIAN);
  if (study.hardware.mitigation.length > 0 && !study.hardware.noise && study.evolution.method === "trotter")
    throw new InputError("`mitigation` needs `noise` to mitigate; use `noise: ideal` to see its cost alone");

  const unexcited = unexcitedWarning(study.problem);
  if (unexcited) env.warn(unexcited);

  const problem = qubitProblemOf(study.problem, env.warn);
  // Too many qubits for noise are refused before the ground state is sought.
  if (study.hardware.noise && study.evolution.method === "trotter")
    noiseMethodOf(problem.qubits + 1, study.hardware.noise);
  const mixture = mixtureOf(problem, study.evolution, env);
  const spectrum = knownSpectrumOf(study, problem, mixture, env);
  const task = taskOf(study, problem, { mixture, spectrum }, env.warn);
  const protocol = calibratedProtocolOf(task, mixture, study.reference, env);
  const experiments = experimentsOf(task, protocol, study.hardware, env.warn);
  const inspection = inspectionOf(study.written, { problem, mixture, spectrum }, env);
  const record = planRecordOf(inspection, task, protocol, experiments, env.warn);
  checkLimit("shots", record.plan.shots, Number.MAX_SAFE_INTEGER);
  const measured = measuredMomentsOf({ mixture, task, protocol, experiments }, study, record, env);
  return withComparison({ ...record, ...measured, format: "fourier-moments/measurement" }, task, protocol);
}

const NO_HAMILTONIAN = "there is no `hamiltonian` to emulate; from a prior alone, use `plan`";

/** `shared` keeps costly work for later runs. */
export const runShared = (study: Study, options: RunOptions, shared?: SharedWork): RunResult =>
  withEnvironment(options, shared, (env) => {
    const checked = checkStudy(study);
    checkEmulable(checked, env);
    const measurement = measure(resolveStudy(checked, env), env);
    return resultOf(measurement, measurement.target, options.onWarning);
  });

/** The whole job: plan, emulate the circuits, and reconstruct the curve with its band. */
export const runStudy = (study: Study, options: StudyOptions = {}): RunResult => runShared(study, options);
