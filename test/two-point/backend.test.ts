import { expect, it } from "vitest";
import { openStateVectors } from "../../src/backends/state-vector.js";
import { groupTerms } from "../../src/circuits/formula.js";
import { toHamiltonian } from "../../src/operators/hermitian.js";
import { pauliSum } from "../../src/operators/pauli.js";
import { withEnvironment } from "../../src/pipeline/environment.js";
import { findCharges } from "../../src/symmetry/charges.js";
import { applySum, eigensystem, evolveExactly, overlap, trotterStep, unitVector } from "../twins/dense.js";
import { forSeeds, runs } from "../twins/random.js";

it("gives ⟨Aⱼ(t)B⟩ as dense vectors do, from a state and at infinite temperature", () =>
  forSeeds(runs(12, 80), ({ int, pick, real, list, paulis, state }) => {
    const qubits = int(2, 4);
    const bonds = list(qubits - 1, (j) => {
      const hop = real();
      return ["X", "Y", "Z"].map((axis) => [`${axis}${j} ${axis}${j + 1}`, axis === "Z" ? real() : hop]);
    });
    const hamiltonian = toHamiltonian(pick([pauliSum(bonds.flat(), qubits), paulis(qubits, 6)]));
    const groups = groupTerms(hamiltonian.terms, "grouped");
    const axis = pick(["X", "Y", "Z"]);
    const read = list(qubits, (j) =>
      pauliSum(
        [
          [`${axis}${j}`, real()],
          ["", pick([0, 0.5])],
        ],
        qubits,
      ),
    );
    const formula = pick([undefined, { groups, order: pick([1, 2, 4]), steps: int(1, 3) }]);
    const run = { timeStep: pick([0.3, 40]), moments: 3, read, disturbed: pick(read), formula };
    const given = pick([state(qubits), undefined]);
    const { value, error } = withEnvironment({}, (env) => {
      const system = { qubits, hamiltonian, groups, constraints: [] };
      const backend = openStateVectors(system, findCharges(groups, qubits), env);
      return backend.correlate(given ? backend.prepare({ amplitudes: given }) : "infinite", run, {});
    });

    const terms = groups.flatMap((group) => group.terms);
    const pairs = eigensystem(terms, qubits);
    const step = (vector) =>
      formula
        ? list(formula.steps, () => 0).reduce(
            (v) => trotterStep(terms, formula.order, run.timeStep / formula.steps, v),
            vector,
          )
        : evolveExactly(pairs, run.timeStep, vector);
    const starts = given ? [given] : list(2 ** qubits, (index) => unitVector(qubits, index));
    let evolved = starts.map((start) => [start, applySum(run.disturbed.terms, start)]);
    for (let n = 0; n <= run.moments; n++, evolved = evolved.map((pair) => pair.map(step)))
      read.forEach((operator, j) => {
        const each = evolved.map(([bra, ket]) => overlap(bra, applySum(operator.terms, ket)));
        ["re", "im"].forEach((part, k) => {
          expect(value[j][part][n]).toBeCloseTo(each.reduce((total, one) => total + one[k], 0) / starts.length, 9);
        });
      });
    expect(error).toBe(0);
  }));

it.skipIf(runs(true, false))("samples a large trace to within the error that it states, as free fermions show", () => {
  const [qubits, from, timeStep] = [12, 6, 0.4];
  const sites = [...Array(qubits).keys()];
  const bonds = sites.slice(1).flatMap((j) => ["X", "Y"].map((axis) => [`${axis}${j - 1} ${axis}${j}`, 0.5]));
  const hamiltonian = toHamiltonian(pauliSum(bonds));
  const groups = groupTerms(hamiltonian.terms, "grouped");
  const read = sites.map((j) => pauliSum([[`Z${j}`, 1]], qubits));
  const { value, error, errorIs } = withEnvironment({}, (env) =>
    openStateVectors({ qubits, hamiltonian, groups, constraints: [] }, findCharges(groups, qubits), env).correlate(
      "infinite",
      { timeStep, moments: 2, read, disturbed: read[from] },
      {},
    ),
  );
  // ⟨Zⱼ(t)Z_c⟩ is the chance that one particle goes from c to j.
  const modes = sites.map((k) => (Math.PI * (k + 1)) / (qubits + 1));
  const amplitude = (j, part) =>
    modes.reduce(
      (total, k) =>
        total +
        (2 / (qubits + 1)) * Math.sin(k * (j + 1)) * Math.sin(k * (from + 1)) * part(4 * timeStep * Math.cos(k)),
      0,
    );
  const errors = sites.map((j) => value[j].re[2] - amplitude(j, Math.cos) ** 2 - amplitude(j, Math.sin) ** 2);
  for (const q of sites)
    expect(
      Math.abs(errors.reduce((total, each, j) => total + each * Math.cos((2 * Math.PI * q * j) / qubits), 0)),
    ).toBeLessThan(error);
  expect([errorIs, error < 0.03]).toEqual(["estimated", true]);
});
