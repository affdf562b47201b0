// Angular momentum and parity within a level, for models that are solved in one M sector.

import { EigenvalueDecomposition } from "ml-matrix";
import type { Backend } from "../../backends/backend.js";
import { adjoint } from "../../operators/algebra.js";
import type { PauliSum } from "../../operators/pauli.js";
import type { HeldProblem } from "./held.js";
import { parityCharge } from "./quantum-numbers.js";

/** The combinations of a level's states that have one J and one parity each, by rising J. */
export function withSharpJ(
  { backend, problem }: HeldProblem,
  raising: PauliSum,
  states: readonly unknown[],
): readonly unknown[] {
  if (states.length === 1) return states;
  const parity = parityCharge(problem);
  const raised = states.map((state) => backend.apply(raising, state));
  const odd = parity && states.map((state) => backend.project(state, parity, 1));
  const element = (of: readonly unknown[], a: number, b: number) => backend.overlap(of[a], of[b])[0];
  // The values of J₋J₊ lie at least 2 apart, so adding 1 for odd parity separates both.
  const { eigenvectorMatrix } = new EigenvalueDecomposition(
    states.map((_, a) => states.map((_, b) => element(raised, a, b) + (odd ? element(odd, a, b) : 0))),
    { assumeSymmetric: true },
  );
  return states.map((_, column) =>
    backend.combine(states.map((state, row) => [eigenvectorMatrix.get(row, column), state])),
  );
}

/** All 2J + 1 states of the multiplet, from the one with this M. */
export function fillMultiplet(
  backend: Backend,
  state: unknown,
  { raising, J, M }: { raising: PauliSum; J: number; M: number },
): unknown[] {
  const climb = (ladder: PauliSum, rungs: number) => {
    const states = [state];
    while (states.length <= rungs) states.push(backend.normalise(backend.apply(ladder, states.at(-1))));
    return states.slice(1);
  };
  return [state, ...climb(raising, J - M), ...climb(adjoint(raising), J + M)];
}
