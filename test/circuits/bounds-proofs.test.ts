import { expect, test } from "vitest";
import { proofsOf, trotterConstants } from "../../src/circuits/bounds/index.js";
import { CommutatorBounds } from "../../src/circuits/bounds/local/commutators.js";
import { driftingConstants } from "../../src/circuits/bounds/local/dilute.js";
import { greatestCoefficient } from "../../src/circuits/bounds/local/words.js";
import { columnSums } from "../../src/circuits/bounds/majorants.js";
import { mostOccupied } from "../../src/circuits/bounds/sector.js";
import { seriesConstant } from "../../src/circuits/bounds/series.js";
import { stagesOf } from "../../src/circuits/bounds/stages.js";
import { ORDERS } from "../../src/circuits/formula.js";
import { layersOf } from "../../src/circuits/layers.js";
import { particleNumber } from "../../src/operators/charge.js";
import { fermionOperator } from "../../src/operators/fermion.js";
import { toHamiltonian } from "../../src/operators/hermitian.js";
import { pauliSum } from "../../src/operators/pauli.js";
import { hamiltonianOf, productFormula } from "../twins/circuits.js";
import { forSeeds, generator, runs } from "../twins/random.js";
import { randomProblem } from "../twins/sector-problems.js";
import { statesIn, stepError } from "../twins/trotter-error.js";

const cases = (count) => runs(count, 8 * count);

/** The proofs, and the variants of them that only larger problems would reach. */
function eachProof(formula, sector, states, order) {
  const staged = stagesOf(formula.layers, formula.qubits);
  const most = mostOccupied(sector, formula.qubits);
  const only = (method) => new CommutatorBounds(staged, most, { [method]: true }).constant(order);
  const particles = Math.min(...[false, true].map((holes) => most(new Array(formula.qubits).fill(1), holes)));
  return {
    ...Object.fromEntries(Object.entries(proofsOf(formula, sector)).map(([name, proof]) => [name, proof(order)])),
    multiplying: only("multiplying"),
    leibniz: only("leibniz"),
    perParticle: only("perParticle"),
    drifting: staged.conservesParticles
      ? driftingConstants(staged, particles)(order, greatestCoefficient(order))
      : Infinity,
    listedColumns: seriesConstant(columnSums(staged, most, states), order),
    chargedColumns: seriesConstant(columnSums(staged, most), order),
  };
}

test.each([
  [1, 16, { multiplying: 0.99, pauliNorms: 0.9, leibniz: 0.9, sampled: 0.9, series: 0.3, perParticle: 0.1 }],
  [2, 16, { multiplying: 0.9, pauliNorms: 0.6, leibniz: 0.4, sampled: 0.8, series: 0.1, perParticle: 0.05 }],
  [4, 4, { multiplying: 0.003, sampled: 0.6 }],
  [6, 2, { sampled: 0.01 }],
])(
  "every proof at order %i is above the true error, for short and long steps",
  (order, count, reached) => {
    const closest = {};
    forSeeds(cases(count), (g) => {
      const { formula, sector, states, norm } = randomProblem(g, order < 4 ? 32 : 16);
      const proofs = eachProof(formula, sector, states, order);
      for (const length of [order ** 2 / 40, g.pick([-1, 1]) * (1 + 5 * g.uniform())]) {
        const error = stepError(formula, states, order, length / norm) - 1e-13;
        for (const [name, constant] of Object.entries(proofs)) {
          const bound = constant * Math.abs(length / norm) ** (order + 1);
          expect(error, name).toBeLessThanOrEqual(bound);
          if (error > 0) closest[name] = Math.max(closest[name] ?? 0, error / bound);
        }
      }
    });
    for (const [name, share] of Object.entries(reached)) expect(closest[name], name).toBeGreaterThan(share);
  },
  600_000,
);

test("the constant is the least of the proofs, whichever order is asked first", () => {
  forSeeds(cases(1), (g) => {
    const { formula, sector } = randomProblem(g, 16);
    const [constantOf, proofs] = [trotterConstants(formula, sector), Object.values(proofsOf(formula, sector))];
    const least = ORDERS.map((order) => Math.min(...proofs.map((proof) => proof(order))));
    expect(ORDERS.toReversed().map(constantOf).reverse()).toEqual(least);
  });
}, 600_000);

test("a sweep that carries a particle along a whole chain is bounded at every step length", () => {
  const sites = 7;
  const hops = [...Array(sites - 1).keys()].flatMap((j) => [
    [`${j}^ ${j + 1}`, 1],
    [`${j + 1}^ ${j}`, 1],
  ]);
  const formula = productFormula(hamiltonianOf(fermionOperator(hops, sites)), 1);
  const sector = [{ charge: particleNumber("particles", sites, 1), totals: [1] }];
  const states = statesIn(sector, sites);
  for (const order of [1, 2, 4]) {
    const least = Math.min(...Object.values(eachProof(formula, sector, states, order)));
    for (const length of [0.1, 0.4, 0.8, Math.PI / 2, Math.PI])
      expect(stepError(formula, states, order, length)).toBeLessThanOrEqual(least * length ** (order + 1));
  }
});

test("on a small sector the steps are within 10% of those that the true error needs", () => {
  const g = generator(5);
  const hamiltonian = hamiltonianOf(g.fermions(6, 25, true));
  const formula = { qubits: 6, layers: layersOf(hamiltonian, "grouped") };
  const sector = [{ charge: particleNumber("particles", 6, 2), totals: [2] }];
  const constantOf = trotterConstants(formula, sector);
  for (const order of [1, 2, 4]) {
    const exact = stepError(formula, statesIn(sector, 6), order, 0.01) / 0.01 ** (order + 1);
    expect(constantOf(order)).toBeGreaterThan(exact);
    expect((constantOf(order) / exact) ** (1 / order)).toBeLessThan(1.1);
  }
});

test("the Pauli norms of X + Z are their closed forms, however they are found", () => {
  for (const copies of [1, 2]) {
    const pairs = Array.from({ length: copies }, (_, q) => [
      [`Z${q}`, 2],
      [`X${q}`, 3],
    ]).flat();
    // Terms on other qubits that all anticommute make the problem too large to multiply out.
    const crowd = Array.from({ length: copies > 1 ? 90 : 0 }, (_, q) => [
      `${Array.from({ length: q }, (_, k) => `Z${9 + k}`).join(" ")} X${9 + q}`,
      1e-30,
    ]);
    const { pauliNorms } = proofsOf(productFormula(toHamiltonian(pauliSum([...pairs, ...crowd])), 2), []);
    expect(pauliNorms(1)).toBeCloseTo(copies * 6, 12);
    expect(pauliNorms(2)).toBeCloseTo(copies * ((4 * 9 * 2) / 12 + (4 * 4 * 3) / 24), 12);
  }
});

test("terms that all commute, or none, have no error", () => {
  for (const terms of [
    [],
    [
      ["Z0 Z1", 1],
      ["X0 X1", 2],
      ["Z2", 3],
    ],
  ])
    expect(ORDERS.map(trotterConstants(productFormula(toHamiltonian(pauliSum(terms, 3)), 2), []))).toEqual([
      0, 0, 0, 0,
    ]);
});

test("Pauli norms hold where the commutators are not multiplied out", () => {
  const g = generator(2);
  const formula = productFormula(hamiltonianOf(g.paulis(4, 600)), 2);
  const { pauliNorms } = proofsOf(formula, []);
  expect(pauliNorms(2, 1)).toBe(Infinity);
  for (const order of [1, 2])
    expect(stepError(formula, statesIn([], 4), order, 0.002)).toBeLessThan(pauliNorms(order) * 0.002 ** (order + 1));
});
