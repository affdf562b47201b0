import { z } from "zod";
import { planStudy, runStudy } from "../api/entry.js";
import type { RunOptions, SharedWork } from "../pipeline/environment.js";
import type { PlanResult, RunResult } from "../results/types.js";
import { checkStudy } from "../study/parse.js";
import { isScatteringStudy } from "../study/scattering.js";
import { InputError } from "../support/errors.js";
import { PACKAGE_VERSION } from "../support/version.js";
import { metricsOf } from "./metrics.js";
import { SCATTERING_METRICS, scatteringOutcome } from "./scattering.js";

/** All that a point needs. It names no file that it does not carry. */
export interface PointJob {
  readonly command: "run" | "plan";
  readonly study: unknown;
  readonly files: Readonly<Record<string, Uint8Array>>;
}

type Result = PlanResult & Partial<RunResult>;

const COLUMNS = {
  qubits: (r) => r.qubits,
  groundEnergy: (r) => r.groundEnergy,
  strength: (r) => r.dimension && r.strength,
  mean: (r) => r.mean,
  sigma: (r) => r.sigma,
  moments: (r) => r.plan.moments,
  period: (r) => r.plan.period || undefined,
  timeStep: (r) => r.plan.timeStep || undefined,
  shots: (r) => r.plan.shots,
  order: (r) => r.evolution.order,
  steps: (r) => r.evolution.steps,
  estimatedSteps: (r) => r.evolution.estimatedSteps,
  errorConstant: (r) => r.evolution.errorConstant,
  circuits: (r) => r.resources?.circuits,
  twoQubitGates: (r) => r.resources?.total.twoQubit,
  longestTwoQubitGates: (r) => r.resources?.perCircuit.twoQubit.at(-1),
  longestTwoQubitDepth: (r) => r.resources?.perCircuit.twoQubitDepth?.at(-1),
  tGates: (r) => (r.resources ?? r.walkResources)?.total.tGates,
  physicalQubits: (r) => (r.resources ?? r.walkResources)?.surfaceCode?.physicalQubits,
  seconds: (r) => r.resources?.total.seconds,
  budget: (r) => r.budget.total,
  budgetPeriod: (r) => r.budget.period,
  budgetTruncation: (r) => r.budget.truncation,
  budgetEvolution: (r) => r.budget.evolution,
  budgetShots: (r) => r.budget.shots,
  met: (r) => r.budget.met,
  measuredError: (r) => r.measured?.total,
  measuredEvolution: (r) => r.measured?.evolution,
  measuredShots: (r) => r.measured?.shots,
  bias: (r) => r.noise?.mitigatedBias ?? r.noise?.bias,
  unmitigatedBias: (r) => r.noise?.bias,
  trajectoryError: (r) => r.noise?.trajectoryError,
  largestNoiseScale: (r) => r.noise?.largestScale,
} satisfies Record<string, (result: Result) => number | boolean | undefined>;

export const METRICS = [...new Set([...Object.keys(COLUMNS), ...SCATTERING_METRICS])];

const numbers = z.array(z.number()).readonly();

/** Points that earlier releases stored have only `energy` and `value`. */
const curveSchema = z.object({
  energy: numbers,
  value: numbers,
  band: z.number().optional(),
  energyUnit: z.string().optional(),
  channels: z.array(z.object({ name: z.string(), q: numbers.optional(), value: numbers, band: z.number() })).optional(),
});

function curveOf({ spectrum, energyUnit, channels }: Result): Outcome["curve"] {
  if (!spectrum) return undefined;
  const { energy, value, band } = spectrum;
  const curves = channels?.map(({ name, q, spectrum: own = spectrum }) => ({
    name,
    q,
    value: own.value,
    band: own.band,
  }));
  return { energy, value, band, energyUnit, channels: curves };
}

export const outcomeSchema = z.object({
  metrics: z.record(z.string(), z.union([z.number(), z.boolean()])),
  curve: curveSchema.optional(),
  warnings: z.array(z.string()).readonly(),
  error: z.string().optional(),
  /** Absent in points of 0.1.0. */
  packageVersion: z.string().optional(),
});

export type Outcome = z.infer<typeof outcomeSchema>;

export const failure = (error: unknown): Outcome => ({
  packageVersion: PACKAGE_VERSION,
  metrics: {},
  warnings: [],
  error:
    error instanceof InputError ? error.message : `internal error: ${error instanceof Error ? error.message : error}`,
});

/** Never throws: a point that fails says so in its outcome. */
export function runPoint({ command, study, files }: PointJob, shared: SharedWork, memoryBytes?: number): Outcome {
  try {
    const checked = checkStudy(study);
    const options: RunOptions = { files, memoryBytes, shared };
    if (isScatteringStudy(checked)) return scatteringOutcome(command, checked, options);
    const result: Result = command === "plan" ? planStudy(checked, options) : runStudy(checked, options);
    return {
      packageVersion: PACKAGE_VERSION,
      metrics: metricsOf<Result>(COLUMNS, result),
      curve: curveOf(result),
      warnings: result.warnings,
    };
  } catch (error) {
    return failure(error);
  }
}
