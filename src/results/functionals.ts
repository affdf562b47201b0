// The records of a program's own functionals (docs/api.md), and what a stored one must hold.
import { z } from "zod";
import { isRecord } from "../formats/text/document.js";
import type { Estimator } from "../noise/estimate.js";
import type { Moments } from "../numerics/moments.js";
import type { Uncertainty } from "../spectral/functional.js";
import { studySchema } from "../study/schema/study.js";
import { LIMITS } from "../support/limits.js";
import type { Evidence } from "../support/uncertain.js";
import type { Warned } from "../warnings/warning.js";
import type { CommonPlan, NamedValue } from "./common.js";
import { estimator, family, moments, numbers, uncertainty } from "./stored-parts.js";
import type { Manifest } from "./types.js";

/** A complex.js number will do. */
const complex = z.union([z.number(), z.object({ re: z.number(), im: z.number() })]);

const functional = z.strictObject({
  name: z.string().min(1),
  /** c₀…c_N. */
  coefficients: z
    .array(complex)
    .min(2)
    .max(LIMITS.moments + 1),
  /** The most that the value may be off, in its own unit. */
  error: z.number().positive(),
  constant: complex.optional(),
  /** By its name or its place. Without it, the total. */
  channel: z.union([z.string(), z.int().min(0)]).optional(),
});

export const requestSchema = z.strictObject({
  timeStep: z.number().positive(),
  functionals: z.array(functional).min(1),
  /** With which all the errors hold at once; 0.95 by default. */
  confidence: z.number().gt(0).lt(1).optional(),
});

export const requestChangesSchema = requestSchema.omit({ timeStep: true }).partial();

/** Each functional stands for constant + strength · Σ cₙmₙ, where mₙ = ⟨exp(−iE·n·timeStep)⟩ over the spectrum. */
export type FunctionalsRequest = z.infer<typeof requestSchema>;
export type FunctionalsChanges = z.infer<typeof requestChangesSchema>;

export interface FunctionalsPlan extends CommonPlan, Warned {
  readonly version: number;
  readonly packageVersion: string;
  readonly request: FunctionalsRequest;
  /** What each source adds to the strength of the total, and of each channel. */
  readonly strengths: readonly number[];
  readonly channels: readonly { readonly name: string; readonly strengths: readonly number[] }[];
  /** At a temperature, a bound on the summed weights of the lines that are left out, in the unit of the strengths. */
  readonly leftOutStrength: number;
  /** For each source: −1 for a hole, and how well its moments are known. */
  readonly directions: readonly number[];
  readonly uncertainty: readonly Uncertainty[];
  readonly errorIs: Evidence;
}

export interface FunctionalsManifest extends FunctionalsPlan, Pick<Manifest, "circuits" | "verified" | "fingerprint"> {
  readonly estimators: readonly Estimator[];
}

export interface FunctionalsMeasurement extends FunctionalsPlan {
  /** For each source. */
  readonly moments: readonly Moments[];
  /** With unlimited shots, and after any mitigation. */
  readonly noise?: {
    readonly noiseless: readonly Moments[];
    readonly final: readonly Moments[];
    readonly largestScale?: number;
  };
}

export interface FunctionalsResult extends FunctionalsMeasurement {
  readonly values: readonly NamedValue[];
}

export const isOfFunctionals = (record: unknown): boolean =>
  isRecord(record) && "request" in record && "strengths" in record;

const planned = z
  .looseObject({
    study: studySchema,
    warnings: z.array(z.string()),
    warningCodes: z.array(z.string()),
    evolution: z.looseObject({ method: z.string() }),
    plan: z.looseObject({ moments: z.int().min(1), shots: z.number() }),
    qubits: z.int().min(1),
    request: requestSchema,
    strengths: numbers,
    channels: z.array(z.object({ name: z.string(), strengths: numbers })),
    leftOutStrength: z.number().min(0),
    directions: numbers,
    uncertainty: z.array(uncertainty),
  })
  .refine(
    ({ strengths, channels, directions, uncertainty, plan }) =>
      [directions, uncertainty, ...channels.map((each) => each.strengths)].every(
        ({ length }) => length === strengths.length,
      ) && uncertainty.every(({ shots }) => shots.length === plan.moments + 1),
    "expected a strength, a direction and shots for n = 0…N of each source",
  );

const bySource = z.array(moments);

export const functionalsResultSchema = planned
  .safeExtend({ moments: bySource, noise: z.looseObject({ noiseless: bySource, final: bySource }).optional() })
  .refine(
    ({ moments, noise, strengths, plan }) =>
      [moments, ...(noise ? [noise.noiseless, noise.final] : [])].every(
        (all) =>
          all.length === strengths.length &&
          all.every(({ re, im }) => re.length === plan.moments + 1 && im.length === re.length),
      ),
    "expected moments for n = 0…N of each source",
  );

export const functionalsManifestSchema = planned
  .safeExtend({
    verified: z.boolean(),
    estimators: z.array(estimator),
    circuits: z.array(z.looseObject({ name: z.string(), source: z.int().min(0), moment: z.int().min(1), ...family })),
  })
  .refine(({ circuits, estimators, uncertainty }) => {
    const present = new Set(circuits.map(({ source, moment, role, fold }) => [source, moment, role, fold].join()));
    const needed = estimators.flatMap(({ families }, k) =>
      families.flatMap(({ role, fold }) => uncertainty[k]?.shots.slice(1).map((_, n) => [k, n + 1, role, fold].join())),
    );
    return (
      estimators.length === uncertainty.length &&
      present.size === needed.length &&
      needed.every((key) => present.has(key))
    );
  }, "expected one circuit of each kind for each moment of each source");
