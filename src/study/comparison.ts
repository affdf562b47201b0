import { budgetOf } from "../spectral/budget.js";
import { costOf } from "../spectral/plan.js";
import { InputError } from "../support/errors.js";
import type { Candidate, Planner } from "./planner.js";
import type { Alternative, Evolution } from "./results.js";

/** The same target by other rules. The first three share one split of ε, so that they differ in the rule alone. */
export function comparisonOf(planner: Planner, chosen: Candidate): Alternative[] {
  const { target, request, setting } = planner;
  if (request.timeStep || request.moments || setting.session.options.compare === false) return [];
  const fallback: Evolution = setting.system ? { method: "trotter", order: 2 } : { method: "exact" };
  const evolution = chosen.evolution.method === "walk" ? fallback : chosen.evolution;
  const certified = { rule: "certified", basis: "fourier" } as const;
  const isChosen = request.rule === certified.rule && request.basis === certified.basis;
  const base = isChosen ? chosen : attempt(() => planner.candidate(evolution, certified));
  if (!base) return [];
  const sameSplit = { ...target, budget: base.planned.allowed };
  const known = base.planned.plan.energyMoments;
  const reverses = evolution.method === "trotter" && evolution.order !== 1;
  const control = evolution.control === "reversal" ? "controlled" : "reversal";
  const rows: [name: string, applies: boolean, make: () => Candidate][] = [
    ["range only", known > 0, () => planner.candidate(evolution, { ...certified, energyMoments: 0 }, sameSplit)],
    [
      "published",
      true,
      () =>
        request.rule === "published"
          ? chosen
          : planner.candidate(evolution, { basis: "fourier", rule: "published" }, sameSplit),
    ],
    [`certified, K = ${known}`, true, () => base],
    [
      "certified, equal split",
      !target.budget && request.split !== "equal",
      () => planner.candidate(evolution, { ...certified, split: "equal" }),
    ],
    [
      "certified, uniform shots",
      request.shots !== "exact" && request.allocation !== "uniform",
      () => planner.candidate(evolution, { ...certified, allocation: "uniform" }, sameSplit),
    ],
    [
      `certified, ${control === "reversal" ? "control reversal" : "plain control"}`,
      reverses,
      () => planner.candidate({ ...evolution, control }, certified, sameSplit),
    ],
    ["chebyshev", true, () => planner.candidate({ method: "walk" }, { rule: "certified", basis: "chebyshev" })],
  ];
  return rows.flatMap(([name, applies, make]) => {
    const candidate = applies ? attempt(make) : undefined;
    if (!candidate) return [];
    const { plan, terms, cost, expansion } = candidate.planned;
    const { total, met } = budgetOf(terms, target);
    return {
      name,
      moments: plan.moments,
      circuits: expansion.parts.length * plan.moments,
      longestTime: plan.walk ? undefined : plan.moments * plan.timeStep,
      shots: plan.shots,
      twoQubitGates: candidate.model && cost,
      walkSteps: plan.walk && costOf(plan.shotsPerCircuit, (n) => n),
      error: total,
      met,
    };
  });
}

/** An alternative that does not exist for this target, or is past the limits, has no row. */
function attempt(make: () => Candidate): Candidate | undefined {
  try {
    return make();
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}
