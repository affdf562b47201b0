// The Trotter order and steps of a probe, from the error that they are measured to make on its own sources.
import { type Order, sweepsOf } from "../../circuits/formula.js";
import { gridTrotterMoments } from "../../emulator/solvers/grid.js";
import { weighted } from "../../spectral/functional.js";
import type { Goal } from "../../spectral/scattering/linear-form.js";
import type { ResolvedScattering, SplitOptions } from "../../study/scattering.js";
import { checkLimit } from "../../support/limits.js";
import { distancesOf, type Moments } from "../../support/moments.js";
import { largest, leastBy, sum } from "../../support/numbers.js";
import type { Environment } from "../environment.js";
import type { Design } from "./design.js";
import { type Grid, MOST_GRID_WORK, onGrid } from "./grid.js";
import { exactMomentsOf, goalsOf } from "./readings.js";

/** A probe as it will be evolved. */
export interface Evolved extends Design {
  readonly goals: readonly Goal[];
  /** For each source: the moments without shots or noise, and their distances from the exact ones. */
  readonly noiseless: readonly Moments[];
  readonly errors: readonly (readonly number[])[];
  readonly trotter?: { readonly grid: Grid; readonly order: Order; readonly steps: number };
}

/** Gates go as share^(−1/order) and shots as (1 − share)^(−2), and this makes their product least. */
const evolutionShare = (order: Order) => 1 / (1 + 2 * order);

const MOST_TRIES = 10;
/** Once a trial takes this fraction of the most that is affordable, steps that pass are not refined. */
const COSTLY = 0.05;

interface StepTrial extends Pick<Evolved, "noiseless" | "errors"> {
  readonly trotter: NonNullable<Evolved["trotter"]>;
  /** The error over its share. The trial passes up to 1. */
  readonly excess: number;
  /** Kinetic steps in δt, times how many more shots the error that they leave takes. */
  readonly cost: number;
}

/**
 * The trials of a search for the fewest steps that pass, in multiples, from `first` up to `most`. The error is not
 * monotone while a step turns the grid's top by more than a circle, so only measured steps are ever chosen.
 */
function searched(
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
    const aim = steps * Math.min(3, Math.max(0.3, 1.05 * trial.excess ** (1 / trial.trotter.order)));
    steps = within(aim > failed && aim < passed ? aim : Math.sqrt(failed * passed));
  }
  return trials;
}

/** The cheapest that passes, or else the one that comes closest. */
function bestOf(trials: readonly StepTrial[]): StepTrial {
  const passing = trials.filter(({ excess }) => excess <= 1);
  return passing.length > 0 ? leastBy(passing, ({ cost }) => cost) : leastBy(trials, ({ excess }) => excess);
}

function trotterized(
  design: Design,
  grid: Grid,
  goals: readonly Goal[],
  options: SplitOptions,
  withShots: boolean,
  env: Environment,
) {
  const { planned } = design.trials;
  const { hamiltonian, sources } = grid;
  const { timeStep, moments } = planned.probe;
  const exact = exactMomentsOf(planned);
  const system = env.fingerprint([hamiltonian, sources]);
  const sizes = goals.map(({ form, allowed }) => form.coefficients.map((each) => each.map((c) => c.abs() / allowed)));
  const roundsOf = (order: Order) => sweepsOf(order).length / 2;
  const trialAt = (order: Order, steps: number): StepTrial => {
    const schedule = { timeStep, moments, steps };
    const noiseless = env.once(["trotter", system, order, schedule], () =>
      sources.map((source) => gridTrotterMoments(hamiltonian, source, order, schedule)),
    );
    const errors = noiseless.map((each, k) => distancesOf(each, exact[k]));
    const spent = largest(sizes.map((goal) => sum(goal.map((each, k) => weighted(each, errors[k])))));
    const excess = spent / (withShots ? evolutionShare(order) : 1);
    const cost = (steps * roundsOf(order)) / (withShots ? Math.max(1 - spent, 0.01) ** 2 : 1);
    return { noiseless, errors, excess, cost, trotter: { grid, order, steps } };
  };
  const affordable = (2 * MOST_GRID_WORK) / (moments * sum(sources.map(({ length }) => length)));
  const turns = (timeStep * hamiltonian.kineticUnit * 4 ** hamiltonian.gridQubits) / (2 * Math.PI);
  const multiple = options.control === "reversal" ? 2 : 1;

  const trials: StepTrial[] = [];
  for (const order of options.orders) {
    const [limit, rival] = [affordable / roundsOf(order), trials.length > 0 ? bestOf(trials) : undefined];
    if (options.steps) {
      checkLimit("evolution.steps to emulate", options.steps, Math.ceil(10 * limit));
      trials.push(trialAt(order, options.steps));
      continue;
    }
    // A higher order gains nothing where even its cheapest worthwhile step is too long for the grid.
    const most = rival && rival.excess <= 1 ? Math.min(limit, rival.cost / roundsOf(order)) : limit;
    if (rival && most < turns / 2) continue;
    const first = rival ? most : Math.max(4, turns);
    trials.push(...searched((steps) => trialAt(order, steps), { first, most, multiple, costly: COSTLY * limit }));
  }
  const { noiseless, errors, trotter } = bestOf(trials);
  return { noiseless, errors, trotter };
}

export function evolvedOf(given: Design, { collision, trotter, shots }: ResolvedScattering, env: Environment): Evolved {
  const moved = trotter && collision.twoBody && onGrid(collision.twoBody, given, trotter.gridPoints);
  const design = moved?.design ?? given;
  const goals = goalsOf(collision, design.trials.planned, design);
  if (moved) return { ...design, goals, ...trotterized(design, moved.grid, goals, trotter, shots !== "exact", env) };
  const noiseless = exactMomentsOf(design.trials.planned);
  return { ...design, goals, noiseless, errors: noiseless.map(() => []) };
}
