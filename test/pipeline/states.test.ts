// Levels, and levels and temperatures as initial states, against dense diagonalisation.

import { expect, test } from "vitest";
import { inspectStudy, planStudy, reconstruct, runStudy } from "../../src/api/entry.js";
import { planMoments } from "../../src/api/steps.js";
import { readResult } from "../../src/kinds/read.js";
import { heisenberg } from "../../src/models/spins.js";
import { writeOut } from "../../src/models/system.js";
import { fermionOperator } from "../../src/operators/fermion.js";
import { toQubits } from "../../src/operators/mapping.js";
import { pauliSum } from "../../src/operators/pauli.js";
import { isSummedOverComponents } from "../../src/operators/spherical-tensors.js";
import { inputsOf } from "../../src/study/inputs.js";
import { buildProblem } from "../../src/study/problem.js";
import { sum } from "../../src/support/numbers.js";
import { applySum, distance, eigensystem, gaussianCurve, linesOf } from "../twins/dense.js";

const chain = (sites, more = {}) => ({ model: "heisenberg", sites, ...more });
const nucleus = (orbits, more = {}) => ({
  model: "surface-delta",
  orbits: orbits.map(([l, twiceJ, energy]) => ({ n: 0, l, twiceJ, energy })),
  core: [8, 8],
  strengths: [1, 1],
  protons: 0,
  neutrons: 2,
  ...more,
});
const operatorsOf = (study) =>
  writeOut(
    buildProblem(
      study,
      inputsOf({}, () => {}),
    ),
  );

const WIDTH = 1 / Math.sqrt(2 * Math.log(100));
const target = { window: [-10, 14], resolution: 1, error: 0.05 };
const evolution = { order: 2, ordering: "grouped", control: "controlled" };
const EXACT = { shots: "exact", evolution: { method: "exact" } };

/** Σ p(Eᵢ) |⟨f|O|i⟩|² at E_f − Eᵢ, with p normalised here. `within` picks the initial states. */
function linesFrom(hamiltonian, excitation, weightOf, { within = () => true, elastic = true } = {}) {
  const { terms, qubits } = toQubits(hamiltonian);
  const all = eigensystem(terms, qubits);
  const initial = all.filter(within);
  const energies = initial.map(({ energy }) => energy).filter((at, k, list) => k === 0 || at > list[k - 1] + 1e-9);
  const weights = initial.map(({ energy }) =>
    weightOf(
      energy - energies[0],
      energies.findLastIndex((at) => at < energy + 1e-9),
    ),
  );
  const total = sum(weights);
  return initial.flatMap(({ energy, vector }, k) =>
    linesOf(all, applySum(toQubits(excitation).terms, vector))
      .map(([final, weight]) => [final - energy, (weight * weights[k]) / total])
      .filter(([at, weight]) => weight > 1e-20 && (elastic || Math.abs(at) > 1e-9)),
  );
}

function responseOf(study, weightOf, options = {}) {
  const { hamiltonian, excitations } = operatorsOf(study);
  return linesFrom(hamiltonian, excitations[0].operator, weightOf, options);
}

const boltzmann = (temperature) => (excitation) => Math.exp(-excitation / temperature);
const errorOf = ({ spectrum }, lines) => distance(spectrum.value, spectrum.energy.map(gaussianCurve(lines, WIDTH)));
const strengthOf = (lines) => sum(lines.map(([, weight]) => weight));

test("the levels of a ring of four spins are those of S₁₃·S₂₄, and there are no more", () => {
  const { levels, warnings } = inspectStudy({ hamiltonian: chain(4, { periodic: true }) }, { levels: 9 });
  expect(levels.map(({ energy, degeneracy }) => [Math.round(1e9 * energy) / 1e9 + 0, degeneracy])).toEqual([
    [-8, 1],
    [-4, 3],
    [0, 7],
    [4, 5],
  ]);
  expect(warnings).toEqual([expect.stringMatching(/only 4/)]);
});

test("a matrix's padding is no level", () => {
  const files = { "h.csv": "1,1,0\n1,1,0\n0,0,7\n" };
  const study = { hamiltonian: { file: "h.csv" }, state: { temperature: 1e9 } };
  const { levels, initial } = inspectStudy(study, { files, levels: 4 });
  expect(levels.map(({ energy }) => energy)).toEqual([0, 2, 7].map((energy) => expect.closeTo(energy, 10)));
  expect(initial.states).toBe(3);
});

test("three neutrons in one j = 5/2 orbit have the J that the Pauli principle allows, seniority one lowest", () => {
  const { levels } = inspectStudy({ hamiltonian: nucleus([[2, 5, 0]], { neutrons: 3 }) }, { levels: 3 });
  expect(levels.map(({ J, parity, degeneracy }) => [J, parity, degeneracy])).toEqual(
    [2.5, 1.5, 4.5].map((J) => [J, 1, 1]),
  );
});

test("degenerate states of different J and parity are told apart", () => {
  // Two free neutrons in d5/2 and p1/2, at one energy.
  const orbits = [
    [2, 5, 1],
    [1, 1, 1],
  ];
  const [level] = inspectStudy({ hamiltonian: nucleus(orbits, { strengths: [0, 0] }) }, { levels: 1 }).levels;
  expect(level).toMatchObject({ energy: expect.closeTo(2, 10), degeneracy: 6, J: undefined, parity: undefined });
  expect(level.multiplets.map(({ J, parity, count }) => [J, parity, count])).toEqual([
    [0, 1, 2],
    [2, 1, 1],
    [2, -1, 1],
    [3, -1, 1],
    [4, 1, 1],
  ]);
});

test.each([
  [5, 0, true],
  [4, 1, true],
  [4, 3, false],
])("%i spins from level %i, elastic %s: the average over the level", (sites, level, elastic) => {
  const excitation = { terms: "1 [X0] + 1j [Y0] + 0.5 [Z1]", elastic };
  const study = { hamiltonian: chain(sites), state: { level }, excitation, target, evolution };
  const lines = responseOf(study, (_, index) => Number(index === level), { elastic });
  const result = runStudy(study);
  expect(result.strength).toBeCloseTo(strengthOf(lines), 9);
  expect(errorOf(result, lines)).toBeLessThan(result.spectrum.band);
  expect([result.budget.met, result.warnings]).toEqual([true, []]);
});

test.each([true, false])("a temperature, elastic %s, through circuits and shots", (elastic) => {
  const excitation = { terms: "1 [X0] + 1j [Y0]", elastic };
  const study = { hamiltonian: chain(4), state: { temperature: 3 }, excitation, target, evolution };
  const lines = responseOf(study, boltzmann(3), { elastic });
  const result = runStudy(study);
  expect(result.strength).toBeCloseTo(strengthOf(lines), 9);
  expect(errorOf(result, lines)).toBeLessThan(result.spectrum.band);
  expect([result.budget.met, planStudy(study).budget.met]).toEqual([true, true]);
});

test("the left-out tail is bounded in the curve, the bins and the integrals, also once stored", () => {
  const study = {
    hamiltonian: chain(5, { field: 0.3 }),
    state: { temperature: 1 },
    excitation: { terms: "1 [X1]" },
    target: { ...target, error: 0.1, bins: [-40, -5, 40], integrals: [{ weight: "E", range: [-30, 30] }] },
    // So fine that nothing but the tail is left of the error.
    plan: { timeStep: 0.04, moments: 700 },
    ...EXACT,
  };
  const lines = responseOf(study, boltzmann(1));
  const result = reconstruct(readResult(JSON.stringify(runStudy(study))), { points: 301 });
  const { spectrum, budget, leftOut, integrals, histogram } = result;
  expect(result.initial.states).toBeLessThan(32);
  expect(budget.total).toBeCloseTo(leftOut / (Math.sqrt(2 * Math.PI) * WIDTH), 9);
  expect(budget.total).toBeLessThan(0.01 * 0.1);
  const missed = Math.abs(integrals[0].value - sum(lines.map(([energy, weight]) => energy * weight)));
  for (const [error, bound] of [
    [errorOf(result, lines), spectrum.band],
    [missed, integrals[0].error],
  ])
    expect([error > 1e-6, error < bound]).toEqual([true, true]);
  expect(histogram.upper[0]).toBeGreaterThan(strengthOf(lines.filter(([energy]) => energy < -5)));
});

test("a split budget has room for the tail", () => {
  const budget = { period: 1e-3, truncation: 1e-3, evolution: 1e-3, shots: 1e-2 };
  const study = { hamiltonian: chain(4), state: { temperature: 0.5 }, excitation: { terms: "1 [X1]" }, evolution };
  const plan = planStudy({ ...study, target: { resolution: 1, scale: 2, budget } });
  expect([plan.leftOut > 0, plan.budget.met]).toEqual([true, true]);
});

test("strength that only excited states have is found, and zero temperature is the ground level", () => {
  const study = { hamiltonian: { terms: "1 [Z0] + 0.1 [Z1]" }, excitation: { terms: "0.5 [X0] + -0.5j [Y0]" } };
  const { strength } = inspectStudy({ ...study, state: { temperature: 0.06 } });
  expect(strength * (1 + Math.exp(2 / 0.06))).toBeCloseTo(1, 3);
  expect(() => inspectStudy({ ...study, state: { temperature: 0 } })).toThrow(/annihilates/);
  const cold = inspectStudy({ hamiltonian: chain(5), state: { temperature: 0 } });
  expect([cold.initial.states, cold.leftOut]).toEqual([2, 0]);
});

test.each([
  ["summed over components", { operator: "m1" }, true],
  ["of one component", { terms: "1 [7^ 6] + 0.3 [6^ 6]" }, false],
  ["of one component, inelastic", { terms: "1 [7^ 6] + 0.3 [6^ 6]", elastic: false }, false],
])("a thermal nucleus averages over every M, for an operator %s", (_, excitation, summed) => {
  const hamiltonian = nucleus([[1, 3, 0]]);
  const study = { hamiltonian, state: { temperature: 2 }, excitation, target: { ...target, error: 1e-6 }, ...EXACT };
  const problem = operatorsOf(study);
  const { operator } = problem.excitations[0];
  expect(isSummedOverComponents(toQubits(operator), toQubits(problem.angularMomentum.raising))).toBe(summed);
  // The neutrons' four modes alone, whose six states of two particles are 0⁺ and 2⁺.
  const neutrons = ({ terms }) =>
    fermionOperator(
      terms
        .filter(({ ladders }) => ladders.every(({ mode }) => mode >= 4))
        .map(({ ladders, coefficient }) => [ladders.map((each) => ({ ...each, mode: each.mode - 4 })), coefficient]),
      4,
    );
  const lines = linesFrom(neutrons(problem.hamiltonian), neutrons(operator), boltzmann(2), {
    within: ({ vector }) => sum([3, 5, 6, 9, 10, 12].map((k) => vector[2 * k] ** 2 + vector[2 * k + 1] ** 2)) > 0.5,
    elastic: excitation.elastic,
  });
  const result = runStudy(study);
  expect([result.initial.states, result.strength]).toEqual([6, expect.closeTo(strengthOf(lines), 9)]);
  expect(errorOf(result, lines)).toBeLessThan(result.spectrum.band);
});

test.each([{ operator: "e2" }, { operator: "gamow-teller", direction: "minus" }, { operator: "remove", orbit: 2 }])(
  "%j needs only one M of a multiplet",
  (excitation) => {
    const { angularMomentum, excitations } = operatorsOf({ hamiltonian: nucleus([[2, 5, 0]]), excitation });
    expect(isSummedOverComponents(toQubits(excitations[0].operator), toQubits(angularMomentum.raising))).toBe(true);
  },
);

test("noise acts on every source, and none leaves the noiseless curve", () => {
  const study = {
    hamiltonian: chain(2),
    state: { temperature: 4 },
    excitation: { terms: "1 [X0]" },
    target: { window: [-6, 6], resolution: 1, error: 0.1 },
  };
  const [ideal, noisy] = ["ideal", { twoQubit: { depolarizing: 0.01 } }].map((noise) => runStudy({ ...study, noise }));
  expect(errorOf(ideal, responseOf(study, boltzmann(4)))).toBeLessThan(ideal.spectrum.band);
  expect([ideal.noise.bias < 1e-10, noisy.noise.bias > 1e-3, noisy.noise.preparation]).toEqual([true, true, "ideal"]);
});

test("work that is shared between states does not mix them up", () => {
  const shared = new Map();
  for (const state of [{ temperature: 1 }, { temperature: 2 }, { level: 1 }, { level: 2 }]) {
    const study = { hamiltonian: chain(3), state, excitation: { terms: "1 [Z1]" }, target, ...EXACT };
    expect(runStudy(study, { shared }).moments).toEqual(runStudy(study).moments);
  }
});

test.each([
  [{ state: { temperature: -1 } }, /state.temperature: expected a temperature that is not negative, got -1/],
  [{ state: { level: 1.5 } }, /state.level: expected a whole number/],
  [{ state: { level: 2 } }, /state.level is 2, but .* the last is 1/],
  [{ hamiltonian: chain(13), state: { temperature: 9 } }, /state.temperature is 9, which needs more than the 512/],
  [{ hamiltonian: nucleus([[2, 5, 0]], { twiceM: 4 }), state: { temperature: 1 } }, /twiceM 4 misses/],
])("%j is refused", (study, message) => {
  expect(() => inspectStudy({ hamiltonian: chain(2), ...study })).toThrow(message);
});

test("programs get the same states and the same refusals", () => {
  const problem = { ...heisenberg({ sites: 3 }), excitation: pauliSum([["X0", 1]], 3) };
  expect(planMoments({ ...problem, state: { level: 2 } }).initial).toMatchObject({ level: 2, states: 4 });
  expect(() => planMoments({ ...problem, state: { temperature: -1 } })).toThrow(/not negative/);
  expect(() => inspectStudy({ hamiltonian: chain(2) }, { levels: 0 })).toThrow(/levels: expected a whole number/);
  const hot = { hamiltonian: chain(10), state: { temperature: 9 } };
  expect(() => inspectStudy(hot, { memoryBytes: 2 ** 20 })).toThrow(/state.temperature is 9.* fit in memory/);
});
