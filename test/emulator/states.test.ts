import { expect, test } from "vitest";
import { inspectStudy, runStudy } from "../../src/api/entry.js";
import { groupTerms } from "../../src/circuits/formula.js";
import { applyOperator, fromDense, restrict, toDense } from "../../src/emulator/basis/states.js";
import { withEngine } from "../../src/emulator/runtime/engine.js";
import { encloseSpectrum } from "../../src/emulator/solvers/enclosure.js";
import { findGround } from "../../src/emulator/solvers/ground.js";
import { recurrenceOf } from "../../src/emulator/solvers/lanczos.js";
import { heisenberg, ising } from "../../src/models/spins.js";
import { workerThreads } from "../../src/node/threads.js";
import { sampleMoments } from "../../src/noise/sampling.js";
import { gaussRule, stepsToResolve } from "../../src/numerics/tridiagonal.js";
import { scale } from "../../src/operators/algebra.js";
import { toHamiltonian } from "../../src/operators/hermitian.js";
import { toQubits } from "../../src/operators/mapping.js";
import { findCharges } from "../../src/symmetry/charges.js";
import { addScaled, applySum, distance, eigensystem, linesOf } from "../twins/dense.js";
import { forSeeds, runs } from "../twins/random.js";

function prepared(sum) {
  const { terms, qubits } = toHamiltonian(toQubits(sum));
  const groups = groupTerms(terms, "grouped");
  return { terms, qubits, groups, charges: findCharges(groups, qubits) };
}
const groundOf = ({ groups, qubits, charges }, constraints = []) =>
  findGround(groups, qubits, { constraints, charges });

test("the ground state is the lowest of all sectors, and degeneracy is noticed", () => {
  const seen = new Set();
  forSeeds(runs(30, 80), (g) => {
    const problem = prepared(
      g.pick([() => g.paulis(4, g.int(1, 12)), () => g.fermions(5, 12), () => g.fermions(4, 20, true)])(),
    );
    const levels = eigensystem(problem.terms, problem.qubits).map(({ energy }) => energy);
    const { energy, state, degenerate } = groundOf(problem);
    const dense = toDense(state);
    expect(energy).toBeCloseTo(levels[0], 10);
    expect(
      distance(
        applySum(problem.terms, dense),
        dense.map((part) => energy * part),
      ),
    ).toBeLessThan(1e-9);
    expect(degenerate).toBe(levels[2] - levels[0] < 1e-9);
    seen.add(degenerate);
  });
  expect(seen.size).toBe(2);
});

test("chains that are too large for dense algebra have their free-fermion energies", () => {
  const modes = (count) => Array.from({ length: count }, (_, k) => k + 1);
  const xx = modes(16).reduce((sum, k) => sum + Math.min(0, 4 * Math.cos((Math.PI * k) / 17)), 0);
  expect(groundOf(prepared(heisenberg({ sites: 16, jz: 0 }).hamiltonian)).energy).toBeCloseTo(xx, 9);
  expect(groundOf(prepared(ising({ sites: 14 }).hamiltonian)).energy).toBeCloseTo(1 - 1 / Math.sin(Math.PI / 58), 9);
});

test("a conserved sum of Z with unequal weights is found and used", () => {
  // One particle in mode 0 turns into two in modes 1 and 2.
  const terms = "1 [0 1^ 2^] + 1 [2 1 0^] + 1 [1^ 2] + 1 [2^ 1] + 1 [2^ 3] + 1 [3^ 2]";
  expect(inspectStudy({ hamiltonian: { terms }, state: { occupied: [0] } }).dimension).toBe(4);
});

test("constraints that are broken or empty are refused", () => {
  const particles = (value) => [{ name: "particles", value, weights: [1, 1, 1, 1] }];
  expect(() => groundOf(prepared(ising({ sites: 4 }).hamiltonian), particles(2))).toThrow(
    /does not conserve particles/,
  );
  expect(() => groundOf(prepared(heisenberg({ sites: 4 }).hamiltonian), particles(5))).toThrow(
    /no state has particles = 5/,
  );
});

test("any operator takes a state to the right sectors", () => {
  forSeeds(runs(20, 40), (g) => {
    const qubits = g.int(3, 10);
    const problem = prepared(g.fermions(qubits, 3 * qubits));
    const { state } = groundOf(problem);
    const operator = scale(g.paulis(qubits, 4), { re: g.real(), im: g.real() });
    const image = restrict(applyOperator(operator, state, {}), problem.charges, {});
    expect(distance(toDense(image), applySum(operator.terms, toDense(state)))).toBeLessThan(1e-12);
  });
});

test("the estimated range encloses the spectrum, and the Lanczos lines give the exact moments", () => {
  forSeeds(12, (g) => {
    const { terms, groups } = prepared(g.paulis(6, 20));
    const dense = g.state(6);
    const { space, amplitudes } = fromDense(6, dense, {});
    const exact = linesOf(eigensystem(terms, 6), dense);
    const time = g.pick([2, 40]);
    withEngine(groups, space, {}, (engine) => {
      const [from, to] = encloseSpectrum(engine);
      expect(from <= exact[0][0] && to >= exact.at(-1)[0]).toBe(true);
      expect(to - from).toBeLessThan(1.001 * (exact.at(-1)[0] - exact[0][0]));
      const { energy, weight } = gaussRule(recurrenceOf(engine, amplitudes, stepsToResolve((to - from) / 2, time)));
      const moment = (lines) =>
        lines.reduce((sum, [at, w]) => addScaled(sum, [w, 0], Math.cos(at * time), -Math.sin(at * time)), [0, 0]);
      expect(distance(moment(energy.map((at, k) => [at, weight[k]])), moment(exact))).toBeLessThan(1e-11);
    });
  });
});

test("threads leave every bit of a result as it is", () => {
  for (const hamiltonian of [
    { model: "heisenberg", sites: runs(16, 18), particles: runs(8, undefined) },
    { model: "ising", sites: runs(14, 15) },
  ]) {
    const study = {
      hamiltonian,
      // Most of the time would go into the gates that prepare a ground state.
      state: hamiltonian.model === "ising" ? runs({ occupied: [] }, "ground") : "ground",
      excitation: { terms: "1 [X3]" },
      plan: { timeStep: 0.1, moments: 20 },
      evolution: runs({ order: 2, steps: 6, ordering: "grouped" }, { steps: 10 }),
      target: runs({ resolution: 4 }, undefined),
    };
    let started = 0;
    const pool = workerThreads(2);
    const threads = { count: 2, start: (...args) => void [started++, pool.start(...args)] };
    expect(runStudy(study, { threads })).toEqual(runStudy(study));
    expect(started).toBeGreaterThan(0);
  }
});

test("shots are binomial, for a handful and for a trillion", () => {
  const count = 4000;
  const moments = { re: new Array(count + 1).fill(0.3), im: new Array(count + 1).fill(-1) };
  for (const shots of [3, 1000, 1e12]) {
    const { re, im } = sampleMoments(
      moments,
      moments.re.map((_, n) => n && shots),
      5,
    );
    const scores = re.slice(1).map((value) => (value - 0.3) / Math.sqrt(0.91 / shots));
    expect(Math.abs(scores.reduce((sum, z) => sum + z)) / Math.sqrt(count)).toBeLessThan(4);
    expect(scores.reduce((sum, z) => sum + z * z, 0) / count).toBeCloseTo(1, 1);
    expect(new Set(im)).toEqual(new Set([-1]));
  }
});

test("a problem too large for memory is refused with its size, and a dilute one on as many qubits is not", () => {
  expect(() =>
    inspectStudy({ hamiltonian: { model: "ising", sites: 40 }, emulator: { method: "state-vector" } }),
  ).toThrow(/needs 48 TiB of memory/);
  expect(() => inspectStudy({ hamiltonian: { model: "heisenberg", sites: 2000 } })).toThrow(/memory/);
  expect(inspectStudy({ hamiltonian: { model: "heisenberg", sites: 100, particles: 2 } }).dimension).toBe(4950);
});
