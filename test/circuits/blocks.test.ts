// On few qubits the Pauli network often wins, so blocks, shared strings and mode orders are tested without it.
import { expect, test } from "vitest";
import { ORDERINGS } from "../../src/circuits/formula.js";
import { inverse, listed } from "../../src/circuits/gates.js";
import { layersOf } from "../../src/circuits/layers.js";
import { ModeOrder } from "../../src/circuits/synthesis/mode-order.js";
import { staged } from "../../src/circuits/synthesis/stages.js";
import { firstOrderStep, symmetricStep } from "../../src/circuits/synthesis/step.js";
import { withAngles } from "../../src/circuits/synthesis/template.js";
import { runCircuit } from "../../src/emulator/runtime/gate-level.js";
import { listBonds } from "../../src/models/lattice.js";
import { add, adjoint } from "../../src/operators/algebra.js";
import { indicesOf } from "../../src/operators/bits.js";
import { fermionOperator } from "../../src/operators/fermion.js";
import { pauliSum } from "../../src/operators/pauli.js";
import { hamiltonianOf, randomHamiltonian, shuffled } from "../twins/circuits.js";
import { applyString, overlap, trotterStep } from "../twins/dense.js";
import { forSeeds, generator, runs } from "../twins/random.js";

/** Two steps of different lengths, as the higher orders have them. */
function expectFormula(g, hamiltonian, ordering, order) {
  const { qubits } = hamiltonian;
  const layers = layersOf(hamiltonian, ordering);
  const ready = staged(layers, qubits);
  const { head, round } = (order === 1 ? firstOrderStep : symmetricStep)(ready.layers, qubits, false);
  const lengths = [0.8, -0.5];
  const [first, second] = lengths.map((length) => length / order);
  const network = ready.modeOrder.gates();
  const steps = [withAngles(head, 0, first), withAngles(round, first, second), withAngles(round, second, 0)];
  const start = g.state(qubits);
  const terms = layers.flat().flatMap((group) => group.terms);
  const expected = lengths.reduce((state, length) => trotterStep(terms, order, length, state), start);
  const found = runCircuit({ qubits, gates: listed(network, ...steps, inverse(network)) }, start);
  expect(Math.hypot(...overlap(expected, found))).toBeCloseTo(1, 12);
}

test("blocks and phase polynomials are the product formula, up to a global phase", () => {
  forSeeds(runs(80, 1500), (g) =>
    expectFormula(g, randomHamiltonian(g), g.pick([...ORDERINGS, "layered"]), g.pick([1, 2, 2])),
  );
});

test.each([
  [[3, 3], true, 0],
  [[4, 2], true, 0.4],
  [[2, 2, 2], false, 0],
  [[3, 3], false, 0.4],
])("so are hops with shared strings on the lattice %j", (shape, periodic, im) => {
  const half = fermionOperator(listBonds(shape, periodic).map(([a, b]) => [`${a}^ ${b}`, { re: -1, im }]));
  for (const ordering of ["grouped", "layered"])
    expectFormula(generator(1), hamiltonianOf(add(half, adjoint(half))), ordering, 2);
});

test("so are dense diagonal layers", () => {
  forSeeds(10, (g) => {
    const pairs = g.list(6, (a) => g.list(a, (b) => `Z${a} Z${b}`)).flat();
    const labels = [...pairs.filter(() => g.uniform() < 0.9), ...g.list(g.int(0, 5), () => g.label(6, "IZ")), "X2"];
    expectFormula(g, hamiltonianOf(pauliSum(labels.map((label) => [label, g.real()]))), "grouped", 2);
  });
});

test("another order of the modes is the operator between two cz networks, for any order and string", () => {
  forSeeds(150, (g) => {
    const qubits = g.int(3, 5);
    const order = new ModeOrder(
      shuffled(
        g,
        g.list(qubits, (qubit) => qubit),
      ),
    );
    const term = { x: BigInt(g.int(0, 2 ** qubits - 1)), z: BigInt(g.int(0, 2 ** qubits - 1)), weight: 1 };
    const [image] = order.applyTo({ x: term.x, terms: [term] }, indicesOf(term.x)).terms;
    const through = (state) => runCircuit({ qubits, gates: order.gates() }, state);
    const state = g.state(qubits);
    const [re] = overlap(through(applyString(term, state)), applyString(image, through(state)));
    expect(re * image.weight).toBeCloseTo(1, 12);
  });
});
