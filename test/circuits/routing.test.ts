import { expect, test } from "vitest";
import { countGates } from "../../src/circuits/costs.js";
import { cx, listed } from "../../src/circuits/gates.js";
import { trotterCircuits } from "../../src/circuits/hadamard.js";
import { layersOf } from "../../src/circuits/layers.js";
import { route } from "../../src/circuits/routing/index.js";
import { runCircuit } from "../../src/emulator/runtime/gate-level.js";
import { readCalibrationCsv } from "../../src/formats/devices/ibm-csv.js";
import { hubbard } from "../../src/models/hubbard.js";
import { heisenberg } from "../../src/models/spins.js";
import { deviceOf } from "../../src/noise/device.js";
import { placeOnDevice } from "../../src/noise/layout.js";
import { calibrationTable, heavyHex } from "../twins/chips.js";
import { hamiltonianOf, randomHamiltonian } from "../twins/circuits.js";
import { overlap } from "../twins/dense.js";
import { forSeeds, generator, runs } from "../twins/random.js";

const quiet = () => {};
const deviceWith = (g, links, options) => deviceOf(readCalibrationCsv(calibrationTable(g, links, options)), quiet);
const written = ({ preparation, opening, cycle, closing }, cycles) =>
  listed(preparation, opening, ...Array(cycles).fill(cycle), closing);
const fidelity = (g, qubits, one, other) => {
  const start = g.state(qubits);
  return Math.hypot(...overlap(runCircuit({ qubits, gates: one }, start), runCircuit({ qubits, gates: other }, start)));
};
const keepsTo = (couplings, gates) =>
  gates.every(({ name, control, target }) => name !== "cx" || couplings[control].includes(target));

const randomGates = (g, qubits, count) =>
  g.list(count, () => {
    const qubit = g.int(0, qubits - 1);
    if (g.uniform() < 0.6) return cx(qubit, (qubit + g.int(1, qubits - 1)) % qubits);
    return g.pick([
      { name: g.pick(["rx", "ry", "rz"]), qubit, angle: g.real() },
      { name: g.pick(["h", "x", "s"]), qubit },
    ]);
  });

test("routed circuits keep to the couplers, and are the same unitary for any number of cycles", () => {
  forSeeds(runs(12, 100), (g) => {
    const hamiltonian = randomHamiltonian(g);
    const qubits = hamiltonian.qubits + 1;
    const circuits = trotterCircuits({ ...hamiltonian, layers: layersOf(hamiltonian, "layered") });
    const some = () => randomGates(g, qubits, g.pick([0, 5, 30]));
    const plain = g.pick([
      () => ({ qubits, preparation: some(), opening: some(), cycle: some(), closing: some() }),
      () => circuits[g.pick(["controlled", "reversal", "pauli"])].tests(g.pick([2, 4]), { timeStep: 0.7, steps: 2 }),
    ])();
    const tree = g.list(8, (k) => [g.int(Math.max(0, k - 2), k), k + 1]);
    const device = deviceWith(g, g.pick([tree, [...tree, [0, 8]], heavyHex(2)]));
    const { tests, couplings } = placeOnDevice({ device }, plain, quiet, { effort: 0.02 });
    for (const cycles of [0, 2]) {
      expect(keepsTo(couplings, written(tests, cycles))).toBe(true);
      expect(fidelity(g, qubits, written(tests, cycles), written(plain, cycles))).toBeCloseTo(1, 10);
    }
  });
});

test("a list that is routed in pieces is the same unitary", () => {
  const g = generator(2);
  const [gates, line] = [randomGates(g, 4, 9000), [[1], [0, 2], [1, 3], [2]]];
  const routed = route(gates, line);
  expect(keepsTo(line, routed)).toBe(true);
  expect(fidelity(g, 4, routed, gates)).toBeCloseTo(1, 9);
});

test.each(
  runs(
    [[50, true]],
    [
      [50, true],
      [100, false],
      [100, true],
    ],
  ),
)("a chain of %i sites finds a line that avoids bad couplers, with a spare qubit at its center: %s", (sites, spare) => {
  const errors = { "44,45": 0.2, "87,88": 0.2, "106,107": 1 };
  const device = deviceWith(generator(sites), heavyHex(8), { errors });
  const cycle = Array.from({ length: sites - 1 }, (_, k) => cx(k, k + 1));
  const opening = spare ? [cx(sites / 2, sites)] : [];
  const plain = { qubits: sites + opening.length, preparation: [], opening, cycle, closing: [] };
  const { tests, physical, couplings } = placeOnDevice({ device }, plain, quiet, {
    measured: [...Array(sites).keys()],
  });
  expect(written(tests, 1)).toEqual(written(plain, 1));
  expect(keepsTo(couplings, written(tests, 1))).toBe(true);
  expect(new Set(physical).size).toBe(plain.qubits);
  for (const { control, target } of cycle)
    expect(device.couplers.get(physical[control]).get(physical[target]).error).toBeLessThan(0.01);
});

// Qiskit's counts are the least of its optimization levels 1 to 3 on these circuits, with the couplers of ibm_fez.
const ROWS = [
  ["Heisenberg", "pauli", heisenberg({ sites: 10 }), 0b0101010101n, 148, 259],
  ["Hubbard", "reference", hubbard({ shape: [3, 2] }), 0b100110011001n, 288, 723],
  ["Hubbard", "pauli", hubbard({ shape: [3, 2] }), 0b100110011001n, 198, 528],
];
test.each(runs(ROWS.slice(0, 1), ROWS))(
  "%s under %s takes fewer cx than by Qiskit",
  (_, control, model, basis, unrouted, qiskit) => {
    const hamiltonian = hamiltonianOf(model.hamiltonian);
    const state = { qubits: hamiltonian.qubits, basis: [basis], amplitudes: Float64Array.of(1, 0) };
    const formula = { ...hamiltonian, layers: layersOf(hamiltonian, "layered") };
    const testsFor = (routed) =>
      trotterCircuits(formula, { state, routed })[control].tests(2, { timeStep: 0.7, steps: 2 });
    const count = (tests) => countGates(written(tests, tests.cycles(2))).twoQubit;
    const { tests } = placeOnDevice({ device: deviceWith(generator(1), heavyHex(3)) }, testsFor(true), quiet);
    expect(count(testsFor(false))).toBe(unrouted);
    expect(count(tests)).toBeLessThan(qiskit);
  },
);

test.each(runs([], [16]))("the ancilla walks along a chain of %i sites, for fewer than three times the cx", (sites) => {
  const g = generator(1);
  const hamiltonian = hamiltonianOf(heisenberg({ sites }).hamiltonian);
  const { pauli } = trotterCircuits({ ...hamiltonian, layers: layersOf(hamiltonian, "layered") });
  const plain = pauli.tests(2, { timeStep: 0.7, steps: 2 });
  const { tests, couplings } = placeOnDevice({ device: deviceWith(g, heavyHex(3)) }, plain, quiet, { effort: 0.02 });
  expect(keepsTo(couplings, written(tests, 1))).toBe(true);
  expect(countGates(tests.cycle).twoQubit).toBeLessThan(3 * countGates(plain.cycle).twoQubit);
  expect(fidelity(g, sites + 1, written(tests, 1), written(plain, 1))).toBeCloseTo(1, 10);
});
