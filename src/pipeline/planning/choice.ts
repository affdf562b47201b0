// `auto`: the cheapest formula and control. The Trotter error depends on the formula alone, so a control costs
// no trial, and formulas that cannot win are neither tried nor synthesised.

import type { Control } from "../../circuits/controls/index.js";
import type { Ordering } from "../../circuits/formula.js";
import type { Choice } from "../../results/types.js";
import type { Planned } from "../../spectral/plan.js";
import { totalOf } from "../../spectral/target.js";
import { InputError } from "../../support/errors.js";
import { leastBy } from "../../support/numbers.js";
import type { Formulas, Trotterization } from "./formulas.js";
import { priceOf, roughPriceOf } from "./pricing.js";
import { bestSteps, type Protocol, protocolOf, type Task, totalPriceOf } from "./protocol.js";

type Formula = Pick<Trotterization, "order" | "ordering">;

/** How the steps of a formula are found. */
export interface StepOracle {
  readonly kind: "proven" | "estimated";
  /** In each δt, as a real number. It may give up, with too few, once they are no longer `affordable`. */
  steps(protocol: Protocol, affordable: (steps: number) => boolean): number;
  /** Where the steps are pinned: the formula's error over its share. */
  excess(protocol: Protocol): number;
}

export const byBound = ({ target }: Task): StepOracle => ({
  kind: "proven",
  steps: ({ steps }) => steps,
  excess: ({ terms }) => totalOf(terms) / (target.error * (1 + 1e-10)),
});

/** Synthesis has not been seen to get further than this below the rough count. */
const ROUGHNESS = 1.7;
/** An ordering whose step costs this many times another's would need an error constant that many squared times smaller. */
const HOPELESS_ORDERING = 2.5;

interface Weighed extends Choice {
  /** Above 1 where pinned steps miss the target. */
  readonly excess: number;
  /** As the oracle gave them. */
  readonly needed: number;
  /** The rough cost. */
  readonly guess: number;
  /** In two-qubit gates, over all shots. */
  depth(): number;
}

/** Costs this close count as equal, and the shallower circuit wins, and then the lower order. */
const TIE = 1.03;
/** Past this many strings a synthesis takes seconds, and must promise a clear gain. */
const MANY_STRINGS = 2000;
const CLEAR_GAIN = 0.9;
/** Past this many strings a lattice has hundreds of grouped layers, which cannot win and take seconds to price. */
const LARGE_LATTICE = 20_000;

/** A large molecule or nucleus. Layers save its Pauli network no gates, and take seconds to colour, bound and try. */
const isDense = ({ hamiltonian: { terms }, qubits }: Formulas["problem"]) =>
  terms.length > Math.max(MANY_STRINGS, 4 * qubits ** 2);

function isBetter(a: Weighed, b?: Weighed): boolean {
  if (a.cost === undefined || a.rough) return false;
  if (b?.cost === undefined) return true;
  const accuracy = Math.max(1, a.excess) - Math.max(1, b.excess);
  const beyondTie = (x: number, y: number) => (x <= TIE * y && y <= TIE * x ? 0 : x - y);
  const cost = beyondTie(a.cost, b.cost);
  const order = () => !beyondTie(a.depth(), b.depth()) && a.order - b.order;
  return (accuracy || cost || order() || a.depth() - b.depth() || a.cost - b.cost) < 0;
}

/** A protocol with the proven steps, and the steps that the oracle expects it to need. */
export interface Chosen {
  readonly protocol: Protocol;
  readonly expectedSteps: number;
}

/** The cheapest, and the cheapest with another formula, in case the oracle was wrong. */
export function chooseProtocol(
  task: Task,
  oracle: StepOracle,
): Chosen & { runnerUp?: { cost: number; make(): Chosen } } {
  const { formulas, options } = task;
  const { method, orders, controls, objective, steps: pinned } = options;
  if (method !== "trotter" || !formulas) {
    const protocol = protocolOf(task, { method });
    return { protocol, expectedSteps: protocol.steps };
  }
  // Where there is nothing to colour, the layered formula is the grouped one.
  const differs = () =>
    !(objective === "two-qubit-gates" && isDense(formulas.problem)) &&
    formulas.groups("layered") !== formulas.groups("grouped");
  const large = formulas.problem.hamiltonian.terms.length > LARGE_LATTICE;
  const orderings: readonly Ordering[] =
    options.orderings.length === 1
      ? options.orderings
      : !differs()
        ? ["grouped"]
        : large && !isDense(formulas.problem)
          ? ["layered"]
          : options.orderings;
  const usable = (formula: Formula) => controls.filter((control) => !formulas.obstacle({ ...formula, control }));
  const roughly = (formula: Formula, control: Control) => roughPriceOf(formulas, { ...formula, control });
  const likeliest = (formula: Formula) => leastBy(usable(formula), (control) => roughly(formula, control)(1));
  const stepPrice = (formula: Formula) => roughly(formula, likeliest(formula))(1);
  const open = orders
    .flatMap((order) => orderings.map((ordering) => ({ order, ordering })))
    .filter((each) => usable(each).length > 0);
  if (open.length === 0)
    throw new InputError(formulas.obstacle({ order: orders[0], ordering: orderings[0], control: controls[0] }));

  const weighed: Weighed[] = [];
  let best: Weighed | undefined;
  // The rough count is of gates, and says nothing of the other objectives.
  const prunes = objective === "two-qubit-gates";
  const toBeat = () => (best?.cost !== undefined && best.excess <= 1 ? best.cost : Number.POSITIVE_INFINITY);
  const exactly = (trotterization: Trotterization) => priceOf(formulas, { method, ...trotterization }, objective);
  const leadingPrice = (formula: Formula) =>
    prunes ? roughly(formula, likeliest(formula)) : exactly({ ...formula, control: likeliest(formula) });
  const planOf = (formula: Formula) =>
    protocolOf(task, { method, ...formula, control: likeliest(formula) }, leadingPrice(formula));

  const weigh = (formula: Formula, planned: Planned, needed: number, stepsAre: Choice["stepsAre"], excess = 0) => {
    const tried = stepsAre !== "assumed" && stepsAre !== "least";
    for (const control of usable(formula).toSorted((a, b) => roughly(formula, a)(1) - roughly(formula, b)(1))) {
      const { stepMultiple } = formulas.circuits(formula.ordering, 0)[control];
      const priced = (price: (steps: number) => number) => {
        if (oracle.kind === "estimated")
          return bestSteps(task, planned, { needed, order: formula.order, stepMultiple, price });
        const steps = stepMultiple * Math.ceil(needed / stepMultiple);
        return { steps, cost: totalPriceOf(planned, price, steps) };
      };
      const guess = priced(roughly(formula, control));
      const sameExcess = best !== undefined && Math.max(1, excess) >= Math.max(1, best.excess);
      const bar =
        formulas.problem.hamiltonian.terms.length > MANY_STRINGS
          ? CLEAR_GAIN * (best?.guess ?? 0)
          : ROUGHNESS * (best?.cost ?? 0);
      // The symmetric orders share one synthesis.
      const synthesised = weighed.some(
        (row) =>
          !row.rough &&
          row.ordering === formula.ordering &&
          row.control === control &&
          Math.min(row.order, formula.order) > 1,
      );
      const rough = prunes && (!tried || (sameExcess && guess.cost > bar && !synthesised));
      const depth = () => totalPriceOf(planned, priceOf(formulas, { method, ...formula, control }, "depth"), steps);
      const { steps, cost } = rough ? guess : priced(exactly({ ...formula, control }));
      const row = {
        ...formula,
        control,
        chosen: false,
        steps,
        stepsAre,
        cost,
        rough: rough || undefined,
        excess,
        needed,
        guess: guess.cost,
        depth,
      };
      if (tried && isBetter(row, best)) best = row;
      weighed.push(row);
    }
  };

  let first: Planned | undefined;
  for (const order of new Set(open.map((each) => each.order))) {
    const ranked = open.filter((each) => each.order === order).toSorted((a, b) => stepPrice(a) - stepPrice(b));
    // The ordering that has won so far goes first.
    const leader = ranked.find(({ ordering }) => ordering === best?.ordering) ?? ranked[0];
    const isFirst = !first;
    const slack = prunes ? ROUGHNESS : 1;
    if (first && totalPriceOf(first, leadingPrice(leader), pinned ?? 1) > slack * toBeat()) {
      for (const formula of ranked) weigh(formula, first, pinned ?? 1, "least");
      continue;
    }
    const planned = planOf(leader);
    first ??= planned;
    const stepsOf = (formula: Formula, protocol: Protocol) =>
      pinned ??
      oracle.steps(protocol, (steps) => totalPriceOf(protocol, leadingPrice(formula), steps) <= slack * toBeat());
    // Pinned steps choose the ordering by cost alone, and the order by whether it meets the target.
    const excess = pinned && orders.length > 1 ? oracle.excess(planned) : 0;
    const needed = stepsOf(leader, planned);
    const kind = pinned ? "pinned" : oracle.kind;
    weigh(leader, planned, needed, kind, excess);
    for (const formula of ranked.filter((each) => each !== leader)) {
      const promising = isFirst
        ? !prunes || pinned || stepPrice(formula) < HOPELESS_ORDERING * stepPrice(leader)
        : totalPriceOf(planned, leadingPrice(formula), Math.ceil(needed)) < toBeat();
      const protocol = promising && !pinned ? planOf(formula) : planned;
      if (promising) weigh(formula, protocol, stepsOf(formula, protocol), kind, excess);
      else weigh(formula, planned, needed, "assumed");
    }
  }

  const winner = best ?? weighed[0];
  const others = weighed.filter(
    (row) =>
      row.stepsAre === "estimated" && !row.rough && (row.order !== winner.order || row.ordering !== winner.ordering),
  );
  const second = others.length > 0 ? leastBy(others, ({ cost = 0 }) => cost) : undefined;
  return {
    ...settleOn(task, formulas, winner, weighed),
    runnerUp: second && { cost: second.cost ?? 0, make: () => settleOn(task, formulas, second, weighed) },
  };
}

function settleOn(task: Task, formulas: Formulas, chosen: Weighed, weighed: readonly Weighed[]): Chosen {
  const { method, controls } = task.options;
  const { order, ordering, control } = chosen;
  const orderings = [...new Set(weighed.map((row) => row.ordering))];
  const refused = orderings.flatMap((each) =>
    controls.flatMap((other): Choice[] => {
      const obstacle = formulas.obstacle({ order, ordering: each, control: other });
      return obstacle ? [{ order, ordering: each, control: other, chosen: false, obstacle }] : [];
    }),
  );
  // The one synthesis shows how far below the truth the rough counts lie.
  const correction = Math.max(1, (chosen.cost ?? 0) / chosen.guess || 1);
  const rows = weighed.map((row): Choice => {
    const { excess, needed, guess, depth, ...shown } = row;
    return {
      ...shown,
      cost: row.rough && Number.isFinite(correction) ? correction * guess : row.cost,
      chosen: row === chosen,
    };
  });
  const choices = [
    ...rows.toSorted((a, b) => Number(b.chosen) - Number(a.chosen) || (a.cost ?? 0) - (b.cost ?? 0)),
    ...refused,
  ];
  const protocol = protocolOf(task, { method, order, ordering, control });
  return { protocol: { ...protocol, choices: choices.length > 1 ? choices : undefined }, expectedSteps: chosen.needed };
}
