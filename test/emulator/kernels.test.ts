import { expect, test } from "vitest";
import { groupTerms } from "../../src/circuits/formula.js";
import { buildSpace } from "../../src/emulator/basis/space.js";
import { toDense } from "../../src/emulator/basis/states.js";
import { separableOf } from "../../src/emulator/compiler/product.js";
import { Engine, withEngine } from "../../src/emulator/runtime/engine.js";
import { trotterMoments } from "../../src/emulator/solvers/propagate.js";
import { toHamiltonian } from "../../src/operators/hermitian.js";
import { toQubits } from "../../src/operators/mapping.js";
import { commute, pauliSum } from "../../src/operators/pauli.js";
import { findCharges } from "../../src/symmetry/charges.js";
import { sectorsWithin } from "../../src/symmetry/sectors.js";
import { applySum, distance, normalized, overlap, trotterStep } from "../twins/dense.js";
import { forSeeds, runs } from "../twins/random.js";

const families = {
  "random Pauli strings": (g, n) => g.paulis(n, 12),
  "real fermions": (g, n) => toQubits(g.fermions(n, 10)),
  "complex fermions": (g, n) => toQubits(g.fermions(n, 10, true)),
  "spin chains": (g, n) =>
    pauliSum(
      g
        .list(n, (q) => [g.real(), (p) => `${p}${q} ${p}${(q + 1) % n}`])
        .flatMap(([j, bond]) => [
          [bond("X"), j],
          [bond("Y"), j],
          [bond("Z"), g.real()],
        ]),
      n,
    ),
  "a diagonal and commuting strings": (g, n) => {
    const axes = g.list(n, () => g.pick(["X", "X", "X", "Y"]));
    const pair = (letter) => {
      const q = g.int(0, n - 2);
      return [`${letter(q)}${q} ${letter(q + 1)}${q + 1}`, 2 * g.real()];
    };
    return pauliSum([...g.list(n, () => pair(() => "Z")), ...g.list(n, () => pair((q) => axes[q]))], n);
  },
  "transverse fields": (g, n) => {
    const axes = g.pick(["X", "Y", "XXXY"]);
    return pauliSum(
      [
        ...g.list(n - 1, (q) => [`Z${q} Z${q + 1}`, g.real()]),
        ...g.list(n, (q) => [`${g.pick(axes)}${q}`, 4 * g.real()]),
      ],
      n,
    );
  },
};

/** A random union of sectors, cut anywhere, with a random state in it. */
function randomProblem(g, family, real = false) {
  const qubits = g.int(2, 8);
  const groups = groupTerms(toHamiltonian(family(g, qubits)).terms, g.pick(["grouped", "grouped", "given"]));
  const { charges, sectors } = sectorsWithin(qubits, [], findCharges(groups, qubits));
  const totals = sectors.filter((_, k) => k === 0 || g.uniform() < 0.3).map((sector) => sector.totals);
  const space = buildSpace({ qubits, charges, totals }, { cut: g.int(0, qubits) });
  const amplitudes = new Float64Array(2 * space.length);
  for (const { rows, columns } of space.blocks)
    for (const { offset } of rows)
      amplitudes.set(
        g.list(2 * columns, (k) => (real && k % 2 ? 0 : g.real())),
        2 * offset,
      );
  return { groups, space, amplitudes: normalized(amplitudes), terms: groups.flatMap((group) => group.terms) };
}

test.each(Object.entries(families))("the kernels equal the plain twin on %s", (_, family) => {
  forSeeds(runs(25, 60), (g) => {
    const { groups, space, amplitudes, terms } = randomProblem(g, family);
    const dense = toDense({ space, amplitudes });
    const order = g.pick([1, 2, 2, 4]);
    withEngine(groups, space, {}, (engine) =>
      engine.machine.borrow(2, (state, product) => {
        const read = (vector) => toDense({ space, amplitudes: engine.machine.view(vector) });
        engine.machine.view(state).set(amplitudes);
        engine.accumulate(product, state);
        expect(distance(read(product), applySum(terms, dense))).toBeLessThan(1e-12);
        engine.evolve(state, 0.8, 2, order);
        const expected = trotterStep(terms, order, 0.4, trotterStep(terms, order, 0.4, dense));
        expect(distance(read(state), expected)).toBeLessThan(1e-12);
      }),
    );
  });
});

test.each(["merged", "flat"])("the %s layout equals the plain twin", (layout) => {
  let merged = 0;
  forSeeds(runs(80, 600), (g) => {
    const { groups, space, amplitudes, terms } = randomProblem(g, g.pick(Object.values(families)));
    if (2 * separableOf(groups, space).length > groups.length) merged++;
    const dense = toDense({ space, amplitudes });
    const engine = new Engine(groups, space, {}, layout);
    engine.machine.borrow(2, (state, product) => {
      const read = (vector) => toDense({ space, amplitudes: engine.machine.view(vector) });
      engine.machine.view(state).set(amplitudes);
      engine.accumulate(product, state);
      expect(distance(read(product), applySum(terms, dense))).toBeLessThan(1e-12);
      engine.evolve(state, 0.4, 1, 2);
      expect(distance(read(state), trotterStep(terms, 2, 0.4, dense))).toBeLessThan(1e-12);
    });
  });
  expect(merged).toBeGreaterThan(25);
});

test("moments from half the evolution equal those from all of it, the constant's phase included", () => {
  let moved = 0;
  forSeeds(30, (g) => {
    const { groups, space, amplitudes, terms } = randomProblem(g, g.pick(Object.values(families)), true);
    const order = space.qubits < 5 ? 6 : 2;
    const schedule = { timeStep: 0.7, moments: 5, steps: 1, order, constant: 1.3 };
    const { re, im } = withEngine(groups, space, {}, (engine) => trotterMoments(engine, amplitudes, schedule));
    const source = toDense({ space, amplitudes });
    let state = source;
    for (let n = 1; n <= 5; n++) {
      state = trotterStep([...terms, { x: 0n, z: 0n, weight: 1.3 }], order, 0.7, state);
      expect(distance([re[n], im[n]], overlap(source, state))).toBeLessThan(1e-11);
    }
    if (Math.hypot(re[5], im[5]) < 0.9) moved++;
  });
  expect(moved).toBeGreaterThan(15);
});

test("first-order moments of a basis state are the twin's, whether or not the step has two layers", () => {
  const seen = { true: 0, false: 0 };
  forSeeds(runs(60, 240), (g) => {
    const { groups, space, amplitudes, terms } = randomProblem(g, g.pick(Object.values(families)), true);
    // A superposition must not take the shortcut.
    const kept = amplitudes.findIndex((part) => part !== 0);
    if (g.uniform() < 0.7) amplitudes.fill(0)[kept] = 1;
    const schedule = { timeStep: 0.9, moments: 5, steps: 3, order: 1, constant: 0 };
    const { re, im } = withEngine(groups, space, {}, (engine) => {
      const rest = groups.filter(({ x }, k) => k > 0 || x !== 0n).flatMap((group) => group.terms);
      expect(engine.hasTwoLayers).toBe(rest.every((a) => rest.every((b) => commute(a, b))));
      seen[engine.hasTwoLayers && engine.isReal]++;
      return trotterMoments(engine, amplitudes, schedule);
    });
    const source = toDense({ space, amplitudes });
    let state = source;
    for (let n = 1; n <= 5; n++) {
      for (let step = 0; step < 3; step++) state = trotterStep(terms, 1, 0.3, state);
      expect(distance([re[n], im[n]], overlap(source, state))).toBeLessThan(1e-11);
    }
  });
  expect(Math.min(seen.true, seen.false)).toBeGreaterThan(runs(3, 15));
});
