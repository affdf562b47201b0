// How often noise takes encoded sites to bit strings that stand for no state.

import { type Gates, type HadamardTests, joined } from "../circuits/gates.js";
import type { SiteCode } from "../operators/charge.js";
import { markCodeStates } from "../operators/site-code.js";
import { sum } from "../support/numbers.js";
import { randomStream } from "../support/random.js";
import type { Uncertain } from "../support/uncertain.js";
import type { Execution } from "./execute.js";
import { withMachine } from "./machine.js";
import { scaled } from "./model.js";
import { type Hardware, withNoise } from "./operations.js";
import { trajectoryRunner } from "./trajectories.js";

const TRAJECTORIES = 100;

/**
 * The chance that some site is outside the code at the end of the longest circuit, with one standard error. A control
 * may take the system out of the code on purpose, so only those branches of the ancilla count that end within it
 * when there is no noise. Undefined if none does.
 */
export function estimateLeakage(
  tests: HadamardTests,
  code: SiteCode,
  { moments, idealStart: start, seed, host, ...hardware }: Omit<Execution, "verified">,
): Uncertain | undefined {
  const { qubits } = tests;
  const inside = markCodeStates(code, qubits - 1);
  /** The weights outside the code where the ancilla is 0 and 1, and then the whole weights. */
  const weigh = (end: Float64Array) => {
    const weights = [0, 0, 0, 0];
    for (let k = 0; k < end.length / 2; k++) {
      const [branch, weight] = [k >> (qubits - 1), end[2 * k] ** 2 + end[2 * k + 1] ** 2];
      weights[branch] += weight * (1 - inside[k % inside.length]);
      weights[2 + branch] += weight;
    }
    return weights;
  };
  const follow = (on: Hardware, closing: Gates, cycles: number, count: number) => {
    const noisy = (gates: Gates) => withNoise(gates, on, qubits);
    const opening = noisy(start ? tests.opening : joined(tests.preparation, tests.opening));
    const job = { qubits, start, opening, cycle: noisy(tests.cycle), cycles: [cycles], closing: noisy(closing) };
    return withMachine(host, (machine) => {
      const run = trajectoryRunner({ ...job, keep: "all" }, machine, weigh);
      return Array.from({ length: count }, (_, k) => run(randomStream(seed, "leakage", k))[0]);
    });
  };
  const cycles = tests.cycles(moments);
  for (const closing of [[], tests.closing]) {
    const [ideal] = follow({ model: scaled(hardware.model, 0), twirled: false }, closing, cycles, 1);
    const branches = [0, 1].filter((branch) => ideal[2 + branch] > 0.1 && ideal[branch] < 1e-9);
    if (branches.length === 0) continue;
    const samples = follow(hardware, closing, cycles, TRAJECTORIES).map((weights) =>
      [0, 2].map((first) => sum(branches.map((branch) => weights[first + branch]))),
    );
    const total = sum(samples.map(([, all]) => all));
    const value = sum(samples.map(([outside]) => outside)) / total;
    const scatter = Math.hypot(...samples.map(([outside, all]) => outside - value * all)) / total;
    // So few histories cannot tell a rare leak from none.
    return { value, error: Math.max(scatter, 1 / TRAJECTORIES), errorIs: "estimated" };
  }
  return undefined;
}
