// Whether a budget meets its target, with the checks that a result makes of itself.

import type { Measurement, PlanResult, StudyBudget } from "../../results/types.js";
import { kernelOf } from "../../spectral/kernel.js";
import { roundingErrors } from "../../spectral/precision.js";
import { type ErrorTerms, mostStrengthIn, TERM_NAMES } from "../../spectral/target.js";
import type { Warn } from "../../support/errors.js";
import { formatNumber, leastBy, sum } from "../../support/numbers.js";

const MISSED = "the target is missed";
const BROKEN = "the band does not hold";
const EMPTY = "the window misses the spectrum";

/** A later verdict on the same moments replaces these. */
export const isVerdict = (warning: string): boolean =>
  [MISSED, BROKEN, EMPTY].some((start) => warning.startsWith(start));

/** Rounding above this share of the target is not left unsaid. */
const TOLERATED_ROUNDING = 0.1;

export const unresolvedGround = (error: number): string =>
  `the ground state is nearly degenerate, or the excitation nearly annihilates it, so the strength is only good to about ${formatNumber(error, 2)} of itself`;

type Judged = Pick<
  PlanResult,
  "budget" | "target" | "plan" | "allowed" | "precision" | "outsideRange" | "range" | "recurrence"
> &
  Partial<Pick<Measurement, "reference" | "moments">>;

/** Says the verdict on a plan, which has no measured errors yet, and returns its budget. */
export function announceVerdict(record: Judged, warn: Warn): StudyBudget {
  const { budget, warnings } = judge(record);
  for (const warning of warnings) warn(warning);
  return budget;
}

export function judge(result: Judged, measured?: ErrorTerms): { budget: StudyBudget; warnings: string[] } {
  const { budget, target, precision = { weights: 0, energy: 0 }, outsideRange } = result;
  const errors = roundingErrors(precision, target);
  const rounding = errors.weights + errors.energy;
  const faults: string[] = [];
  if (outsideRange !== undefined)
    faults.push(
      `the source has strength near ${formatNumber(outsideRange)}, outside prior.range, so it is not guaranteed`,
    );
  if (rounding > TOLERATED_ROUNDING * target.error)
    faults.push(
      `rounding may add ${formatNumber(rounding, 2)} to ε: ${
        errors.weights > errors.energy
          ? `${unresolvedGround(precision.weights)}; ask for a larger target.${target.budget ? "budget" : "error"}, or give the state`
          : "the energies are too large beside the resolution for double precision; take the constant out of the Hamiltonian, or ask for less"
      }`,
    );
  // The exact curve itself is good to about 1e-8 of the kernel's peak, for a Lorentzian's long tail to a little less.
  const slack = rounding + 1e-7 * target.scale * kernelOf(target).value(0);
  for (const key of TERM_NAMES)
    if (measured && measured[key] > budget[key] * (1 + 1e-9) + slack)
      faults.push(
        `the ${key} term measures ${formatNumber(measured[key])}, above its bound of ${formatNumber(budget[key])}; ${CAUSES[key]}`,
      );
  return {
    budget: { ...budget, rounding, met: budget.met && faults.length === 0 },
    warnings: [
      ...(budget.met ? [] : [explainMiss(result)]),
      ...faults.map((fault) => `${BROKEN}: ${fault}`),
      ...emptyWindow(result),
    ],
  };
}

/** A window with less of the strength than this shows only errors and tails. */
const LEAST_STRENGTH = 1e-3;

function emptyWindow(result: Judged): string[] {
  const { target, range, reference, recurrence } = result;
  const [from, to] = [target.window[0] - target.resolution, target.window[1] + target.resolution];
  const { energy = [], weight } = reference?.lines ?? {};
  const inside = weight
    ? sum(Array.from(energy, (at, k) => (at >= from && at <= to ? Math.abs(weight[k]) : 0)))
    : mostStrengthIn([from, to], result);
  if (inside >= LEAST_STRENGTH) return [];
  const span = (ends: readonly number[]) =>
    ends.map((end) => formatNumber(Math.abs(end) < 1e-6 * target.resolution ? 0 : end)).join(" to ");
  const mean = recurrence.length > 0 ? `, with its mean at ${span([recurrence[0]])}` : "";
  return [
    `${EMPTY}: under ${100 * LEAST_STRENGTH}% of the strength lies in ${span(target.window)}, and the spectrum is within ${span(range)}${mean}; move target.window`,
  ];
}

/** Two figures, with as many digits as it takes to tell them apart. */
export function formatApart(value: number, limit: number, digits = 3): [string, string] {
  if (formatNumber(value, digits) !== formatNumber(limit, digits))
    return [formatNumber(value, digits), formatNumber(limit, digits)];
  let more = digits;
  while (more < 12 && value.toPrecision(more) === limit.toPrecision(more)) more++;
  return [String(Number(value.toPrecision(more))), String(Number(limit.toPrecision(more)))];
}

/** Under `target.budget`, the term that is furthest over its own share, in words. */
export function formatOverspent({ budget, target }: Pick<PlanResult, "budget" | "target">): string | undefined {
  const shares = target.budget;
  if (!shares) return undefined;
  const worst = leastBy(TERM_NAMES, (key) => shares[key] - budget[key]);
  const [spent, share] = formatApart(budget[worst], shares[worst]);
  return budget[worst] > shares[worst] * (1 + 1e-10) + 1e-15
    ? `its ${worst} term is ${spent}, over the ${share} that target.budget gives it`
    : undefined;
}

const CAUSES = {
  period: "the range or the energy moments are not the source's",
  truncation: "please report this study",
  evolution: "please report this study",
  shots: "either the moments carry a device's noise, or this is one of the rare samples that target.confidence allows",
};

/** Why the budget is over the target. */
function explainMiss({ budget, target, plan, allowed, moments }: Judged): string {
  const limits = target.budget ?? allowed;
  const worst = leastBy(TERM_NAMES, (key) => limits[key] - budget[key]);
  const remedies = {
    period: "a shorter plan.timeStep",
    truncation: "more plan.moments",
    evolution:
      budget.evolutionIs === "bound"
        ? "more evolution.steps; a run with a reference may measure less than this bound"
        : "more evolution.steps",
    shots: budget.shotsIs === "estimated" ? "more shots, or less noise" : "more shots",
  };
  const published = plan.rule === "published" && worst !== "evolution";
  const remedy = published
    ? "the true bound does not support the published formulas here; use plan.rule: certified"
    : `${moments ? "a new run" : "it"} needs ${remedies[worst]}`;
  const [total, error] = formatApart(budget.total, target.error, 4);
  const term = formatOverspent({ budget, target }) ?? `its ${worst} term is ${formatNumber(budget[worst])}`;
  const whole = budget.total > target.error ? `ε is ${total} for a target of ${error}, and ` : "";
  return `${MISSED}: ${whole}${term}; ${remedy}`;
}
