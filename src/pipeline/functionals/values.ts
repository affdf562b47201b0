// A program's functionals as linear forms in the moments of the sources, and their values with errors.
import { Complex } from "complex.js";
import {
  type FunctionalsChanges,
  type FunctionalsMeasurement,
  type FunctionalsPlan,
  type FunctionalsRequest,
  type FunctionalsResult,
  requestChangesSchema,
} from "../../results/functionals.js";
import { amendWarnings } from "../../results/warning-codes.js";
import { bandOf, type Coverage, evaluate } from "../../spectral/scattering/linear-form.js";
import { validate } from "../../study/schema/validate.js";
import { InputError } from "../../support/errors.js";
import { sum } from "../../support/numbers.js";
import type { Warn, Warning } from "../../warnings/warning.js";

type Weighed = Pick<FunctionalsPlan, "request" | "strengths" | "channels" | "leftOutStrength">;

export const findCoverage = ({ functionals, confidence = 0.95 }: FunctionalsRequest): Coverage => ({
  quantities: functionals.length,
  confidence,
});

export const sumSizes = (coefficients: FunctionalsRequest["functionals"][0]["coefficients"]): number =>
  sum(coefficients.map((c) => new Complex(c).abs()));

/** `tail` bounds what the lines that a temperature leaves out would add. */
export const listForms = ({ request, strengths, channels, leftOutStrength }: Weighed, moments: number) =>
  request.functionals.map(({ name, coefficients, constant = 0, channel, error }) => {
    const weights =
      channel === undefined ? strengths : channels.find((each, k) => channel === k || channel === each.name)?.strengths;
    if (!weights)
      throw new InputError(
        `functional ${name}: there is no channel ${channel}; the problem has ${channels.map((each) => each.name).join(", ") || "none"}`,
      );
    if (coefficients.length > moments + 1)
      throw new InputError(`functional ${name} needs ${coefficients.length - 1} moments, and ${moments} were measured`);
    const c = Array.from({ length: moments + 1 }, (_, n) => new Complex(coefficients[n] ?? 0));
    // m₀ is 1, so it needs no shots.
    const form = {
      constant: c[0].mul(sum(weights)).add(new Complex(constant)),
      coefficients: weights.map((weight) => c.map((each, n) => each.mul(n && weight))),
    };
    return { name, form, allowed: error, tail: leftOutStrength * sumSizes(coefficients) };
  });

/** The error of each functional, and the record with its verdicts on them in place of any earlier ones. */
export function judgeErrors<Plan extends FunctionalsPlan>(record: Plan, warn?: Warn) {
  const bounded = listForms(record, record.plan.moments).map((each) => {
    const { evolution, shots } = bandOf(each.form, record.uncertainty, findCoverage(record.request));
    return { ...each, error: evolution + shots + each.tail };
  });
  const verdicts = bounded
    .filter(({ error, allowed }) => error > allowed * (1 + 1e-10))
    .map(({ name, error, allowed }): Warning => ({ code: "functional-over-target", name, error, allowed }));
  for (const verdict of verdicts) warn?.(verdict);
  return { bounded, judged: { ...record, ...amendWarnings(record, verdicts, ["functional-over-target"]) } };
}

export function evaluateFunctionals(
  measurement: FunctionalsMeasurement,
  changes: FunctionalsChanges = {},
  warn?: Warn,
): FunctionalsResult {
  const { functionals = measurement.request.functionals, confidence = measurement.request.confidence } = validate(
    requestChangesSchema,
    changes,
  );
  const { bounded, judged } = judgeErrors(
    { ...measurement, request: { ...measurement.request, functionals, confidence } },
    warn,
  );
  const { moments, noise, errorIs } = measurement;
  const values = bounded.map(({ name, form, error }) => {
    const { re, im } = evaluate(form, moments);
    const noiseBias = noise && evaluate(form, noise.final).sub(evaluate(form, noise.noiseless)).abs();
    return { name, value: { re, im }, error, errorIs, noiseBias };
  });
  return { ...judged, format: "fourier-moments/result", values };
}
