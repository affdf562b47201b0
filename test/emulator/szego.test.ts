import { expect, test } from "vitest";
import { runStudy } from "../../src/api/entry.js";
import { groupTerms } from "../../src/circuits/formula.js";
import { fromDense } from "../../src/emulator/basis/states.js";
import { Engine } from "../../src/emulator/runtime/engine.js";
import { shortcutFor, trotterMoments } from "../../src/emulator/solvers/propagate.js";
import { distancesOf } from "../../src/numerics/moments.js";
import { oneNorm, toHamiltonian } from "../../src/operators/hermitian.js";
import { pauliSum } from "../../src/operators/pauli.js";
import { normalized } from "../twins/dense.js";
import { forSeeds, runs } from "../twins/random.js";

const chain = (qubits, field) =>
  Array.from({ length: qubits }, (_, q) => [
    [`Z${q} Z${(q + 1) % qubits}`, 1],
    [`X${q}`, field(q)],
  ]).flat();

const operators = {
  "random strings": (g) => g.paulis(g.int(2, 7), 14),
  "a degenerate ring": (g) => pauliSum(chain(g.int(3, 8), () => 1)),
  "three energy scales": (g) => pauliSum(chain(g.int(3, 8), (q) => [1e-4, 1, 300][q % 3])),
  "one lone level far out": (g) =>
    pauliSum([...chain(3, () => g.real()), ...["Z0", "Z1", "Z0 Z1"].map((label) => [label, 40])]),
  "a diagonal": (g) => pauliSum(chain(4, () => 0).map(([label, weight]) => [label, weight * g.real()])),
};

test.each(Object.entries(operators))("Szegő's recurrence gives the moments of every step on %s", (_, operatorOf) => {
  forSeeds(runs(12, 150), (g) => {
    const { terms, qubits } = toHamiltonian(operatorOf(g));
    const start = g.pick([
      g.state(qubits),
      normalized(g.state(qubits).map((part, k) => (k % 2 ? 0 : part))),
      new Float64Array(2 * 2 ** qubits).fill(1, 0, 1),
    ]);
    const { space, amplitudes } = fromDense(qubits, start, {});
    const engine = new Engine(groupTerms(terms, "grouped"), space);
    const [width, steps, order] = [2 * oneNorm(terms), g.pick([1, 2, 6, 30]), g.pick([1, 2, 4])];
    const schedule = { timeStep: g.pick([1, 6, 20]) / width, moments: g.int(1, 90), steps, order, constant: 0.3 };
    // The arc is only a guess, so a wrong one must do no harm.
    const together = steps === 30 ? g.pick([2, 5]) : 1;
    const shortcut = { steps: together, arc: (g.pick([0.05, 1, 4]) * width * schedule.timeStep * together) / steps };
    const [short, plain] = [{ ...schedule, shortcut }, schedule].map((each) =>
      trotterMoments(engine, amplitudes, each),
    );
    expect(Math.max(...distancesOf(short, plain))).toBeLessThan(1e-10);
  });
});

test("it is used where steps are short and the system is large, and then takes far fewer of them", () => {
  const schedule = { timeStep: 0.1, moments: 40, steps: 20, order: 2 };
  expect(shortcutFor(schedule, { width: 60, dimension: 1e5 })).toEqual({ steps: 1, arc: 0.3 });
  expect(shortcutFor({ ...schedule, steps: 1 }, { width: 60, dimension: 1e5 })).toBeUndefined();
  expect(shortcutFor(schedule, { width: 60, dimension: 4 })).toBeUndefined();
  // Very short steps are taken several at a time, to keep rounding small.
  expect(shortcutFor({ ...schedule, steps: 1000 }, { width: 60, dimension: 1e5 }).steps).toBeGreaterThan(10);

  // Free spins: each step is exact, and mₙ = Π cos(hₙt).
  const fields = Array.from({ length: 11 }, (_, q) => Math.sqrt(q + 1));
  let products = 0;
  const { moments } = runStudy(
    {
      hamiltonian: { terms: fields.map((field, q) => `${field} [X${q}]`).join(" + ") },
      state: { occupied: [] },
      plan: { timeStep: 0.1, moments: 40 },
      evolution: { order: 2, steps: 20, ordering: "grouped" },
      shots: "exact",
    },
    { onProgress: (task, fraction) => (products += Number(task.startsWith("order") && fraction < 1)) },
  );
  expect(products).toSatisfy((count) => count > 20 && count < 40);
  for (const [n, value] of moments.re.entries())
    expect(value).toBeCloseTo(
      fields.reduce((all, field) => all * Math.cos(0.1 * n * field), 1),
      10,
    );
});
