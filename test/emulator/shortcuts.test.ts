import { expect, test } from "vitest";
import { inspectStudy, runStudy } from "../../src/api/entry.js";
import { groupTerms } from "../../src/circuits/formula.js";
import { layersOf } from "../../src/circuits/layers.js";
import { buildSpace } from "../../src/emulator/basis/space.js";
import { fromDense } from "../../src/emulator/basis/states.js";
import { compile } from "../../src/emulator/compiler/compile.js";
import { ProgramBuilder } from "../../src/emulator/compiler/program.js";
import { Engine } from "../../src/emulator/runtime/engine.js";
import { encloseSpectrum, randomRun } from "../../src/emulator/solvers/enclosure.js";
import { recurrenceOf } from "../../src/emulator/solvers/lanczos.js";
import { resolutionWatch } from "../../src/emulator/solvers/resolution.js";
import { workerThreads } from "../../src/node/threads.js";
import { gaussRule, stepsToResolve } from "../../src/numerics/tridiagonal.js";
import { toHamiltonian } from "../../src/operators/hermitian.js";
import { pauliSum } from "../../src/operators/pauli.js";
import { withEnvironment } from "../../src/pipeline/environment.js";
import { mapToQubits } from "../../src/pipeline/problem/qubit-problem.js";
import { resolveStudy } from "../../src/study/resolve.js";
import { findCharges } from "../../src/symmetry/charges.js";
import { sectorsWithin } from "../../src/symmetry/sectors.js";
import { distance } from "../twins/dense.js";
import { generator } from "../twins/random.js";

const nucleus = (protons, neutrons, orbits = [5, 1]) => ({
  model: "surface-delta",
  orbits: orbits.map((twiceJ, k) => ({ n: twiceJ === 1 ? 1 : 0, l: twiceJ === 1 ? 0 : 2, twiceJ, energy: 1.3 * k })),
  core: [8, 8],
  strengths: [1, 0.7],
  protons,
  neutrons,
});

/** The Hamiltonian with its largest sector. */
function problemOf(hamiltonian) {
  const problem = withEnvironment({}, (env) => mapToQubits(resolveStudy({ hamiltonian }, env).problem, env.warn));
  const { qubits, groups, constraints } = problem;
  const { charges, sectors } = sectorsWithin(qubits, constraints, findCharges(groups, qubits));
  return { ...problem, space: buildSpace({ qubits, charges, totals: [sectors[0].totals] }) };
}

/** What `work` leaves in the second of two vectors, which both start random. */
const after = (engine, work) =>
  engine.machine.borrow(2, (x, y) => {
    for (const vector of [x, y]) engine.randomize(vector, generator(vector === x ? 1 : 2).uniform);
    work(x, y);
    return engine.machine.view(y).slice();
  });

test("a nucleus is cut between protons and neutrons, and each layout gives one product on any threads", () => {
  const { groups, space } = problemOf(nucleus(2, 4, [5, 1, 3]));
  expect(space.cut).toBe(12);
  const plain = new Engine(groups, space, {}, "factorized");
  const expected = after(plain, (x, y) => plain.accumulate(y, x));
  for (const layout of ["merged", "flat"]) {
    let started = 0;
    const pool = workerThreads(2);
    const threads = { count: 2, start: (...args) => void [started++, pool.start(...args)] };
    const [alone, shared] = [{}, { threads }].map((host) => {
      const engine = new Engine(groups, space, host, layout);
      expect(
        distance(
          after(engine, (x, y) => engine.accumulate(y, x)),
          expected,
        ),
      ).toBeLessThan(1e-11);
      const sum = after(engine, (x, y) => {
        for (let k = 0; k < 200; k++) engine.accumulate(y, x);
      });
      engine.machine.close();
      return sum;
    });
    expect([started, distance(shared, alone)]).toEqual([1, 0]);
  }
  const merged = new Engine(groups, space, {}, "merged");
  const [real, complex] = [true, false].map((isReal) => after(merged, (x, y) => merged.accumulate(y, x, isReal)));
  expect(distance(real, complex)).toBe(0);
});

test("a dense Hamiltonian's sweep is shared in a few phases, with one result on any threads", () => {
  const { groups, space } = problemOf(nucleus(2, 4, [5, 1, 3]));
  const { stages } = compile(groups, space, new ProgramBuilder(2, 0));
  expect(stages.length).toBeLessThan(12);
  expect(stages.some(({ chunks }) => chunks === 6)).toBe(true);
  const pool = workerThreads(2);
  // Only one helper starts, and the shares of the others are taken over.
  let started = 0;
  const start = (module, memory, index) => index === 1 && void [started++, pool.start(module, memory, index)];
  const engines = [1, 2, 5].map((count) => new Engine(groups, space, { threads: { count, start } }, "factorized"));
  const [alone, ...shared] = engines.map((engine) => after(engine, (_, y) => engine.evolve(y, 0.9, 12, 4)));
  expect(shared.map((each) => distance(each, alone))).toEqual([0, 0]);
  expect(started).toBe(2);
  const flat = new Engine(groups, space, {}, "flat");
  expect(
    distance(
      alone,
      after(flat, (_, y) => flat.evolve(y, 0.9, 12, 4)),
    ),
  ).toBeLessThan(1e-11);
  for (const engine of engines) engine.machine.close();
});

test("a reference ends early on a spectrum with gaps, and still gives the exact moments", () => {
  // Free spins in fields on two scales: narrow bands, far apart.
  const fields = Array.from({ length: 12 }, (_, q) => (q < 2 ? 20 + q : 0.1 * Math.sqrt(q)));
  const groups = groupTerms(toHamiltonian(pauliSum(fields.map((field, q) => [`X${q}`, field]))).terms, "grouped");
  const { space, amplitudes } = fromDense(12, new Float64Array(2 * 2 ** 12).fill(1, 0, 1), {});
  const [reach, time] = [fields.reduce((a, b) => a + b), 40];
  const most = stepsToResolve(reach, time);
  const engine = new Engine(groups, space);
  const run = () => recurrenceOf(engine, amplitudes, most, { enough: resolutionWatch([-reach, reach], time) });
  const matrix = run();
  expect(matrix.alpha.length).toBeLessThan(0.8 * most);
  const { energy, weight } = gaussRule(matrix);
  for (let t = 0; t <= time; t += 0.5) {
    const found = energy.reduce((sum, at, k) => sum + weight[k] * Math.cos(at * t), 0);
    expect(Math.abs(found - fields.reduce((all, field) => all * Math.cos(field * t), 1))).toBeLessThan(1e-11);
  }
  recurrenceOf(engine, amplitudes, most);
  expect(run()).toEqual(matrix);
});

test.each([
  { model: "heisenberg", sites: 10 },
  { model: "hubbard", shape: [3, 3], periodic: true, up: 2, down: 1 },
])("the innermost layer of $model may act once in a round", (hamiltonian) => {
  const { space, ...problem } = problemOf(hamiltonian);
  const layers = layersOf(problem.hamiltonian, "layered");
  const engine = new Engine(layers.flat(), space);
  for (const order of [1, 2, 4]) {
    const [twice, once] = [0, layers.at(-1).length].map((innermost) =>
      after(engine, (_, y) => engine.evolve(y, 0.9, 2, order, innermost)),
    );
    // Rounding tells the two paths apart.
    expect(distance(once, twice)).toSatisfy((apart) => apart < 1e-12 && apart > 0 === order > 1);
  }
});

test("a Lanczos run that continues or shortens another has the bits of a new one", () => {
  const g = generator(3);
  const groups = groupTerms(toHamiltonian(g.paulis(11, 30)).terms, "grouped");
  const { space, amplitudes } = fromDense(11, g.state(11), {});
  const [used, fresh] = [new Engine(groups, space), () => new Engine(groups, space)];
  for (const steps of [5, 15, 40, 12])
    expect(recurrenceOf(used, amplitudes, steps)).toEqual(recurrenceOf(fresh(), amplitudes, steps));
  const range = encloseSpectrum(fresh());
  for (const steps of [20, 130]) {
    randomRun(used, ({ alpha }) => alpha.length >= steps);
    expect(encloseSpectrum(used)).toEqual(range);
  }
});

test.each([
  [{ operator: "e2" }, 5],
  [{ operator: "m1" }, 3],
  [{ operator: "gamow-teller", direction: "minus" }, 3],
  [{ operator: "remove", orbit: "n0d5/2" }, 6],
])("from J = 0, one component of %o has the response of all", (excitation, components) => {
  const study = { hamiltonian: nucleus(2, 2), excitation, plan: { timeStep: 0.1, moments: 12 }, shots: "exact" };
  const [one, all] = ["auto", 1].map((steps) => runStudy({ ...study, evolution: { method: "exact", steps } }));
  expect([one.groundJ, one.dimension * components < all.dimension]).toEqual([0, true]);
  expect(one.strength / all.strength).toBeCloseTo(1, 10);
  for (const part of ["re", "im"]) expect(distance(one.moments[part], all.moments[part])).toBeLessThan(1e-9);
});

test("from any other J, or for an operator that is no whole tensor, the source keeps all its components", () => {
  for (const study of [
    { hamiltonian: nucleus(1, 2), excitation: { operator: "e2" } },
    { hamiltonian: nucleus(2, 2), excitation: { terms: "1 [1^ 0] + 2 [2^ 0]" } },
  ]) {
    const [free, pinned] = ["auto", 1].map((steps) => inspectStudy({ ...study, evolution: { steps } }));
    expect([free.dimension, free.strength]).toEqual([pinned.dimension, pinned.strength]);
  }
});
