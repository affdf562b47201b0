import { tGatesOf } from "../../circuits/fault-tolerant/logical.js";
import type { Alternative } from "../../results/types.js";
import { budgetOf } from "../../spectral/budget.js";
import { kernelOf } from "../../spectral/kernel.js";
import type { PlanRequest } from "../../spectral/plan.js";
import { type ErrorTerms, TERM_NAMES } from "../../spectral/target.js";
import { InputError } from "../../support/errors.js";
import { cached } from "../../support/memo.js";
import { sum } from "../../support/numbers.js";
import { countOf, totalShareOf } from "../problem/preparation.js";
import { byBound, chooseProtocol } from "./choice.js";
import { faultTolerantCostsOf, stakesOf, walkResourcesOf, walkStepsOf } from "./fault-tolerance.js";
import { trotterizationOf } from "./formulas.js";
import { logicalByMoment, priceOf } from "./pricing.js";
import { type Protocol, protocolOf, type Task, totalPriceOf, withRequest } from "./protocol.js";

/** A walk's series has about λ/Λ terms, and its shots do not depend on that. Past this ratio it is scaled up from here. */
const LONGEST_SERIES = 20_000;

/** The same target by other rules. The first three share one split of ε, so that they differ in the rule alone. */
export function comparisonOf(task: Task, chosen: Protocol): Alternative[] {
  const { target, request, formulas, options } = task;
  if (request.timeStep || request.moments) return [];
  // Designs depend on neither the split nor the shots, so rows that differ only in those share their searches.
  const designKey = ({ basis, rule, energyMoments, walk }: PlanRequest) =>
    JSON.stringify([basis, rule, energyMoments, walk]);
  const designers = new Map([[designKey(request), task.designer]]);
  const varied = (changes: Partial<PlanRequest>, budget = target.budget): Task => {
    const other = withRequest(
      { ...task, target: { ...target, budget } },
      { ...request, rule: "certified", basis: "fourier", ...changes },
    );
    return { ...other, designer: cached(designers, designKey(other.request), () => other.designer) };
  };
  const certified = () => {
    const { evolution } = chosen;
    if (evolution.method !== "walk") return protocolOf(varied({}), evolution);
    const other = { ...varied({}), options: { ...options, method: formulas ? "trotter" : "exact" } } as const;
    return chooseProtocol(other, byBound(other)).protocol;
  };
  const base = attempt(certified);
  if (!base) return [];

  const { allowed, evolution } = base;
  const vary = (changes: Partial<PlanRequest>, budget?: ErrorTerms) => protocolOf(varied(changes, budget), evolution);
  const known = base.plan.energyMoments;
  const control = evolution.control === "reversal" ? "controlled" : "reversal";
  const trotterization = trotterizationOf(evolution);
  const rows: [name: string, applies: boolean, make: () => Protocol][] = [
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
      trotterization !== undefined &&
        options.controls.length === 1 &&
        !formulas?.obstacle({ ...trotterization, control }),
      () => protocolOf(varied({}, allowed), { ...evolution, control }),
    ],
  ];
  const fourier = rows.flatMap(([name, applies, make]) => {
    const protocol = applies ? attempt(make) : undefined;
    return protocol ? [{ ...rowOf(name, protocol, task), ...circuitCostsOf(task, protocol) }] : [];
  });
  return [...fourier, ...(attempt(() => [chebyshevRowOf(task, varied)]) ?? [])];
}

function rowOf(name: string, { plan, terms, expansion }: Protocol, { target, formulas }: Task): Alternative {
  const { total, met } = budgetOf(terms, target);
  const { moments, shots, timeStep, walk } = plan;
  return {
    name,
    moments,
    circuits: countOf(formulas?.sources) * expansion.parts.length * moments,
    longestTime: walk ? undefined : moments * timeStep,
    shots: Math.round(totalShareOf(formulas?.sources) * shots),
    error: total,
    met,
    over: met ? undefined : TERM_NAMES.find((key) => target.budget && terms[key] > target.budget[key] * (1 + 1e-10)),
  };
}

function circuitCostsOf({ formulas, ...task }: Task, protocol: Protocol): Partial<Alternative> {
  const { evolution, steps, plan, model } = protocol;
  if (!formulas || !model) return {};
  const tally = { shots: plan.shotsPerCircuit, logical: logicalByMoment(formulas, evolution, 0, steps) };
  const { synthesis, total } = faultTolerantCostsOf([tally, tally], tally, {
    qubits: formulas.problem.qubits + 1,
    stakes: stakesOf(task.target, protocol),
    faultTolerance: formulas.hardware.faultTolerance,
  });
  return {
    twoQubitGates: totalPriceOf(protocol, priceOf(formulas, evolution, "two-qubit-gates"), steps),
    tGates: totalShareOf(formulas.sources) * tGatesOf(total, synthesis.tPerRotation),
    qubits: formulas.problem.qubits + 1 + total.ancillas,
  };
}

function chebyshevRowOf(
  { target, request, spectrum }: Task,
  varied: (changes: Partial<PlanRequest>) => Task,
): Alternative {
  const [from, to] = spectrum.range;
  const { centre, norm } = request.walk ?? { centre: (from + to) / 2, norm: (to - from) / 2 };
  const stretch = Math.max(1, norm / kernelOf(target).width / LONGEST_SERIES);
  // The window keeps its place within the walk's interval.
  const middle = (target.window[0] + target.window[1]) / 2;
  const walk = stretch > 1 ? { centre: middle + (centre - middle) / stretch, norm: norm / stretch } : request.walk;
  const task = varied({ basis: "chebyshev", walk });
  const planned = protocolOf(task, { method: "walk" });
  // Each circuit stands for `stretch` of them, whose shots are each rounded up.
  const shotsPerCircuit = planned.plan.shotsPerCircuit.map(
    (shots, n) => n && Math.max(stretch, shots + (stretch - 1) / 2),
  );
  const protocol = {
    ...planned,
    plan: { ...planned.plan, shotsPerCircuit, shots: planned.plan.shots && sum(shotsPerCircuit) },
  };
  const resources = walkResourcesOf(task, protocol, () => {}, stretch);
  const moments = Math.round(stretch * protocol.plan.moments);
  const row = rowOf("chebyshev", protocol, task);
  const circuits = countOf(task.formulas?.sources) * moments;
  return {
    ...row,
    moments,
    circuits,

    walkSteps: totalShareOf(task.formulas?.sources) * walkStepsOf(protocol.plan, stretch),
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
