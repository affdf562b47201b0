import { EigenvalueDecomposition, Matrix } from "ml-matrix";
import { expect, test } from "vitest";
import { planStudy, reconstruct, runStudy } from "../../src/core.js";
import { placeFermions } from "../../src/models/waves.js";
import { add, scale } from "../../src/operators/algebra.js";
import { toQubits } from "../../src/operators/mapping.js";
import { pauliSum } from "../../src/operators/pauli.js";
import { applySum, distance, gaussianCurve, overlap, unitVector } from "../twins/dense.js";
import { problemFrom } from "../twins/problem-from.js";
import { forSeeds, runs } from "../twins/random.js";

const range = (length) => [...Array(length).keys()];
const total = (values) => values.reduce((a, b) => a + b, 0);

/** For each site, the lines of ⟨Aⱼ(t)A_c⟩ from a dense real matrix. */
function linesBySite(study, operators, from) {
  const { hamiltonian, constraints = [] } = problemFrom({ hamiltonian: study.hamiltonian });
  const { qubits, terms } = toQubits(hamiltonian);
  const holds = (index) =>
    constraints.every(({ weights, value }) => total(weights.map((w, q) => w * ((index >> q) & 1))) === value);
  const basis = range(2 ** qubits).filter(holds);
  const columns = basis.map((index) => applySum(terms, unitVector(qubits, index)));
  const matrix = new Matrix(columns.map((column) => basis.map((index) => column[2 * index])));
  const { realEigenvalues: energies, eigenvectorMatrix } = new EigenvalueDecomposition(matrix, {
    assumeSymmetric: true,
  });
  const states = energies.map((_, k) => {
    const state = new Float64Array(2 * 2 ** qubits);
    for (const [row, index] of basis.entries()) state[2 * index] = eigenvectorMatrix.get(row, k);
    return state;
  });
  const initial = study.state ? range(states.length) : [0];
  const mean = (operator) =>
    total(initial.map((i) => overlap(states[i], applySum(operator.terms, states[i]))[0])) / initial.length;
  const shifted = operators.map((each) =>
    study.excitation.elastic === false ? add(each, pauliSum([["", -mean(each)]])) : each,
  );
  const elements = shifted.map(({ terms }) =>
    initial.flatMap((i) => {
      const excited = applySum(terms, states[i]);
      return states.map((state) => overlap(state, excited));
    }),
  );
  const gaps = initial.flatMap((i) => energies.map((energy) => energy - energies[i]));
  return elements.map((own) =>
    own.map(([re, im], k) => [gaps[k], (re * elements[from][k][0] + im * elements[from][k][1]) / initial.length]),
  );
}

function drawProblem({ pick, real, int }) {
  if (pick([true, false])) {
    const [sites, axis] = [int(3, 4), pick(["x", "y", "z"])];
    const hamiltonian = pick([
      {
        model: "heisenberg",
        sites,
        jz: 1 + real(),
        field: 0.3 + 0.2 * real(),
        periodic: sites === 4 && pick([true, false]),
      },
      { model: "ising", sites, field: 1 + 0.5 * real() },
    ]);
    const operators = range(sites).map((j) => pauliSum([[`${axis.toUpperCase()}${j}`, 0.5]]));
    return { hamiltonian, excitation: { operator: "spin", axis }, operators };
  }
  const sites = int(2, 3);
  const hamiltonian = { model: "hubbard", shape: [sites], u: 3 + real(), up: 1, down: 1 };
  const { modeOf } = placeFermions(problemFrom({ hamiltonian }).structure);
  const number = (species, j) =>
    pauliSum([
      ["", 0.5],
      [`Z${modeOf(species, j)}`, -0.5],
    ]);
  const [excitation, up, down] = pick([
    [{ operator: "density" }, 1, 1],
    [{ operator: "density", spin: "up" }, 1, 0],
    [{ operator: "spin", axis: "z" }, 0.5, -0.5],
  ]);
  const operators = range(sites).map((j) => add(scale(number(0, j), up), scale(number(1, j), down)));
  return { hamiltonian, excitation, operators };
}

test("every channel is within its band of the dense one, whatever the operator, state and control", () =>
  forSeeds(runs(5, 40), (random) => {
    const { hamiltonian, excitation, operators } = drawProblem(random);
    const { pick, int } = random;
    const [sites, hot] = [operators.length, pick([true, false])];
    const from = pick(["center", int(0, sites - 1)]);
    const controls = hot && sites === 3 && hamiltonian.model === "hubbard" ? [] : ["controlled", "pauli", "auto"];
    const evolution = pick([
      { method: "exact" },
      { control: "two-point" },
      { control: pick(["two-point", ...controls]), order: 2 },
    ]);
    const mapping = hamiltonian.model === "hubbard" && !hot ? pick(["jordan-wigner", "parity"]) : undefined;
    const study = {
      hamiltonian: { ...hamiltonian, mapping },
      state: hot ? { temperature: "infinite" } : undefined,
      excitation: { ...excitation, q: "all", from, elastic: pick([true, false]) },
      target: { window: [-3, 9], resolution: 3, tail: 0.01, error: 0.03, confidence: 0.999, points: 25 },
      evolution,
      shots: pick(["auto", "exact"]),
      reference: pick(["auto", "auto", false]),
    };
    const result = runStudy(study);
    const c = from === "center" ? sites >> 1 : from;
    const lines = linesBySite(study, operators, c);
    const label = JSON.stringify(study);
    const width = 3 / Math.sqrt(2 * Math.log(100));
    const channels = range(sites).map((k) =>
      lines.flatMap((own, j) =>
        own.map(([at, weight]) => [at, weight * Math.cos((2 * Math.PI * k * (j - c)) / sites)]),
      ),
    );
    const strongest = Math.max(...channels.map((own) => total(own.map(([, weight]) => weight))));
    expect(result.budget.met, label).toBe(true);
    for (const [k, { spectrum, strength, energySum }] of result.channels.entries()) {
      const exact = gaussianCurve(channels[k], width);
      expect(Math.max(...spectrum.energy.map((at, i) => Math.abs(spectrum.value[i] - exact(at)))), label).toBeLessThan(
        spectrum.band,
      );
      expect(spectrum.band, label).toBeLessThan((1.000001 * 0.03 * strongest) / 3);
      expect(strength, label).toBeCloseTo(total(channels[k].map(([, weight]) => weight)), 7);
      expect(energySum, label).toBeCloseTo(total(channels[k].map(([at, weight]) => at * weight)), 6);
    }
    const local = gaussianCurve(lines[c], width);
    const { energy, value, band } = result.spectrum;
    expect(Math.max(...energy.map((at, i) => Math.abs(value[i] - local(at)))), label).toBeLessThan(band);
    const exactly = evolution.method === "exact" && study.shots === "exact";
    for (const n of exactly ? range(result.plan.moments + 1) : [0])
      for (const [j, own] of lines.entries()) {
        const time = n * result.plan.timeStep;
        expect(result.twoPoint.re[n][j], label).toBeCloseTo(total(own.map(([at, w]) => w * Math.cos(at * time))), 7);
        expect(result.twoPoint.im[n][j], label).toBeCloseTo(total(own.map(([at, w]) => -w * Math.sin(at * time))), 7);
      }
    const again = reconstruct(JSON.parse(JSON.stringify(result)));
    expect(again.channels.map(({ spectrum }) => spectrum.band)).toEqual(
      result.channels.map(({ spectrum }) => spectrum.band),
    );
  }));

const chain = {
  hamiltonian: { model: "heisenberg", sites: 4 },
  excitation: { operator: "spin", axis: "z", q: "all", from: "center" },
  target: { window: [0, 9], resolution: 3, error: 0.05, points: 11 },
};

test("Hadamard tests at infinite temperature give the trace for any excitation", () => {
  const study = {
    ...chain,
    hamiltonian: { model: "heisenberg", sites: 3, field: 0.4 },
    state: { temperature: "infinite" },
  };
  const operator = pauliSum([
    ["X0 Z1", 1],
    ["Y2", 0.5],
  ]);
  const [lines] = linesBySite(study, [operator], 0);
  for (const control of ["controlled", "reversal", "reference", "pauli"]) {
    const { spectrum } = runStudy({
      ...study,
      excitation: { terms: "1 [X0 Z1] + 0.5 [Y2]" },
      target: { ...chain.target, tail: 0.01 },
      evolution: { control, order: 2 },
    });
    const exact = gaussianCurve(lines, 3 / Math.sqrt(2 * Math.log(100)));
    for (const [k, at] of spectrum.energy.entries())
      expect(Math.abs(spectrum.value[k] - exact(at))).toBeLessThan(spectrum.band);
  }
});

test("auto weighs two-point circuits against Hadamard tests, and takes the cheapest", () => {
  const { choices, evolution, resources, plan } = planStudy({ ...chain, evolution: { order: 2 } });
  const costs = choices.filter(({ cost, rough }) => cost && !rough);
  expect(new Set(choices.map(({ control }) => control)).size).toBe(5);
  expect(costs.find(({ chosen }) => chosen)).toMatchObject({
    control: evolution.control,
    cost: Math.min(...costs.map(({ cost }) => cost)),
  });
  expect(resources.circuits > 2 * plan.moments).toBe(evolution.control !== "two-point");
});

test("the band takes a shot of all sites as one draw of their whole range", () => {
  const { channels, plan } = runStudy({ ...chain, evolution: { control: "two-point", steps: 2 }, shots: 40_000 });
  expect(plan.shots).toBeCloseTo(40_000, -2);
  // Each channel's moments are divided by that range, so each has the circuits' own shots, and not L times as many.
  for (const { uncertainty } of channels) expect(2 * total(uncertainty.shots)).toBeCloseTo(plan.shots, 6);
  expect(channels.map(({ norm }) => Number(norm.toFixed(9)))).toEqual([1, 0.5, 1, 0.5]);
});

test("at infinite temperature the shots grow with the sites, and not with their square", () => {
  const [short, long] = [10, 40].map((sites) => {
    const study = { ...chain, hamiltonian: { model: "heisenberg", sites }, state: { temperature: "infinite" } };
    const { plan } = planStudy({ ...study, plan: { timeStep: 0.1, moments: 40 }, evolution: { steps: 200 } });
    return plan.shots / total(plan.shotsPerCircuit);
  });
  expect(short).toBeCloseTo(20, 1);
  expect(long).toBeCloseTo(80, 1);
});

test("a Lorentzian's long tails are allowed for in every channel", () => {
  const target = { ...chain.target, kernel: "lorentzian", resolution: 2 };
  const { channels, budget } = runStudy({ ...chain, target, evolution: { method: "exact" }, shots: "exact" });
  const lines = linesBySite(
    chain,
    range(4).map((j) => pauliSum([[`Z${j}`, 0.5]])),
    2,
  );
  const { energy, value, band } = channels[2].spectrum;
  const exact = (at) =>
    total(
      lines.flatMap((own, j) =>
        own.map(([line, weight]) => ((-1) ** j * weight * 2) / Math.PI / ((at - line) ** 2 + 4)),
      ),
    );
  expect(budget.met).toBe(true);
  expect(distance(value, energy.map(exact))).toBeLessThan(band);
});

const HEISENBERG = [{ term: "S_i.S_j", neighbours: 1, strength: 1 }];
test.each(
  [
    [
      { lattice: "honeycomb", shape: [2, 1], site: "spin-1/2", couplings: HEISENBERG },
      { operator: "spin", axis: "x" },
      // The centre is the first site of the second cell, and a cell's second site lies a third further along each axis.
      [-1, -2 / 3, 0, 1 / 3].map((along) => Math.cos(Math.PI * along)),
    ],
    [
      {
        lattice: "square",
        shape: [2, 2],
        site: "fermion",
        particles: 1,
        couplings: [{ term: "cdag_i c_j + h.c.", neighbours: 1, strength: -1 }],
      },
      { operator: "density" },
      [-1, 1, -1, 1],
    ],
    [{ lattice: "chain", shape: [2], site: "spin-1", couplings: HEISENBERG }, { operator: "spin", axis: "z" }, [-1, 1]],
  ].slice(0, runs(1, 3)),
)("both kinds of circuit give the same curves on the lattice %j", (lattice, excitation, factors) => {
  const [bySite, byTests] = ["two-point", "controlled"].map((control) =>
    runStudy({
      ...chain,
      hamiltonian: { model: "lattice", ...lattice },
      excitation: { ...excitation, q: "all", from: "center" },
      evolution: { control, order: 2 },
      shots: "exact",
      target: { ...chain.target, error: 0.002 },
    }),
  );
  for (const [k, { spectrum }] of bySite.channels.entries())
    expect(distance(spectrum.value, byTests.channels[k].spectrum.value)).toBeLessThan(2 * spectrum.band);
  expect(bySite.channels[1].strength).toBeCloseTo(
    total(factors.map((factor, j) => factor * byTests.twoPoint.re[0][j])),
    8,
  );
});

const twoPoint = { evolution: { control: "two-point" } };
const excited = (more) => ({ excitation: { ...chain.excitation, ...more } });
test.each([
  [excited({ from: 4 }), /4 sites/],
  [excited({ q: [1] }), /q: all/],
  [excited({ axis: "plus" }), /x, y or z/],
  [{ excitation: { each: [chain.excitation] } }, /whole excitation/],
  [{ state: { occupied: [0] } }, /stationary/],
  [{ ...twoPoint, ...excited({ from: undefined }) }, /needs an excitation with `from`/],
  [{ ...twoPoint, state: { level: 1 } }, /`ground` or from `temperature: infinite`/],
  [
    { ...twoPoint, ...excited({ axis: "x" }), hamiltonian: { model: "hubbard", shape: [2], up: 1, down: 1 } },
    /one basis/,
  ],
  [{ ...twoPoint, noise: "ideal", mitigation: ["echo-verification"] }, /echo-verification/],
  [{ evolution: { control: "pauli" }, noise: "ideal", mitigation: ["post-selection"] }, /every qubit/],
  [{ state: { temperature: "infinite" }, noise: "ideal", mitigation: ["post-selection"] }, /conserved charge/],
])("%j is refused by name", (changes, message) => {
  expect(() => planStudy({ ...chain, ...changes })).toThrow(message);
});
