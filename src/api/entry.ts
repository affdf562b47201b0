// The API's entry points. Each finds the observable, and takes its cut of the stages.

import { z } from "zod";
import type { CircuitOptions, Export } from "../pipeline/circuits/export.js";
import { type RunOptions, type StudyOptions, withEnvironment } from "../pipeline/environment.js";
import { joinCounts, joinTable } from "../pipeline/measuring/from-device.js";
import type { PlanRecord, Records } from "../pipeline/observable.js";
import { observableBehind, observableFor } from "../pipeline/observables.js";
import type { ResponsePlan } from "../pipeline/response/records.js";
import { exportCircuits, inspect, type Job, plan, planForTable, run } from "../pipeline/stages.js";
import type {
  FunctionalsChanges,
  FunctionalsManifest,
  FunctionalsMeasurement,
  FunctionalsResult,
} from "../results/functionals.js";
import { isOfFunctionals } from "../results/functionals.js";
import type {
  ScatteringInspection,
  ScatteringManifest,
  ScatteringMeasurement,
  ScatteringPlan,
  ScatteringResult,
} from "../results/scattering.js";
import { isOfScattering } from "../results/scattering.js";
import type { Inspection, Manifest, Measurement, PlanResult, RunResult } from "../results/types.js";
import type { ScatteringChanges } from "../study/catalog/collisions.js";
import type { ScatteringStudy } from "../study/scattering.js";
import type { Study } from "../study/schema/study.js";
import { InputError } from "../support/errors.js";
import { notify, type WarningOptions } from "../warnings/warning.js";
import {
  check,
  checkManifestGiven,
  checkMeasurement,
  checkPlan,
  checkRunOptions,
  circuitKeys,
  contents,
  optionsWith,
  refuse,
} from "./arguments.js";
import { type KernelOption, lendKernel, type StudyWithOperators, takeStudy } from "./study.js";

/** Not `any`, so that an untyped study or record is still taken for a response's. */
export type Typed<Given> = 0 extends 1 & Given ? never : Given;

type InspectOptions = StudyOptions & KernelOption & { readonly levels?: number };
type ExportOptions = StudyOptions & KernelOption & CircuitOptions;

function withJob<T>(given: StudyWithOperators, options: RunOptions & KernelOption, cut: (job: Job<Records>) => T): T {
  checkRunOptions(options, { levels: z.number(), ...circuitKeys });
  return withEnvironment(options, (env) => {
    const study = takeStudy(given, options);
    return cut({ observable: observableFor(study), study, env });
  });
}

/** The problem's size, ground energy, strength, mean and sigma; or a collision's channels and bound levels. */
export function inspectStudy<Given extends ScatteringStudy>(
  study: Typed<Given>,
  options?: InspectOptions,
): ScatteringInspection;
export function inspectStudy(study: StudyWithOperators, options?: InspectOptions): Inspection;
export function inspectStudy(study: StudyWithOperators, options: InspectOptions = {}): object {
  return withJob(study, options, (job) => inspect(job, options.levels));
}

/** The plan and its resources, without measuring. */
export function planStudy<Given extends ScatteringStudy>(study: Typed<Given>, options?: StudyOptions): ScatteringPlan;
export function planStudy(study: StudyWithOperators, options?: StudyOptions & KernelOption): PlanResult;
export function planStudy(study: StudyWithOperators, options: StudyOptions & KernelOption = {}): PlanRecord {
  return withJob(study, options, plan);
}

/** The whole job: plan, emulate the circuits, and reconstruct the curve or the S-matrix with its band. */
export function runStudy<Given extends ScatteringStudy>(study: Typed<Given>, options?: StudyOptions): ScatteringResult;
export function runStudy(study: StudyWithOperators, options?: StudyOptions & KernelOption): RunResult;
export function runStudy(study: StudyWithOperators, options: StudyOptions & KernelOption = {}): PlanRecord {
  return withJob(study, options, (job) => run(job, notify(options.onWarning)));
}

/** The circuits that `runStudy` emulates, and the manifest with which `fromCounts` reads what a device measures. */
export function exportStudy<Given extends ScatteringStudy>(
  study: Typed<Given>,
  options?: ExportOptions,
): Export<ScatteringManifest>;
export function exportStudy(study: StudyWithOperators, options?: ExportOptions): Export;
export function exportStudy(study: StudyWithOperators, options: ExportOptions = {}): Export<PlanRecord> {
  return withJob(study, options, (job) => exportCircuits(job, options));
}

/** From Qiskit-style counts of the manifest's circuits: an object by name, a list in its order, or a Result's dictionary. */
export function fromCounts<Given extends ScatteringManifest>(
  manifest: Typed<Given>,
  counts: unknown,
  options?: WarningOptions,
): ScatteringMeasurement;
export function fromCounts<Given extends FunctionalsManifest>(
  manifest: Typed<Given>,
  counts: unknown,
  options?: WarningOptions,
): FunctionalsMeasurement;
export function fromCounts(manifest: Manifest, counts: unknown, options?: WarningOptions): Measurement;
export function fromCounts(manifest: Records["manifest"], counts: unknown, options: WarningOptions = {}): PlanRecord {
  checkManifestGiven(manifest);
  if (counts === undefined || counts === null) refuse("counts", "the counts of the manifest's circuits", counts);
  check("options", optionsWith(), options);
  return joinCounts(observableBehind(manifest), manifest, counts, notify(options.onWarning));
}

/** From a table of moments, such as a run's moments.csv. */
export function fromMomentsTable<Given extends ScatteringPlan>(
  planned: Typed<Given>,
  table: Uint8Array | string,
  options?: WarningOptions,
): ScatteringMeasurement;
export function fromMomentsTable(
  planned: Omit<Measurement, "moments">,
  table: Uint8Array | string,
  options?: WarningOptions,
): Measurement;
export function fromMomentsTable(
  planned: PlanRecord,
  table: Uint8Array | string,
  options: WarningOptions = {},
): PlanRecord {
  checkPlan("plan", planned);
  check("table", contents, table);
  check("options", optionsWith(), options);
  return joinTable(observableBehind(planned), planned, table, notify(options.onWarning));
}

/** The result from measured moments, for the planned target or a changed one. */
export function reconstruct<Given extends ScatteringMeasurement>(
  measurement: Typed<Given>,
  changes?: ScatteringChanges,
  options?: WarningOptions,
): ScatteringResult;
export function reconstruct<Given extends FunctionalsMeasurement>(
  measurement: Typed<Given>,
  changes?: FunctionalsChanges,
  options?: WarningOptions,
): FunctionalsResult;
export function reconstruct(
  measurement: Measurement,
  changes?: Study["target"],
  options?: WarningOptions & KernelOption,
): RunResult;
export function reconstruct(
  measurement: PlanRecord,
  changes?: object,
  options: WarningOptions & KernelOption = {},
): PlanRecord {
  checkMeasurement(measurement);
  check("changes", z.looseObject({}).optional(), changes);
  check("options", optionsWith(), options);
  const { kernel, onWarning } = options;
  if (kernel && isOfScattering(measurement)) throw new InputError("options.kernel: scattering has no kernel");
  if (kernel && isOfFunctionals(measurement)) throw new InputError("options.kernel: functionals have no kernel");
  const given =
    kernel === undefined ? { measurement, changes } : lendKernel(measurement as Measurement, changes, kernel);
  return observableBehind(measurement).answer(given.measurement, given.changes, notify(onWarning));
}

/** The plan that a table of moments is read against, where there is only the study. */
export function planForMomentsTable<Given extends ScatteringStudy>(
  study: Typed<Given>,
  table: string,
  options: StudyOptions,
): ScatteringPlan;
export function planForMomentsTable(study: Study, table: string, options: StudyOptions): ResponsePlan;
export function planForMomentsTable(study: Study, table: string, options: StudyOptions): PlanRecord {
  return withJob(study, options, (job) => planForTable(job, table));
}
