import { expect, test } from "vitest";
import { planStudy, runStudy } from "../../src/api/entry.js";
import { anticommutingWith } from "../../src/circuits/anticommutation.js";
import { qdriftCircuit } from "../../src/circuits/qdrift.js";
import { runCircuit } from "../../src/emulator/runtime/gate-level.js";
import { writeOperator } from "../../src/formats/operators/index.js";
import { toHamiltonian } from "../../src/operators/hermitian.js";
import { commute, pauliSum } from "../../src/operators/pauli.js";
import { ancillaMean } from "../twins/circuits.js";
import { forSeeds, generator } from "../twins/random.js";

test("the anticommutation graph is that of the strings", () => {
  forSeeds(10, (g) => {
    const { terms, qubits } = g.paulis(g.int(1, 80), 70);
    const neighbours = anticommutingWith(terms, qubits);
    for (const [i, term] of terms.entries())
      expect([...neighbours(i)]).toEqual([...terms.keys()].filter((j) => !commute(term, terms[j])));
  });
});

test("qDRIFT's moments are the mean of its random circuits, and within its bound", () => {
  const g = generator(3);
  const sum = pauliSum([
    ["", 0.4],
    ["X0 Z1", 0.8],
    ["Y0", -0.5],
    ["Z0 X1", 0.3],
    ["Z1", 0.6],
  ]);
  const study = {
    hamiltonian: { terms: writeOperator(sum) },
    state: { occupied: [] },
    plan: { timeStep: 0.5, moments: 2 },
    evolution: { method: "qdrift", steps: 2 },
    shots: "exact",
  };
  const { moments, budget, reference } = runStudy(study);
  for (const part of ["re", "im"]) {
    const samples = g.list(20000, () =>
      ancillaMean(
        runCircuit(
          qdriftCircuit(toHamiltonian(sum), { timeStep: 0.5, steps: 2 }, { moment: 2, part, random: g.uniform }),
        ),
      ),
    );
    expect(Math.abs(samples.reduce((a, b) => a + b) / samples.length - moments[part][2])).toBeLessThan(0.015);
  }
  expect(Math.hypot(moments.re[2] - reference.moments.re[2], moments.im[2] - reference.moments.im[2])).toBeGreaterThan(
    0.1,
  );
  expect(budget.evolution).toBeLessThan(planStudy(study).budget.evolution);
});

test("order: auto is the cheapest order, by the bound in a plan and by measurement in a run", () => {
  const study = (order) => ({
    hamiltonian: { model: "triton" },
    excitation: { terms: "1 [Z0]" },
    target: { resolution: 2, error: 1e-3 },
    evolution: { order },
  });
  for (const command of [planStudy, runStudy]) {
    const gates = (order) => command(study(order)).resources.total.twoQubit;
    expect(gates("auto")).toBe(Math.min(...[1, 2, 4, 6].map(gates)));
  }
});
