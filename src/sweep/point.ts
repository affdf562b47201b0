import { z } from "zod";
import { planStudy, runStudy } from "../api/entry.js";
import type { Kind } from "../kinds/kind.js";
import { kindBehind } from "../kinds/kinds.js";
import type { RunOptions, SharedWork } from "../pipeline/environment.js";
import type { CommonPlan } from "../results/common.js";
import { checkStudy } from "../study/parse.js";
import { InputError } from "../support/errors.js";
import { PACKAGE_VERSION } from "../support/version.js";

/** All that a point needs. It names no file that it does not carry. */
export interface PointJob {
  readonly command: "run" | "plan";
  readonly study: unknown;
  readonly files: Readonly<Record<string, Uint8Array>>;
}

const numbers = z.array(z.number()).readonly();

/** Points that earlier releases stored have only `energy` and `value`. */
const curveSchema = z.object({
  energy: numbers,
  value: numbers,
  band: z.number().optional(),
  energyUnit: z.string().optional(),
  channels: z.array(z.object({ name: z.string(), q: numbers.optional(), value: numbers, band: z.number() })).optional(),
});

export const outcomeSchema = z.object({
  metrics: z.record(z.string(), z.union([z.number(), z.boolean()])),
  curve: curveSchema.optional(),
  warnings: z.array(z.string()).readonly(),
  /** Absent in points of earlier releases. */
  warningCodes: z.array(z.string()).readonly().optional(),
  error: z.string().optional(),
  /** Absent in points of 0.1.0. */
  packageVersion: z.string().optional(),
});

export type Outcome = z.infer<typeof outcomeSchema>;

export const failure = (error: unknown): Outcome => ({
  packageVersion: PACKAGE_VERSION,
  metrics: {},
  warnings: [],
  warningCodes: [],
  error:
    error instanceof InputError ? error.message : `internal error: ${error instanceof Error ? error.message : error}`,
});

/** A column with no finite value is left out. */
function fillColumns({ columns }: Kind, record: CommonPlan): Outcome["metrics"] {
  return Object.fromEntries(
    Object.entries(columns).flatMap(([name, column]) => {
      const value = column(record);
      return typeof value === "boolean" || (typeof value === "number" && Number.isFinite(value)) ? [[name, value]] : [];
    }),
  );
}

/** Never throws: a point that fails says so in its outcome. */
export function runPoint({ command, study, files }: PointJob, shared: SharedWork, memoryBytes?: number): Outcome {
  try {
    const checked = checkStudy(study);
    const options: RunOptions = { files, memoryBytes, shared };
    const result = command === "plan" ? planStudy(checked, options) : runStudy(checked, options);
    const kind = kindBehind(result);
    return {
      packageVersion: PACKAGE_VERSION,
      metrics: fillColumns(kind, result),
      curve: kind.curve?.(result),
      warnings: result.warnings,
      warningCodes: result.warningCodes,
    };
  } catch (error) {
    return failure(error);
  }
}
