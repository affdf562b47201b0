// The split operator on an even radial grid: the potential and the kinetic energy in turn, with Fourier transforms between.

import { chooseGridBackend } from "../backends/choose.js";
import { type Order, sweepsOf } from "../circuits/formula.js";
import {
  type GridControl,
  type GridHamiltonian,
  gridCircuits,
  mirroredAmplitudes,
} from "../circuits/split-operator.js";
import { remembered } from "../support/memo.js";
import { exactly } from "../support/uncertain.js";
import type { Workspace } from "../support/workspace.js";
import type { Evolution } from "./evolution.js";

export interface Grid {
  readonly hamiltonian: GridHamiltonian;
  /** Normalised. */
  readonly sources: readonly Float64Array[];
}

interface Splitting {
  readonly orders: readonly Order[];
  readonly control: GridControl;
  /** false leaves the packets' gates out. */
  readonly prepares: boolean;
  readonly idealPreparation: boolean;
}

/** One for each order. The grid's norm makes any bound useless, so the error is always measured. */
export function splitOperators(
  { hamiltonian, sources }: Grid,
  { orders, control, prepares, idealPreparation }: Splitting,
  workspace: Workspace,
): Evolution[] {
  const system = workspace.fingerprint([hamiltonian, sources]);
  return orders.map((order) => {
    const testsFor = remembered((timeStep: number, steps: number) =>
      gridCircuits(hamiltonian, order, control, { timeStep, steps }),
    );
    return {
      name: { method: "trotter", order, control },
      error: { order, stepMultiple: control === "reversal" ? 2 : 1, bound: () => Number.POSITIVE_INFINITY },
      emulate: (schedule) =>
        workspace
          .once(["trotter", system, order, schedule], () =>
            sources.map((source) => chooseGridBackend().evolve(hamiltonian, source, order, schedule)),
          )
          .map(exactly),
      circuits(source, { timeStep, steps }) {
        const tests = testsFor(timeStep, steps)(sources[source]);
        const ideal = idealPreparation ? () => mirroredAmplitudes(hamiltonian, sources[source]) : undefined;
        return {
          qubits: tests.qubits,
          preparation: { included: prepares, ideal, count: 1, controlled: false },
          tests: prepares ? tests : { ...tests, preparation: [] },
        };
      },
      // The Fourier transforms of the kinetic steps make nearly all the gates, so those steps are the unit.
      cost: { price: () => (steps) => (steps * sweepsOf(order).length) / 2 },
    };
  });
}
