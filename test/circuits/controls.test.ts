import { expect, test } from "vitest";
import { CONTROLS } from "../../src/circuits/controls/index.js";
import { costsOf, countGates } from "../../src/circuits/costs.js";
import { ORDERINGS, relabelFormula } from "../../src/circuits/formula.js";
import { cx } from "../../src/circuits/gates.js";
import { circuitOf, trotterCircuits } from "../../src/circuits/hadamard.js";
import { layersOf } from "../../src/circuits/layers.js";
import { runCircuit } from "../../src/emulator/runtime/gate-level.js";
import { heisenberg, ising } from "../../src/models/spins.js";
import { encodingOf, MAPPINGS } from "../../src/operators/mapping.js";
import { pauliSum } from "../../src/operators/pauli.js";
import { ancillaMean, depthOf, hamiltonianOf, randomHamiltonian, sparse } from "../twins/circuits.js";
import { normalized, overlap, trotterStep, unitVector } from "../twins/dense.js";
import { forSeeds, runs } from "../twins/random.js";

function randomGates(g, qubits) {
  return g.list(12, () => {
    const qubit = g.int(0, qubits - 1);
    return g.pick([
      { name: g.pick(["h", "x", "y", "z", "s", "sdg", "t", "tdg"]), qubit },
      { name: g.pick(["rx", "ry", "rz"]), qubit, angle: 3 * g.real() },
      qubits > 1 ? cx(qubit, (qubit + g.int(1, qubits - 1)) % qubits) : { name: "h", qubit },
    ]);
  });
}

/** A source of each kind with its amplitudes, and where the circuit starts if it is left out. */
function randomSource(g, qubits) {
  const kind = g.pick(["basis", "amplitudes", "gates", "left out"]);
  if (kind === "gates") {
    const gates = randomGates(g, qubits);
    return { source: { gates }, amplitudes: runCircuit({ qubits, gates }) };
  }
  const amplitudes =
    kind === "basis"
      ? unitVector(qubits, g.int(0, 2 ** qubits - 1))
      : normalized(g.state(qubits).map((part, k) => (k < 2 || g.uniform() < 0.3 ? part : 0)));
  if (kind === "left out") return { source: { detachable: true }, amplitudes, start: amplitudes };
  const source = { state: sparse(qubits, amplitudes), routed: g.uniform() < 0.5, detachable: g.uniform() < 0.2 };
  return { source, amplitudes };
}

function randomCase(g) {
  const hamiltonian = randomHamiltonian(g);
  const { qubits, constant } = hamiltonian;
  const occupations = { qubits, constant, layers: layersOf(hamiltonian, g.pick([...ORDERINGS, "layered"])) };
  const formula = relabelFormula(
    occupations,
    encodingOf(g.pick([...MAPPINGS, MAPPINGS[0], MAPPINGS[0]]), qubits).encode,
  );
  return { formula, order: g.pick([1, 1, 2, 2, 2, 2, 2, 4, 4, 6]), ...randomSource(g, qubits) };
}

test("under every control, the written circuit reads the moment of the product formula", () => {
  const ran = Object.fromEntries(CONTROLS.map((control) => [control, 0]));
  forSeeds(runs(20, 300), (g) => {
    const { formula, order, source, amplitudes, start } = randomCase(g);
    const [moment, timeStep, steps] = [order > 2 ? 1 : g.int(1, 2), 0.9, 2];
    const terms = formula.layers.flat().flatMap((group) => group.terms);
    let evolved = amplitudes;
    for (let k = 0; k < moment * steps; k++) evolved = trotterStep(terms, order, timeStep / steps, evolved);
    const [re, im] = overlap(amplitudes, evolved);
    const [cos, sin] = [Math.cos, Math.sin].map((f) => f(moment * timeStep * formula.constant));
    const expected = { re: re * cos + im * sin, im: im * cos - re * sin };
    for (const circuits of Object.values(trotterCircuits(formula, source))) {
      if (circuits.obstacle(order)) continue;
      const part = g.pick(["re", "im"]);
      const tests = circuits.tests(order, { timeStep, steps });
      // A detachable preparation must make the very source, so that the source can stand in for it.
      const replaced = source.detachable && g.uniform() < 0.5;
      const circuit = circuitOf(replaced ? { ...tests, preparation: [] } : tests, moment, part);
      const read = ancillaMean(runCircuit(circuit, replaced ? amplitudes : start));
      expect(read, `${circuits.control}, order ${order}`).toBeCloseTo(expected[part], 10);
      ran[circuits.control]++;
    }
  });
  expect(Math.min(...Object.values(ran))).toBeGreaterThan(5);
});

test("the costs by the number of steps, and by moment, are those of the written circuits", () => {
  forSeeds(runs(12, 120), (g) => {
    const { formula, order, source } = randomCase(g);
    const circuits = trotterCircuits(formula, source)[g.pick(CONTROLS)];
    if (circuits.obstacle(order)) return;
    const tests = circuits.tests(order, { timeStep: 0.37, steps: 2 });
    const secondsOf = ({ name }) => (name === "cx" ? 7 : name === "rz" ? 0 : 1);
    const [byMoment, bySteps] = [costsOf(tests, secondsOf, 0.5), circuits.costs(order)];
    for (const moment of order > 2 ? [1, 2] : [1, 2, 13]) {
      const { gates } = circuitOf(tests, moment, "re");
      const twoQubitDepth = depthOf(gates, ({ name }) => Number(name === "cx"));
      const counts = countGates(gates);
      expect(byMoment(moment)).toEqual({
        ...counts,
        twoQubitDepth,
        depth: depthOf(gates, () => 1),
        seconds: depthOf(gates, secondsOf) + 0.5,
      });
      expect([bySteps.counts(2 * moment), bySteps.twoQubitDepth(2 * moment)]).toEqual([counts, twoQubitDepth]);
    }
  });
});

const circuitsOf = (operator, source = {}) => {
  const hamiltonian = hamiltonianOf(operator);
  return trotterCircuits({ ...hamiltonian, layers: layersOf(hamiltonian, "layered") }, source);
};

test("a control that does not apply says why", () => {
  const { reference, pauli, reversal } = circuitsOf(ising({ sites: 4 }).hamiltonian);
  expect(reference.obstacle(2)).toMatch(/basis state that no factor/);
  expect(() => reference.costs(2)).toThrow(/basis state that no factor/);
  expect(() => reversal.tests(1, { timeStep: 1, steps: 2 })).toThrow(/even order/);
  expect(() => pauli.tests(2, { timeStep: 1, steps: 3 })).toThrow(/even number of steps/);
  const chain = heisenberg({ sites: 4 }).hamiltonian;
  expect(circuitsOf(chain).reference.obstacle(1)).toBeUndefined();
  expect(circuitsOf(chain, { detachable: true }).reference.obstacle(1)).toMatch(/neither left out nor ideal/);
});

test("the reference need not be the vacuum", () => {
  const pairing = [0, 1, 2].flatMap((q) => [
    [`X${q} X${q + 1}`, 1],
    [`Y${q} Y${q + 1}`, -1],
  ]);
  const { preparation } = circuitsOf(pauliSum(pairing)).reference.tests(2, { timeStep: 1, steps: 1 });
  expect(preparation.map(({ qubit }) => qubit)).toEqual([1, 3]);
});
