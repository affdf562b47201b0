// The stages one by one, on work that they share.

import { z } from "zod";
import type { CircuitOptions, Export } from "../pipeline/circuits/export.js";
import { type RunOptions, type StudyOptions, withEnvironment } from "../pipeline/environment.js";
import { type FunctionalsRecords, linearFunctionals } from "../pipeline/functionals/observable.js";
import type { Observable, Records } from "../pipeline/observable.js";
import { observableFor } from "../pipeline/observables.js";
import { type ResponseRecords, responseFunction } from "../pipeline/response/observable.js";
import type { ScatteringRecords } from "../pipeline/scattering/observable.js";
import { exportCircuits, inspect, type Job, measure, plan } from "../pipeline/stages.js";
import { type FunctionalsRequest, requestSchema } from "../results/functionals.js";
import type { Measurement } from "../results/types.js";
import type { Problem } from "../study/problem.js";
import type { ScatteringStudy } from "../study/scattering.js";
import type { Study } from "../study/schema/study.js";
import { validate } from "../study/schema/validate.js";
import { InputError } from "../support/errors.js";
import { check, checkRunOptions, circuitKeys, optionsWith, takeProblem } from "./arguments.js";
import { reconstruct, type Typed } from "./entry.js";
import { type KernelOption, type Settings, type StudyWithOperators, takeSettings, takeStudy } from "./study.js";
export interface StageOptions extends StudyOptions, KernelOption {
  /** Takes the place of the study's Hamiltonian, state and excitation. */
  readonly problem?: Problem;
}

/** Each stage runs those before it, and costly work such as the ground state is done once. */
export interface Stages<R extends Records = ResponseRecords> {
  /** As `inspectStudy`. */
  inspect(options?: { readonly levels?: number }): R["inspection"];
  /** As `planStudy`. */
  plan(): R["plan"];
  /** As `exportStudy`. */
  circuits(options?: CircuitOptions): Export<R["manifest"]>;
  /** Emulates the circuits. Another seed repeats it with other shots. */
  moments(options?: Pick<Study, "seed">): R["measurement"];
  /** As `reconstruct`, by default of `moments()`. */
  answer(measurement?: R["measurement"], changes?: R["changes"]): R["result"];
}

/** The request takes the place of the keys that say what is wanted of a curve. */
function takeObservable(request: FunctionalsRequest, study: Study, problem?: Problem): Observable<FunctionalsRecords> {
  if (!problem) throw new InputError("options.observable needs options.problem");
  const stray =
    (["prior", "target", "plan", "preparation", "reference", "sweep"] as const).find(
      (key) => study[key] !== undefined,
    ) ??
    (study.evolution?.minimize && "evolution.minimize");
  if (stray) throw new InputError(`\`${stray}\` does not apply to the functionals of options.observable`);
  return linearFunctionals({ problem, request: validate(requestSchema, request, ["options", "observable"]) });
}

/** The stages of a study, or of `options.problem` under a study's other keys. Nothing is computed until one is called. */
export function stages<Given extends ScatteringStudy>(
  study: Typed<Given>,
  options?: StudyOptions,
): Stages<ScatteringRecords>;
export function stages(
  settings: Settings,
  options: StudyOptions & { readonly problem: Problem; readonly observable: FunctionalsRequest },
): Omit<Stages<FunctionalsRecords>, "inspect">;
export function stages(study: StudyWithOperators, options?: StageOptions): Stages;
export function stages(
  given: StudyWithOperators,
  options: StageOptions & { readonly observable?: FunctionalsRequest } = {},
): Omit<Stages<Records>, "inspect"> & Partial<Stages<Records>> {
  checkRunOptions(options);
  const problem = options.problem === undefined ? undefined : takeProblem(options.problem);
  const study = problem ? takeSettings(given, options) : takeStudy(given, options);
  const observable: Observable =
    options.observable !== undefined
      ? takeObservable(options.observable, study, problem)
      : problem
        ? responseFunction(problem)
        : observableFor(study);
  const sharing: RunOptions = { shared: new Map(), ...options };
  const take = <T>(cut: (job: Job<Records>) => T, seed?: number) =>
    withEnvironment(sharing, (env) => cut({ observable, study: seed === undefined ? study : { ...study, seed }, env }));
  return {
    inspect(wish) {
      check("options", optionsWith({ levels: z.number() }), wish);
      return take((job) => inspect(job, wish?.levels));
    },
    plan: () => take(plan),
    circuits(wish = {}) {
      check("options", optionsWith(circuitKeys), wish);
      return take((job) => exportCircuits(job, wish));
    },
    moments(wish) {
      check("options", optionsWith({ seed: z.int().min(0) }), wish);
      return take(measure, wish?.seed);
    },
    answer(measurement = take(measure), changes = undefined) {
      const { onWarning, kernel } = options;
      const keepsKernel = (Reflect.get(Object(changes), "kernel") ?? "custom") === "custom";
      return reconstruct(measurement as Measurement, changes, { onWarning, kernel: keepsKernel ? kernel : undefined });
    },
  };
}
