import { expect, test } from "vitest";
import { layBricks } from "../../src/circuits/preparation/brickwork.js";
import { planStudy, runStudy } from "../../src/core.js";
import { runCircuit } from "../../src/emulator/runtime/gate-level.js";
import { minimise } from "../../src/numerics/minimise.js";
import { hamiltonianOf } from "../twins/circuits.js";
import { overlap, rotate, unitVector } from "../twins/dense.js";
import { problemFrom } from "../twins/problem-from.js";
import { forSeeds, runs } from "../twins/random.js";

const MODELS = [
  { model: "heisenberg", sites: 6, jz: 0.6 },
  { model: "heisenberg", sites: 4, periodic: true },
  { model: "ising", sites: 4, field: 1.3 },
  { model: "hubbard", shape: [3], u: 4, up: 1, down: 1, periodic: true },
];

const studyOf = (hamiltonian, layers, more = {}) => ({
  version: 1,
  hamiltonian,
  excitation: { operator: "spin", axis: "z", q: "all", from: "center" },
  target: { window: [0, 12], resolution: 4, error: 0.05, points: 13 },
  evolution: { control: "two-point", order: 2, ordering: "layered" },
  preparation: { method: "brickwork", layers },
  shots: "exact",
  ...more,
});

const farthest = (a, b) =>
  Math.max(
    ...a.channels.flatMap(({ spectrum }, k) =>
      spectrum.value.map((value, j) => Math.abs(value - b.channels[k].spectrum.value[j]) / spectrum.band),
    ),
  );

const truthOf = (study) =>
  runStudy({
    ...study,
    target: { ...study.target, error: 1e-4 },
    preparation: undefined,
    evolution: { method: "exact" },
  });

test("minimise finds the bottom of Rosenbrock's valley", () => {
  const slope = ([x, y]) => ({
    value: (1 - x) ** 2 + 100 * (y - x * x) ** 2,
    gradient: Float64Array.of(2 * (x - 1) - 400 * x * (y - x * x), 200 * (y - x * x)),
  });
  const { point } = minimise(slope, Float64Array.of(-1.2, 1), 0.5, ({ length }) => length > 1000);
  for (const coordinate of point) expect(coordinate).toBeCloseTo(1, 5);
});

test("a brickwork's gates make the state of its generators", () =>
  forSeeds(runs(8, 60), ({ pick, int, real }) => {
    const { hamiltonian, constraints = [] } = problemFrom({ hamiltonian: pick(MODELS) });
    const system = hamiltonianOf(hamiltonian);
    const occupied = int(0, 2 ** system.qubits - 1);
    const gates = [];
    let expected = unitVector(system.qubits, occupied);
    for (const { generators, write } of layBricks(system, constraints, BigInt(occupied), int(0, 2))) {
      const angles = generators.map(() => real());
      gates.push(...write(angles));
      for (const [k, terms] of generators.entries())
        for (const term of terms) expected = rotate(term, angles[k], expected);
    }
    expect(Math.hypot(...overlap(expected, runCircuit({ qubits: system.qubits, gates })))).toBeCloseTo(1, 10);
  }));

test("pairs alone are the ground state of two spins, and have the singlets' overlap with four", () => {
  const fit = (sites) => planStudy(studyOf({ model: "heisenberg", sites }, 0)).preparation;
  expect(fit(2)).toMatchObject({ fidelity: expect.closeTo(1, 6), energy: expect.closeTo(-3, 5), twoQubit: 1 });
  expect(fit(4).fidelity).toBeCloseTo(0.5 + Math.sqrt(3) / 4, 5);
});

test("the band covers what an imperfect state does to every channel", () =>
  forSeeds(runs(4, 24), ({ pick, int }) => {
    const hamiltonian = pick(MODELS);
    const more = pick([{}, { noise: "ideal" }, { emulator: { method: "mps" } }, { evolution: { method: "exact" } }]);
    const result = runStudy(studyOf(hamiltonian, int(0, 1), more));
    expect(result.budget.preparationIs).toBe("measured");
    expect(result.preparation.energy).toBeGreaterThan(result.groundEnergy - 1e-6);
    expect(farthest(result, truthOf(studyOf(hamiltonian)))).toBeLessThan(1.01);
  }));

test("without layers it takes the fewest that meet the target, and too few are blamed", () => {
  const study = (layers) => studyOf(MODELS[0], layers);
  const chosen = runStudy(study(undefined));
  expect(chosen.budget.met).toBe(true);
  expect(runStudy(study(chosen.preparation.layers - 1)).budget.preparation).toBeGreaterThan(0.9 * 0.25 * 0.05);
  expect(runStudy(study(0)).warnings.join()).toMatch(/more preparation.layers/);
});

test("matrix product states find the fit of state vectors", () => {
  const [dense, chain] = ["state-vector", "mps"].map(
    (method) => planStudy(studyOf(MODELS[0], 1, { emulator: { method } })).preparation,
  );
  expect(chain.fidelity).toBeCloseTo(dense.fidelity, 3);
  expect(chain.energy).toBeCloseTo(dense.energy, 2);
});

test.each([
  [{ evolution: { control: "controlled" } }, /control: two-point or auto/],
  [{ state: { temperature: "infinite" } }, /fitted to the ground state/],
  [{ excitation: { operator: "spin", axis: "z", q: "all" } }, /an excitation with `from`/],
  [{ hamiltonian: { ...MODELS[3], mapping: "parity" } }, /mapping: jordan-wigner/],
])("a brickwork is refused by name with %j", (more, message) => {
  expect(() => planStudy(studyOf(MODELS[0], 1, more))).toThrow(message);
});
