import { tGatesOf } from "../../circuits/fault-tolerant/logical.js";
import { countSources, type Evolution, totalShare } from "../../evolution/evolution.js";
import type { Evolutions } from "../../evolution/methods.js";
import { only } from "../../evolution/methods.js";
import type { Alternative } from "../../results/types.js";
import { budgetOf } from "../../spectral/budget.js";
import { kernelOf } from "../../spectral/kernel.js";
import type { PlanRequest } from "../../spectral/plan.js";
import { type ErrorTerms, TERM_NAMES } from "../../spectral/target.js";
import type { FaultTolerance } from "../../study/hardware.js";
import { InputError } from "../../support/errors.js";
import { cached } from "../../support/memo.js";
import { sum } from "../../support/numbers.js";
import { byBound, choosePlan } from "./choice.js";
import { countFaultTolerantCosts, countWalkResources, countWalkSteps, weighStakes } from "./fault-tolerance.js";
import { type MomentPlan, planWith, totalPrice } from "./moment-plan.js";
import { type Requirements, withRequest } from "./requirements.js";

/** A walk's series has about λ/Λ terms, and its shots do not depend on that. Past this ratio it is scaled up from here. */
const LONGEST_SERIES = 20_000;

/** The same target by other rules. The first three share one split of ε, so that they differ in the rule alone. */
export function comparePlans(
  requirements: Requirements,
  chosen: MomentPlan,
  evolutions: Evolutions,
  faultTolerance: FaultTolerance,
): Alternative[] {
  const { target, request, options } = requirements;
  if (request.timeStep || request.moments) return [];
  // Designs depend on neither the split nor the shots, so rows that differ only in those share their searches.
  const designKey = ({ basis, rule, energyMoments, walk }: PlanRequest) =>
    JSON.stringify([basis, rule, energyMoments, walk]);
  const designers = new Map([[designKey(request), requirements.designer]]);
  const varied = (changes: Partial<PlanRequest>, budget = target.budget): Requirements => {
    const other = withRequest(
      { ...requirements, target: { ...target, budget } },
      { ...request, rule: "certified", basis: "fourier", ...changes },
    );
    return { ...other, designer: cached(designers, designKey(other.request), () => other.designer) };
  };
  const certified = () => {
    const { evolution } = chosen;
    if (evolution.name.method !== "walk") return planWith(varied({}), evolution);
    const other = varied({});
    return choosePlan(other, evolutions({ method: "trotter" }), byBound(other)).planned;
  };
  const base = attempt(certified);
  if (!base) return [];

  const { allowed, evolution } = base;
  const vary = (changes: Partial<PlanRequest>, budget?: ErrorTerms) => planWith(varied(changes, budget), evolution);
  const known = base.plan.energyMoments;
  const control = evolution.name.control === "reversal" ? "controlled" : "reversal";
  const bySite = evolution.name.control === "two-point";
  const [rewired] = evolution.name.control && !bySite ? evolutions({ ...only(evolution), controls: [control] }) : [];
  const rows: [name: string, applies: boolean, make: () => MomentPlan][] = [
    ["range only", known > 0, () => vary({ energyMoments: 0 }, allowed)],
    ["published", true, () => vary({ rule: "published" }, request.rule === "published" ? undefined : allowed)],
    [`certified, K = ${known}`, true, () => base],
    ["certified, equal split", !target.budget && request.split !== "equal", () => vary({ split: "equal" })],
    [
      "certified, uniform shots",
      request.shots !== "exact" && request.allocation !== "uniform",
      () => vary({ allocation: "uniform" }, allowed),
    ],
    [
      `certified, ${control === "reversal" ? "control reversal" : "plain control"}`,
      // Where the control was open, `choices` has them all.
      rewired !== undefined && options.controls.length === 1 && !rewired.obstacle?.(),
      () => planWith(varied({}, allowed), rewired),
    ],
  ];
  const fourier = rows.flatMap(([name, applies, make]) => {
    const planned = applies ? attempt(make) : undefined;
    return planned
      ? [{ ...describePlan(name, planned, requirements), ...costCircuits(requirements, planned, faultTolerance) }]
      : [];
  });
  if (bySite) return fourier;
  return [
    ...fourier,
    ...(attempt(() => [describeWalk(requirements, varied, evolutions({ method: "walk" })[0], faultTolerance)]) ?? []),
  ];
}

function describePlan(
  name: string,
  { plan, terms, expansion }: MomentPlan,
  { target, sources, measured }: Requirements,
): Alternative {
  const { total, met } = budgetOf(terms, target);
  const { moments, shots, timeStep, walk } = plan;
  return {
    name,
    moments,
    circuits: measured * countSources(sources) * expansion.parts.length * moments,
    longestTime: walk ? undefined : moments * timeStep,
    shots: Math.round(measured * totalShare(sources) * shots),
    error: total,
    met,
    over: met ? undefined : TERM_NAMES.find((key) => target.budget && terms[key] > target.budget[key] * (1 + 1e-10)),
  };
}

function costCircuits(
  { target, sources, measured, filter }: Requirements,
  planned: MomentPlan,
  faultTolerance: FaultTolerance,
): Partial<Alternative> {
  const { evolution, steps, plan } = planned;
  const circuits = evolution.circuits?.(0, { ...plan, steps });
  if (!circuits?.logical || !evolution.cost) return {};
  const { qubits, logical } = circuits;
  const tally = { shots: plan.shotsPerCircuit, logical };
  const { synthesis, total } = countFaultTolerantCosts([tally, tally], tally, {
    qubits,
    stakes: weighStakes(target, planned),
    faultTolerance,
    eachShot: filter?.eachShot,
  });
  return {
    twoQubitGates: totalPrice(planned, evolution.cost.price("two-qubit-gates"), steps),
    tGates: measured * totalShare(sources) * tGatesOf(total, synthesis.tPerRotation),
    qubits: qubits + total.ancillas,
  };
}

function describeWalk(
  { target, spectrum, sources, findWalk }: Requirements,
  varied: (changes: Partial<PlanRequest>) => Requirements,
  evolution: Evolution,
  faultTolerance: FaultTolerance,
): Alternative {
  const [from, to] = spectrum.range;
  const whole = findWalk();
  const { centre, norm } = whole ?? { centre: (from + to) / 2, norm: (to - from) / 2 };
  const stretch = Math.max(1, norm / kernelOf(target).width / LONGEST_SERIES);
  // The window keeps its place within the walk's interval.
  const middle = (target.window[0] + target.window[1]) / 2;
  const walk = stretch > 1 ? { centre: middle + (centre - middle) / stretch, norm: norm / stretch } : whole;
  const requirements = varied({ basis: "chebyshev", walk });
  const unscaled = planWith(requirements, evolution);
  // Each circuit stands for `stretch` of them, whose shots are each rounded up.
  const shotsPerCircuit = unscaled.plan.shotsPerCircuit.map(
    (shots, n) => n && Math.max(stretch, shots + (stretch - 1) / 2),
  );
  const planned = {
    ...unscaled,
    plan: { ...unscaled.plan, shotsPerCircuit, shots: unscaled.plan.shots && sum(shotsPerCircuit) },
  };
  const resources = countWalkResources(requirements, planned, faultTolerance, () => {}, stretch);
  const moments = Math.round(stretch * planned.plan.moments);
  const row = describePlan("chebyshev", planned, requirements);
  const circuits = countSources(sources) * moments;
  return {
    ...row,
    moments,
    circuits,
    walkSteps: totalShare(sources) * countWalkSteps(planned.plan, stretch),
    tGates: resources?.total.tGates,
    qubits: resources?.qubits,
    scaled: stretch > 1 || undefined,
  };
}

/** An alternative that does not exist for this target, or is past the limits, has no row. */
function attempt<T>(make: () => T): T | undefined {
  try {
    return make();
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}
