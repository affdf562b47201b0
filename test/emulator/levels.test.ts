import { expect, test } from "vitest";
import { groupTerms } from "../../src/circuits/formula.js";
import { buildSpace } from "../../src/emulator/basis/space.js";
import { toDense } from "../../src/emulator/basis/states.js";
import { EnginePool } from "../../src/emulator/runtime/engine-pool.js";
import { findLevels } from "../../src/emulator/solvers/levels.js";
import { toHamiltonian } from "../../src/operators/hermitian.js";
import { pauliSum } from "../../src/operators/pauli.js";
import { withEnvironment } from "../../src/pipeline/environment.js";
import { findCharges } from "../../src/symmetry/charges.js";
import { addScaled, applySum, overlap } from "../twins/dense.js";
import { forSeeds, runs } from "../twins/random.js";

function levelsOf(operator, wanted) {
  const groups = groupTerms(toHamiltonian(operator, () => {}).terms, "grouped");
  const { qubits } = operator;
  const system = { groups, qubits, constraints: [], charges: findCharges(groups, qubits) };
  return withEnvironment({}, (env) => {
    const pool = env.open(EnginePool);
    return findLevels(system, wanted, { ...env, engine: (compiled, space) => pool.engine(compiled, space) });
  });
}

/** Of independent modes that each add ±their energy. */
const freeSpectrum = (modes) =>
  modes.reduce((all, mode) => all.flatMap((sum) => [sum - mode, sum + mode]), [0]).sort((a, b) => a - b);

/** Spins in fields of these strengths that point nowhere special: complex, and with no symmetry to find. */
const tilted = (fields) =>
  pauliSum(
    fields.flatMap((field, q) => [
      [`X${q}`, (2 / 7) * field],
      [`Y${q}`, (3 / 7) * field],
      [`Z${q}`, (6 / 7) * field],
    ]),
  );

function expectLowest(levels, exact, precision) {
  const found = levels.flat().map(({ energy }) => energy);
  expect(Math.max(...found.map((energy, k) => Math.abs(energy - exact[k])))).toBeLessThan(precision);
  // The last level is whole.
  if (found.length < exact.length) expect(exact[found.length] - found.at(-1)).toBeGreaterThan(precision);
}

test("every copy of a degenerate level is found, as orthonormal eigenstates", () => {
  const operator = tilted(Array(9).fill(1));
  const levels = levelsOf(operator, { count: 2 });
  expect(levels.map((level) => level.length)).toEqual([1, 9]);
  const states = levels.flat().map(({ sectors, amplitudes }) => toDense({ space: buildSpace(sectors), amplitudes }));
  states.forEach((state, a) => {
    const rest = addScaled(applySum(operator.terms, state), state, a === 0 ? 9 : 7);
    expect(Math.sqrt(overlap(rest, rest)[0])).toBeLessThan(1e-9);
    for (const [b, other] of states.entries()) expect(Math.hypot(...overlap(state, other))).toBeCloseTo(+(a === b), 12);
  });
});

test.each([
  ["levels 1e-8 apart", [1, 1 + 1e-8, 1 + 3e-8, 1 + 1e-6, 2, 2, 3, 3, 3, 3, 3]],
  ["three energy scales", [1e-3, 1.7e-3, 1, 1, 1.3, 2.1, 1e3, 1e3, 1.1e3, 1.7e3, 2e3]],
  ["a small sector of many scales", [1e-4, 1.3e-3, 1.1e-2, 0.17, 1.9, 23, 290]],
])("%s", (_, fields) => {
  const levels = levelsOf(tilted(fields), { count: 7 });
  expect(levels).toHaveLength(7);
  expectLowest(levels, freeSpectrum(fields), 1e-11 * Math.max(...fields));
});

test("the XX chain has the levels of free fermions, across its sectors, by count and up to an energy", () => {
  const chain = (sites) => ({
    operator: pauliSum(
      Array.from({ length: sites - 1 }, (_, q) => ["X", "Y"].map((axis) => [`${axis}${q} ${axis}${q + 1}`, 1])).flat(),
    ),
    exact: freeSpectrum(Array.from({ length: sites }, (_, k) => 2 * Math.cos((Math.PI * (k + 1)) / (sites + 1)))),
  });
  const [large, small] = [chain(runs(12, 17)), chain(9)];
  expectLowest(levelsOf(large.operator, { count: 6 }), large.exact, 1e-10);
  for (const upTo of [-7.1, 0.1, 100]) {
    const levels = levelsOf(small.operator, { upTo });
    expect(levels.flat()).toHaveLength(small.exact.filter((energy) => energy <= upTo).length);
    expectLowest(levels, small.exact, 1e-10);
  }
});

test("random fields with repeats, near repeats and several scales", () =>
  forSeeds(runs(8, 200), ({ int, pick, list, real }) => {
    const pool = list(4, () => (1.5 + real()) * pick([1, 1, 30, 0.03]));
    const fields = list(int(2, runs(9, 11)), () => pick(pool) * (1 + pick([0, 0, 1e-3 * (2 + real())])));
    const levels = levelsOf(tilted(fields), { count: int(1, 6) });
    expectLowest(levels, freeSpectrum(fields), 1e-10 * Math.max(...fields));
  }));
