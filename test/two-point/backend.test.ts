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
