import { expect, test } from "vitest";
import { CONTROLS } from "../../src/circuits/controls/index.js";
import { countGates } from "../../src/circuits/costs.js";
import { cx, listed } from "../../src/circuits/gates.js";
import { circuitOf, trotterCircuits } from "../../src/circuits/hadamard.js";
import { layersOf } from "../../src/circuits/layers.js";
import { route } from "../../src/circuits/routing/index.js";
import { runCircuit } from "../../src/emulator/runtime/gate-level.js";
import { hubbard } from "../../src/models/hubbard.js";
import { heisenberg, ising } from "../../src/models/spins.js";
import { estimate } from "../../src/noise/estimate.js";
import { execute } from "../../src/noise/execute.js";
import { countable, familiesOf, MITIGATIONS, mitigationObstacle } from "../../src/noise/families.js";
import { placeOnDevice } from "../../src/noise/layout.js";
import { pauliProbabilities, scaled } from "../../src/noise/model.js";
import { ancillaMean, hamiltonianOf, shuffled, sparse } from "../twins/circuits.js";
import { distance, normalized, overlap } from "../twins/dense.js";
import { forSeeds, generator } from "../twins/random.js";

function testsOf(model, control, source) {
  const hamiltonian = hamiltonianOf(model.hamiltonian);
  const circuits = trotterCircuits({ ...hamiltonian, layers: layersOf(hamiltonian, "layered") }, source);
  return circuits[control].tests(2, { timeStep: 0.4, steps: 2 });
}

const gateNoise = (qubits, depolarizing, overRotation = 0) => ({
  paulis: pauliProbabilities(qubits, depolarizing),
  overRotation,
  duration: 0,
});
const modelWith = (pair, readout = [0, 0]) => ({
  qubit: () => ({ gate: gateNoise(1, 0), t1: Infinity, t2: Infinity, readout }),
  pair: () => pair,
  virtualZ: false,
  readoutDuration: 0,
});

const MOMENTS = 4;

function momentsOf(tests, mitigation, model) {
  const families = familiesOf(tests, mitigation);
  const gatesIn = (family, n) => {
    const { opening, cycle, closing, cycles } = countable(family);
    return countGates(opening, closing).twoQubit + cycles(n) * countGates(cycle).twoQubit;
  };
  const mirror = families.find(({ role }) => role === "mirror");
  const estimator = {
    families,
    mirrorPowers: mirror && Array.from({ length: MOMENTS + 1 }, (_, n) => gatesIn(families[0], n) / gatesIn(mirror, n)),
    readout: mitigation.includes("readout") ? model.qubit(0).readout : undefined,
  };
  const [twirled, verified] = ["twirling", "echo-verification"].map((name) => mitigation.includes(name));
  const cancelled = mitigation.includes("probabilistic-error-cancellation");
  const [readings] = execute(families, { model, twirled, verified, cancelled, moments: MOMENTS, seed: 1 });
  const { re, im } = estimate(estimator, readings).moments;
  return [...re, ...im];
}

const depolarizing = modelWith(gateNoise(2, 5e-4));
/** The noise that each mitigation is for, and by how much it must lower the error. */
const TRIALS = {
  readout: [modelWith(gateNoise(2, 0), [0.02, 0.05]), 1e9],
  "zero-noise-extrapolation": [depolarizing, 20],
  renormalization: [depolarizing, 1.5],
  "probabilistic-error-cancellation": [depolarizing, 1e9],
  "echo-verification": [depolarizing, 3],
  twirling: [modelWith(gateNoise(2, 0, 0.002)), 3],
};

test.each(CONTROLS)("under control %s, each mitigation helps, or is refused because it would be wrong", (control) => {
  // Two fermions in a superposition, so that the order of the modes matters.
  const amplitudes = new Float64Array(32);
  [amplitudes[2 * 0b0011], amplitudes[2 * 0b0110], amplitudes[2 * 0b1001 + 1]] = [1, 0.7, 0.5];
  const tests = testsOf(hubbard({ shape: [2] }), control, { state: sparse(4, normalized(amplitudes)) });
  const exact = momentsOf(tests, [], scaled(depolarizing, 0));
  // Post-selection is for two-point circuits alone.
  for (const name of MITIGATIONS.filter((each) => each !== "post-selection")) {
    const [model, gain] = TRIALS[name];
    const errorOf = (mitigation, noise) => distance(momentsOf(tests, mitigation, noise), exact);
    if (mitigationObstacle(name, control)) expect(errorOf([name], scaled(model, 0))).toBeGreaterThan(0.05);
    else {
      expect(errorOf([name], scaled(model, 0)), name).toBeLessThan(1e-12);
      expect(errorOf([name], model), name).toBeLessThan(errorOf([], model) / gain);
    }
  }
});

function deviceWith(links) {
  const figures = {
    t1: 1e-4,
    t2: 1e-4,
    zeroToOne: 0.01,
    oneToZero: 0.01,
    readoutDuration: 1e-6,
    error: 1e-3,
    duration: 3e-8,
  };
  const indices = [...new Set(links.flat())].sort((a, b) => a - b);
  const neighbours = (index) => links.filter((link) => link.includes(index)).map(([a, b]) => a + b - index);
  return {
    qubits: new Map(indices.map((index) => [index, figures])),
    couplers: new Map(
      indices.map((index) => [
        index,
        new Map(neighbours(index).map((other) => [other, { error: 0.01, duration: 3e-7 }])),
      ]),
    ),
  };
}

test.each([
  ["a Heisenberg chain", heisenberg({ sites: 8 }), "reference"],
  ["an Ising chain", ising({ sites: 8 }), "pauli"],
])("%s on a line of qubits needs no swap in its steps, and its fan-out is linear", (_, model, control) => {
  const labels = shuffled(generator(3), [...Array(9).keys()]);
  const line = labels.slice(1).map((label, k) => [labels[k], label]);
  const state = { qubits: 8, basis: [0b01010101n], amplitudes: Float64Array.of(1, 0) };
  const plain = testsOf(model, control, { state, routed: true });
  // Side branches make a compact tree the best set for gates between any two qubits.
  for (const links of [line, [...line, [labels[3], 9], [labels[4], 10], [labels[5], 11]]]) {
    const { couplings, tests: routed } = placeOnDevice({ device: deviceWith(links) }, plain, () => {});
    expect(listed(routed.cycle)).toEqual(listed(plain.cycle));
    expect(countGates(routed.opening).twoQubit - countGates(plain.opening).twoQubit).toBeLessThan(3 * 8);
    const [before, after] = [plain, routed].map((tests) => circuitOf(tests, 2, "im"));
    expect(after.gates.every(({ name, control, target }) => name !== "cx" || couplings[control].includes(target))).toBe(
      true,
    );
    expect(ancillaMean(runCircuit(after))).toBeCloseTo(ancillaMean(runCircuit(before)), 12);
  }
});

test("a routed fan-out is the same unitary on any graph", () => {
  forSeeds(30, (g) => {
    const qubits = g.int(3, 8);
    const labels = shuffled(
      g,
      g.list(qubits, (q) => q),
    );
    const links = [...labels.keys(), qubits - 1]
      .slice(1)
      .map((k) => [labels[k], labels[g.int(Math.max(0, k - 2), k - 1)]]);
    const { couplers } = deviceWith(links);
    const couplings = g.list(qubits, (q) => [...couplers.get(q).keys()]);
    const gates = [cx(0, 1), ...g.list(6, () => cx(qubits - 1, g.int(0, qubits - 2))), cx(1, 0)];
    const [routed, start] = [route(gates, couplings), g.state(qubits)];
    expect(routed.every(({ control, target }) => couplings[control].includes(target))).toBe(true);
    expect(overlap(runCircuit({ qubits, gates }, start), runCircuit({ qubits, gates: routed }, start))[0]).toBeCloseTo(
      1,
      12,
    );
  });
});
