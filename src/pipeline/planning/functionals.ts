// The evolution, steps and shots for functionals with given coefficients, from the error that is measured on them.

import type { Evolution, ExactMoments } from "../../evolution/evolution.js";
import { distancesOf, type Moments, type Schedule } from "../../numerics/moments.js";
import { weighted } from "../../spectral/functional.js";
import type { Goal } from "../../spectral/scattering/linear-form.js";
import { checkLimit } from "../../support/limits.js";
import { largest, leastBy, sum } from "../../support/numbers.js";

/** Sources that are measured at the same times, with the functionals of their moments and how far each may be off. */
export interface Functionals extends Pick<Schedule, "timeStep" | "moments"> {
  readonly goals: readonly Goal[];
}

/** Those sources as they will be evolved. */
export interface Evolved extends Functionals {
  readonly evolution: Evolution;
  readonly steps: number;
  /** For each source: the moments without shots or noise, and their distances from the exact ones. */
  readonly noiseless: readonly Moments[];
  readonly exact: readonly Moments[];
  readonly errors: readonly (readonly number[])[];
}

/** Gates go as share^(−1/order) and shots as (1 − share)^(−2), and this makes their product least. */
const shareOfSteps = (order: number) => 1 / (1 + 2 * order);

const MOST_TRIES = 10;
/** Once a trial takes this fraction of the most that is affordable, steps that pass are not refined. */
const COSTLY = 0.05;

interface StepTrial extends Evolved {
  readonly order: number;
  /** The error over its share. The trial passes up to 1. */
  readonly excess: number;
  /** The price of the steps in δt, times how many more shots the error that they leave takes. */
  readonly cost: number;
}

/**
 * The trials of a search for the fewest steps that pass, in multiples, from `first` up to `most`. The error is not
 * monotone while a step turns the top of the spectrum by more than a circle, so only measured steps are ever chosen.
 */
function searchSteps(
  trialAt: (steps: number) => StepTrial,
  { first, most, multiple, costly }: { first: number; most: number; multiple: number; costly: number },
): StepTrial[] {
  const within = (steps: number) =>
    multiple * Math.min(Math.ceil(steps / multiple), Math.max(1, Math.floor(most / multiple)));
  const trials: StepTrial[] = [];
  let [failed, passed] = [0, Number.POSITIVE_INFINITY];
  for (let steps = within(first); trials.length < MOST_TRIES && steps > failed && steps < passed; ) {
    const trial = trialAt(steps);
    trials.push(trial);
    if (trial.excess > 1) failed = steps;
    else passed = steps;
    if (passed < 1.15 * failed || (trial.excess <= 1 && (steps > costly || trial.excess > 0.85))) break;
    const aim = steps * Math.min(3, Math.max(0.3, 1.05 * trial.excess ** (1 / trial.order)));
    steps = within(aim > failed && aim < passed ? aim : Math.sqrt(failed * passed));
  }
  return trials;
}

/** The cheapest that passes, or else the one that comes closest. */
function pickTrial(trials: readonly StepTrial[]): StepTrial {
  const passing = trials.filter(({ excess }) => excess <= 1);
  return passing.length > 0 ? leastBy(passing, ({ cost }) => cost) : leastBy(trials, ({ excess }) => excess);
}

interface StepSearch {
  readonly pinned?: number;
  /** Without shots, the steps may spend all of the error. */
  readonly withShots: boolean;
  /** The circles by which δt turns the top of the spectrum. */
  readonly turns: number;
  /** The most that the steps in δt may cost to emulate, in the unit of the evolutions' prices. */
  readonly affordable: number;
}

/** The cheapest of the evolutions, which come by rising order. */
export function evolveFunctionals(
  functionals: Functionals,
  offered: readonly Evolution[],
  exact: ExactMoments,
  { pinned, withShots, turns, affordable }: StepSearch,
): Evolved {
  const { timeStep, moments, goals } = functionals;
  const sizes = goals.map(({ form, allowed }) => form.coefficients.map((each) => each.map((c) => c.abs() / allowed)));
  const trials: StepTrial[] = [];
  for (const evolution of offered) {
    const emulate = (steps: number) => evolution.emulate({ timeStep, moments, steps }, exact);
    if (!evolution.error || !evolution.cost) {
      const noiseless = emulate(0).map(({ value }) => value);
      return {
        ...functionals,
        evolution,
        steps: 0,
        noiseless,
        exact: exact.moments(),
        errors: noiseless.map(() => []),
      };
    }
    const { order, stepMultiple: multiple } = evolution.error;
    const price = evolution.cost.price("two-qubit-gates")(multiple) / multiple || 1;
    const trialAt = (steps: number): StepTrial => {
      const evolved = emulate(steps);
      const errors = evolved.map(({ value, error }, k) =>
        distancesOf(value, exact.moments()[k]).map((distance, n) => distance + (n && error)),
      );
      const spent = largest(sizes.map((goal) => sum(goal.map((each, k) => weighted(each, errors[k])))));
      const excess = spent / (withShots ? shareOfSteps(order) : 1);
      const cost = (steps * price) / (withShots ? Math.max(1 - spent, 0.01) ** 2 : 1);
      return {
        ...functionals,
        evolution,
        order,
        steps,
        noiseless: evolved.map(({ value }) => value),
        exact: exact.moments(),
        errors,
        excess,
        cost,
      };
    };
    const [limit, rival] = [affordable / price, trials.length > 0 ? pickTrial(trials) : undefined];
    if (pinned) {
      checkLimit("evolution.steps to emulate", pinned, Math.ceil(10 * limit));
      trials.push(trialAt(pinned));
      continue;
    }
    // A higher order gains nothing where even its cheapest worthwhile step is too long for the spectrum.
    const most = rival && rival.excess <= 1 ? Math.min(limit, rival.cost / price) : limit;
    if (rival && most < turns / 2) continue;
    trials.push(
      ...searchSteps(trialAt, { first: rival ? most : Math.max(4, turns), most, multiple, costly: COSTLY * limit }),
    );
  }
  return pickTrial(trials);
}
