// One time step after another, exactly or by a product formula, at one grade.

import { runPasses } from "./circuit.js";
import type { Grades } from "./grades.js";
import type { ChainHamiltonian } from "./hamiltonian.js";
import { exponentiate } from "./krylov.js";
import type { Mpo } from "./operator.js";
import { type Bench, bondDimension, type Mps } from "./state.js";
import { Sweeper } from "./sweep.js";

/** A unit vector on its way. `distance` bounds its error where the steps are gates, and is infinite otherwise. */
export interface Evolving {
  readonly state: Mps;
  readonly distance: number;
}

/** Takes one time step. */
export type Propagator = (from: Evolving, grade: number, isStart: boolean) => Evolving;

export const byPasses =
  (bench: Bench, passes: readonly (readonly Mpo[])[], truncate: Grades["at"]): Propagator =>
  (from, grade) => {
    const { state, distance } = runPasses(bench, passes, from.state, truncate(grade));
    return { state, distance: from.distance + distance };
  };

/** The longest sweep at the coarsest grade, times the local norm, and the factor by which it shrinks with each grade. */
const LONGEST_SWEEP = 2;
const SHRINKING = 0.8;
/** Bonds at most double in a sweep, so the first step is cut into parts that begin short. */
const FIRST_PARTS = [1 / 64, 3 / 64, 3 / 16, 3 / 4];

export function byVariation(hamiltonian: ChainHamiltonian, timeStep: number, truncate: Grades["at"]): Propagator {
  const { bench, mpo, localNorm, reachesFar } = hamiltonian;
  return (from, grade, isStart) => {
    const truncation = truncate(grade);
    const tolerance = 0.1 * Math.sqrt(truncation.cutoff);
    const mixing = reachesFar ? 1e3 * truncation.cutoff : 0;
    const count = Math.ceil((timeStep * localNorm) / (2 * LONGEST_SWEEP * SHRINKING ** grade));
    const sweeper = new Sweeper(bench, mpo, from.state, { complex: true });
    const parts = new Array<number>(count).fill(timeStep / count);
    if (isStart && bondDimension(from.state) < truncation.bond / 2)
      parts.splice(0, 1, ...FIRST_PARTS.map((part) => part * parts[0]));
    if (isStart && reachesFar) for (let k = 0; k < 4; k++) sweeper.sweep({ ...truncation, mixing });
    for (const time of parts.flatMap((part) => [part / 2, part / 2]))
      sweeper.sweep({
        ...truncation,
        mixing,
        pair: (problem) => exponentiate(problem, time, tolerance),
        single: (problem) => exponentiate(problem, -time, tolerance),
      });
    return { state: sweeper.read(), distance: Number.POSITIVE_INFINITY };
  };
}
