import { qdriftStepError } from "../../circuits/qdrift.js";
import { oneNorm } from "../../operators/hermitian.js";
import type { Choice, Evolution } from "../../results/types.js";
import { type Designer, designerOf } from "../../spectral/design.js";
import {
  costOf,
  type EvolutionModel,
  isFlexible,
  makePlan,
  type Planned,
  type PlanRequest,
  resplit,
  sharesFor,
} from "../../spectral/plan.js";
import { resolveTarget, type Target, type TargetWish } from "../../spectral/target.js";
import type { EvolutionOptions, ResolvedStudy } from "../../study/resolve.js";
import { InputError, type Warn } from "../../support/errors.js";
import { leastBy } from "../../support/numbers.js";
import { commonWalk, type KnownSpectrum } from "../problem/knowledge.js";
import { totalShareOf } from "../problem/preparation.js";
import type { QubitProblem } from "../problem/qubit-problem.js";
import type { Mixture } from "../problem/sources.js";
import { type Formulas, formulasOf, trotterizationOf } from "./formulas.js";
import { priceOf } from "./pricing.js";

/** What is to be planned: the curve that is wanted, what is known of it, and what may be chosen. */
export interface Task {
  readonly target: Target;
  readonly spectrum: KnownSpectrum;
  readonly request: PlanRequest;
  readonly designer: Designer;
  readonly options: EvolutionOptions;
  /** Absent where there is only a prior. */
  readonly formulas?: Formulas;
}

/** A way to meet the target: how to evolve, which moments to measure, and with how many shots. */
export interface Protocol extends Planned {
  readonly evolution: Evolution;
  readonly model?: EvolutionModel;
  readonly choices?: readonly Choice[];
}

/** Of ε, for rounding the weights of a walk. Its cost grows only with the logarithm of this. */
const WALK_SHARE = 0.002;

export function taskOf(
  study: ResolvedStudy,
  problem: QubitProblem | undefined,
  { mixture, spectrum, prepares = true }: { mixture?: Mixture; spectrum: KnownSpectrum; prepares?: boolean },
  warn: Warn,
): Task {
  const { plan, prior, evolution } = study;
  const norm = problem && oneNorm(problem.hamiltonian.terms);
  const target = resolveTarget({ ...study.target, ...demandsOf(problem, study.target) }, spectrum, norm);
  const known = spectrum.recurrence.length;
  const energyMoments = plan.energyMoments ?? (prior.mean === undefined ? 2 : known);
  // A recurrence that ends in 0 has exhausted the spectrum, and so holds all its moments.
  if (plan.energyMoments !== undefined && energyMoments > known && spectrum.recurrence.at(-1) !== 0)
    warn(`plan.energyMoments is ${energyMoments}, but only ${known} are known; give more in \`prior\``);
  const formulas = problem && formulasOf(problem, { mixture, prepares }, study);
  const walk = problem && commonWalk(problem, mixture, target.window);
  // The plan's shots are those of one source, and a pinned total is for all.
  const sources = totalShareOf(formulas?.sources);
  const shots = typeof plan.shots === "number" ? Math.round(plan.shots / sources) : plan.shots;
  return withRequest(
    { target, spectrum, options: evolution, formulas },
    { ...plan, shots, sources, energyMoments, walk },
  );
}

/** What channels and correlators add to the target. */
function demandsOf(problem: QubitProblem | undefined, { kernel }: TargetWish): TargetWish {
  if (!problem?.combinations) return {};
  const curves = problem.combinations.length + 1;
  if (problem.correlator?.kind !== "green") return { curves };
  if (kernel === "gaussian")
    throw new InputError(
      "a Green's function at ω + iΓ has the lorentzian kernel; leave out target.kernel, or use `remove` and `add`",
    );
  return { curves: 2 * curves, kernel: "lorentzian", resolvent: true };
}

export function withRequest(task: Omit<Task, "request" | "designer">, given: PlanRequest): Task {
  const { target, spectrum, formulas } = task;
  const reserved =
    formulas && given.basis === "chebyshev" ? (target.budget?.evolution ?? WALK_SHARE * target.error) : 0;
  const request = { ...given, reserved };
  return { ...task, request, designer: designerOf(target, spectrum, request) };
}

/** With the steps that the proven bound asks for, unless they are pinned. `price` replaces that of the synthesised circuit. */
export function protocolOf(task: Task, evolution: Evolution, price?: (steps: number) => number): Protocol {
  const { target, request, designer, options, formulas } = task;
  const trotterization = trotterizationOf(evolution);
  if (!formulas || !(trotterization || evolution.method === "qdrift"))
    return { ...makePlan(target, request, designer), evolution };
  const common = { pinnedSteps: options.steps, cost: price ?? priceOf(formulas, evolution, options.objective) };
  if (!trotterization) {
    const norm = oneNorm(formulas.problem.hamiltonian.terms);
    const model = {
      ...common,
      order: 1,
      stepMultiple: 1,
      stepError: (length: number) => qdriftStepError(norm, length),
    };
    const planned = makePlan(target, request, designer, model);
    return { ...planned, model, evolution: { ...evolution, steps: planned.steps } };
  }
  const { order, ordering, control } = trotterization;
  const errorConstant = formulas.errorConstant(ordering, order);
  const { stepMultiple } = formulas.circuits(ordering, 0)[control];
  const model = {
    ...common,
    order,
    stepMultiple,
    stepError: (length: number) => errorConstant * length ** (order + 1),
  };
  const planned = makePlan(target, request, designer, model);
  return { ...planned, model, evolution: { ...evolution, steps: planned.steps, errorConstant } };
}

/** Over all shots of the protocol's plan, with this many steps in each δt. */
export const totalPriceOf = ({ plan, expansion }: Planned, price: (steps: number) => number, steps: number): number =>
  expansion.parts.length * costOf(plan.shotsPerCircuit, (n) => price(n * steps));

/**
 * The steps to take, and their cost over all shots, for a formula that needs `needed` (a real number) to keep
 * within its share. Where ε may be split anew, fewer steps can be paid for with more shots, and the other way round.
 */
export function bestSteps(
  { target, request, options }: Task,
  planned: Planned,
  {
    needed,
    order,
    stepMultiple,
    price,
  }: { needed: number; order: number; stepMultiple: number; price: (steps: number) => number },
): { steps: number; cost: number; error: number } {
  const enough = stepMultiple * Math.max(1, Math.ceil(needed / stepMultiple));
  const trades = options.probes && !options.steps && isFlexible(target, request);
  const at = (steps: number) => {
    const error = target.scale * evolutionShareOf(planned, target) * (needed / steps) ** order;
    return { steps, error, cost: totalPriceOf(planned, price, steps) * (trades ? extraShotsOf(planned, error) : 1) };
  };
  return trades && enough > stepMultiple
    ? leastBy([at(enough), at(enough - stepMultiple)], ({ cost }) => cost)
    : at(enough);
}

/** The factor on the shots, if the formula's error is this and they get the rest. */
export function extraShotsOf(planned: Planned, error: number): number {
  const { shots } = sharesFor(planned, error);
  return shots > 0 ? (planned.allowed.shots / shots) ** 2 : Number.POSITIVE_INFINITY;
}

/** The same protocol with other steps than the bound asked for. Given their `error`, the shots get the rest of ε. */
export function withSteps({ target, request }: Task, protocol: Protocol, steps: number, error?: number): Protocol {
  const { model } = protocol;
  const planned =
    model && error !== undefined ? resplit(protocol, { steps, error }, { target, request, model }) : protocol;
  const cost = model ? totalPriceOf(planned, model.cost, steps) : planned.cost;
  return { ...protocol, ...planned, steps, cost, evolution: { ...protocol.evolution, steps } };
}

/** What the formula's error may add to ε, in the units of the sensitivities. */
export const evolutionShareOf = ({ allowed, synthesis }: Planned, { scale }: Target): number =>
  (allowed.evolution - synthesis) / scale;
