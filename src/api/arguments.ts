// A program's arguments are checked once, at the door, and a refusal names the argument.

import { z } from "zod";
import { isRecord } from "../formats/text/document.js";
import type { Operator } from "../operators/algebra.js";
import type { FermionTerm } from "../operators/fermion.js";
import { MAPPINGS } from "../operators/mapping.js";
import type { PauliTerm } from "../operators/pauli.js";
import { toComplex } from "../operators/scalar.js";
import { isOfScattering } from "../results/scattering.js";
import type { Measurement } from "../results/types.js";
import type { Problem } from "../study/problem.js";
import { shown, validate } from "../study/schema/validate.js";
import { InputError } from "../support/errors.js";

const callable = z.custom((value) => typeof value === "function", "expected a function");

export function refuse(name: string, expected: string, value: unknown): never {
  throw new InputError(`${name}: expected ${expected}, got ${shown(value)}`);
}

/** The caller goes on with its own value, which may hold more than the schema knows. */
export function check(name: string, schema: z.ZodType, value: unknown): void {
  validate(schema, value, [name]);
}

export const numbers = z.custom(
  (value) =>
    (Array.isArray(value) || value instanceof Float64Array) && [...value].every((each) => typeof each === "number"),
  "expected a list of numbers",
);
export const contents = z.custom(
  (value) => typeof value === "string" || ArrayBuffer.isView(value),
  "expected a file's text or bytes",
);
export const overridesSchema = z.array(z.string()).optional();

/** Options may hold other keys, as when one object serves several calls. */
export const optionsWith = (shape: z.ZodRawShape = {}) =>
  z
    .looseObject({ onWarning: callable, ...shape })
    .partial()
    .optional();

const ofRuns = {
  files: z.record(z.string(), contents),
  threads: z.custom((value) => isRecord(value) && "count" in value, "expected what workerThreads() returns"),
  memoryBytes: z.custom((value) => typeof value === "number" && value > 0, "expected a positive number"),
  onProgress: callable,
};

export const circuitKeys = {
  format: z.string(),
  preparation: z.boolean(),
  instances: z.number(),
};

export const checkRunOptions = (options: unknown, more?: z.ZodRawShape): void =>
  check("options", optionsWith({ ...ofRuns, ...more }), options);

export const kernelSchema = z.looseObject({
  name: z.string().min(1),
  width: z.number().positive(),
  value: callable,
  areaBeyond: callable,
  tailBound: callable,
  damping: callable,
  dampingTail: callable,
  reach: callable,
});

const isOfKind = (value: unknown): value is Record<string, unknown> =>
  isRecord(value) && (value.kind === "pauli" || value.kind === "fermion");

export const isOperator = (value: unknown): value is Operator =>
  isOfKind(value) &&
  Array.isArray(value.terms) &&
  Number.isInteger(value.kind === "pauli" ? value.qubits : value.modes);

/** The operator, with complex.js coefficients again if a copy between threads has left only their parts. */
export function takeOperator<T extends Operator>(name: string, value: T): T {
  if (!isOperator(value)) refuse(name, "an operator, such as pauliSum, fermionOperator or readOperator make", value);
  let isLive = true;
  for (const term of value.terms as readonly Partial<PauliTerm & FermionTerm>[]) {
    const acts =
      value.kind === "pauli" ? typeof term?.x === "bigint" && typeof term.z === "bigint" : Array.isArray(term?.ladders);
    if (!acts || typeof term.coefficient?.re !== "number") refuse(`${name}.terms`, "an operator's terms", term);
    isLive &&= typeof term.coefficient.mul === "function";
  }
  if (isLive) return value;
  return { ...value, terms: value.terms.map((term) => ({ ...term, coefficient: toComplex(term.coefficient) })) };
}

const problemSchema = z
  .looseObject({
    sum: z.array(z.unknown()),
    each: z.array(z.unknown()),
    green: z.array(z.number()),
    elastic: z.boolean(),
    mapping: z.enum(MAPPINGS),
    particles: z.int().min(0),
    constraints: z.array(z.looseObject({})),
    state: z.custom(
      (state) =>
        state === "ground" ||
        (isRecord(state) &&
          ("level" in state ||
            "temperature" in state ||
            Array.isArray(state.occupied) ||
            Array.isArray(state.amplitudes) ||
            ArrayBuffer.isView(state.amplitudes) ||
            (isRecord(state.circuit) && Array.isArray(state.circuit.gates)))),
      'expected "ground", {level}, {temperature}, {occupied}, {amplitudes} or {circuit}',
    ),
  })
  .partial();

export function takeProblem(problem: Problem): Problem {
  if (isOperator(problem)) refuse("problem", "{hamiltonian, excitation}, not an operator alone", problem);
  check("problem", problemSchema, problem);
  const { hamiltonian, excitation, left, sum, each } = problem;
  const takeAll = (name: string, operators: readonly Operator[]) =>
    Array.isArray(operators)
      ? operators.map((operator, k) => takeOperator(`${name}[${k}]`, operator))
      : refuse(name, "a list of operators", operators);
  return {
    ...problem,
    hamiltonian: takeOperator("problem.hamiltonian", hamiltonian),
    excitation: excitation === undefined ? undefined : takeOperator("problem.excitation", excitation),
    left: left === undefined ? undefined : takeOperator("problem.left", left),
    sum: sum && takeAll("problem.sum", sum),
    each: each?.map((entry, k) =>
      isRecord(entry) && "sum" in entry
        ? { ...entry, sum: takeAll(`problem.each[${k}].sum`, entry.sum as Operator[]) }
        : takeOperator(`problem.each[${k}]`, entry as Operator),
    ),
  };
}

const isPlanned = (value: unknown): value is Record<string, unknown> =>
  isRecord(value) && isRecord(value.study) && isRecord(value.plan) && Array.isArray(value.warnings);

export function checkPlan(name: string, value: unknown): void {
  if (!isPlanned(value)) refuse(name, "a plan, such as planMoments or planStudy return", value);
}

export function checkManifestGiven(value: unknown): void {
  if (!(isPlanned(value) && Array.isArray(value.circuits)))
    refuse("manifest", "the manifest of exportStudy or readManifest", value);
}

export function checkMeasurement(value: unknown): void {
  if (!(isPlanned(value) && typeof value.moments === "object" && value.moments))
    refuse(
      "measurement",
      "moments with their plan, as estimateMoments, runStudy, fromCounts, fromMomentsTable and readResult return them",
      value,
    );
  if (value.format === "fourier-moments/measurement" || value.format === "fourier-moments/result") {
    if (!("target" in value && "strength" in value) || isOfScattering(value)) return;
    const { moments, plan } = value as unknown as Measurement;
    if (![moments.re, moments.im].every((part) => part?.length === plan.moments + 1))
      refuse("measurement.moments", `re and im for n = 0…${plan.moments}`, moments);
  }
}
