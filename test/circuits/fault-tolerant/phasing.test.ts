import { expect, test } from "vitest";
import { formulaCostsOf } from "../../../src/circuits/fault-tolerant/formula-costs.js";
import { inSequence, tGatesOf } from "../../../src/circuits/fault-tolerant/logical.js";
import { adderTree, phased } from "../../../src/circuits/fault-tolerant/phasing.js";
import { groupTerms, ORDERS, sweepsOf } from "../../../src/circuits/formula.js";
import { layersOf } from "../../../src/circuits/layers.js";
import { hubbard } from "../../../src/models/hubbard.js";
import { popcount32 } from "../../../src/operators/bits.js";
import { toHamiltonian } from "../../../src/operators/hermitian.js";
import { toQubits } from "../../../src/operators/mapping.js";
import { pauliSum } from "../../../src/operators/pauli.js";
import { forSeeds, runs } from "../../twins/random.js";
import { bitsOf, machine } from "./reversible.js";

const RUNS = runs(25, 500);
const termsOf = (labels) => toHamiltonian(pauliSum(labels)).terms;
const layerOf = (labels) => groupTerms(termsOf(labels), "given");

/**
 * Runs the adders and undoes them. A wire is the list of qubits whose parity it is. Returns Σ 2ᵏ · wire over
 * the turned wires: the multiple of the angle that their rotations add to the phase.
 */
function runTree(tree, strings) {
  const { counts, take, release, cx, and, unand } = machine();
  const withInputs = (first, second, work) => {
    const scratch = [first, second].map((wire) => ({ wire, qubit: take() }));
    const copy = () => scratch.map(({ wire, qubit }) => wire.map((source) => cx(source, qubit)));
    copy();
    const result = work(scratch[0].qubit, scratch[1].qubit);
    copy();
    for (const { qubit } of scratch) release(qubit);
    return result;
  };
  const undo = [];
  let [wires, weight, turns] = [strings, 0, 0];
  tree.forEach(({ fullAdders, halfAdders, turned }, k) => {
    const carries = [];
    for (let adder = 0; adder < fullAdders + halfAdders; adder++) {
      const [a, b, c = []] = wires.splice(0, adder < fullAdders ? 3 : 2);
      // The majority of a, b and c is (a ⊕ c)(b ⊕ c) ⊕ c.
      const product = withInputs([...a, ...c], [...b, ...c], and);
      undo.unshift(() => withInputs([...a, ...c], [...b, ...c], (p, q) => unand(product, p, q)));
      carries.push([product, ...c]);
      wires.push([...a, ...b, ...c]);
    }
    if (wires.length !== turned) throw new Error("a wire is left unturned");
    for (const wire of wires) weight += 2 ** k * wire.reduce((parity, { value }) => parity ^ value, 0);
    turns += turned;
    wires = carries;
  });
  for (const step of undo) step();
  return { weight, turns, ...counts, unturned: wires.length };
}

test("the adders give the phase of the separate rotations, with the gates and ancillas counted", () =>
  forSeeds(RUNS, ({ int, list, pick }) => {
    // More strings than qubits, and with signs: they are not independent.
    const [count, tPerRotation] = [int(1, 70), pick([3, 5, 9, 25, 90])];
    const masks = list(count, () => int(1, 63));
    const tree = adderTree(count, tPerRotation);
    const costs = phased(count, { tPerRotation });
    for (let state = 32; state < 64; state++) {
      const qubits = bitsOf(state, 6).map((value) => ({ value }));
      const run = runTree(
        tree,
        masks.map((mask) => qubits.filter((_, q) => (mask >> q) & 1)),
      );
      expect(run).toEqual({
        weight: masks.filter((mask) => popcount32(mask & state) % 2).length,
        turns: costs.rotations,
        toffolis: costs.toffolis,
        most: costs.ancillas,
        inUse: 0,
        unturned: 0,
      });
    }
  }));

test("phasing is never dearer than Qualtran's or than none, and is Qualtran's where the wires are full", () => {
  // hamming_weight_phasing_test.py: n − popcount(n) Toffoli gates and bit_length(n) rotations.
  for (let n = 1; n <= 130; n++) {
    const qualtran = { toffolis: n - popcount32(n), rotations: n.toString(2).length };
    for (const tPerRotation of [4, 5, 12, 25, 100])
      expect(tGatesOf(phased(n, { tPerRotation }), tPerRotation)).toBeLessThanOrEqual(
        Math.min(n * tPerRotation, 4 * qualtran.toffolis + qualtran.rotations * tPerRotation),
      );
    expect(phased(n, { tPerRotation: 1e6 }).rotations).toBe(qualtran.rotations);
    if (popcount32(n + 1) === 1) expect(phased(n, { tPerRotation: 25 })).toMatchObject(qualtran);
    expect(phased(n, { tPerRotation: 4 }).toffolis).toBe(0);
  }
});

test("Qualtran's Hubbard step of 8×8 sites phases eight batches of 32 with 248 Toffoli gates and 48 rotations", () => {
  // The 32nd string of a batch is cheaper turned alone than sent through five half adders.
  expect(inSequence([[8, phased(32, { tPerRotation: 25 })]])).toMatchObject({ toffolis: 248 - 8 * 5, rotations: 48 });
});

test("the spare qubits cap the ancillas, and control doubles only the rotations", () => {
  forSeeds(RUNS, ({ int }) => {
    const [strings, spareQubits] = [int(1, 5000), int(0, 200)];
    const costs = phased(strings, { tPerRotation: 25, spareQubits });
    expect(costs.ancillas).toBeLessThanOrEqual(spareQubits);
    // An adder takes one wire away at most.
    expect(costs.toffolis + costs.rotations).toBeGreaterThanOrEqual(strings);
  });
  expect(phased(70, { tPerRotation: 25, spareQubits: 6 })).toMatchObject({ toffolis: 40, rotations: 30, ancillas: 6 });
  expect(phased(70, { tPerRotation: 25, spareQubits: 0 })).toMatchObject({ toffolis: 0, rotations: 70 });
  expect(phased(63, { tPerRotation: 25, controlled: true })).toMatchObject({ toffolis: 57, rotations: 12 });
  expect(() => phased(7, { tPerRotation: 25, spareQubits: -1 })).toThrow(/spare qubits/);
});

test("the Hubbard step of 8×8 sites, whose hops along x and y commute only as whole sums", () => {
  const hamiltonian = toHamiltonian(toQubits(hubbard({ shape: [8, 8], periodic: true }).hamiltonian));
  const costsAt = formulaCostsOf({ qubits: 128, layers: layersOf(hamiltonian, "layered"), order: 2 });
  // Four runs of 128 hopping strings, and twice the 192 diagonal ones. Full adders alone take 128 wires to 8.
  // Those of 192 end in 9, as 192 → 95 → 47 → 23 → 11 → 5 → 2.
  expect(costsAt({ tPerRotation: 25 }).step).toMatchObject({ toffolis: 4 * 120 + 2 * 183, rotations: 4 * 8 + 2 * 9 });
  expect(costsAt({ tPerRotation: 25, spareQubits: 0 }).step).toMatchObject({ toffolis: 0, rotations: 896 });
});

test("only commuting strings of one |weight| are phased together", () => {
  const stepOf = (labels) =>
    formulaCostsOf({ layers: [layerOf(labels)], qubits: 3, order: 1 })({ tPerRotation: 25 }).step;
  const weighted = (labels, weights) => labels.map((label, k) => [label, weights[k]]);
  expect(stepOf(weighted(["X0", "Y1", "Z2"], [0.3, -0.3, 0.1 + 0.2]))).toMatchObject({ toffolis: 1, rotations: 2 });
  expect(stepOf(weighted(["X0", "Y1", "Z2"], [1, 1, 1 + 1e-12]))).toMatchObject({ rotations: 3, rotationDepth: 1 });
  expect(stepOf(weighted(["X0", "Y1", "Z0"], [1, 1, 1]))).toMatchObject({ rotations: 3, rotationDepth: 2 });
});

test.each(ORDERS)("order %i: steps and ends add up to the layers of the written-out circuit", (order) => {
  const chain = (letter, count, weight) => Array.from({ length: count }, (_, q) => [`${letter}${q}`, weight]);
  const all = [layerOf(chain("Z", 20, 1)), layerOf(chain("X", 7, 2)), layerOf(chain("Y", 2, 3))];
  const options = { tPerRotation: 25, controlled: true };
  const alone = all.map((layer) => formulaCostsOf({ layers: [layer], qubits: 20, order: 1 })(options).step);
  for (const count of [2, 3])
    for (const steps of [1, 4]) {
      const forward = [0, 1, 2].slice(0, count);
      const visited = Array.from({ length: steps }, () => sweepsOf(order))
        .flat()
        .flatMap(({ reversed }) => (reversed ? forward.toReversed() : forward))
        .filter((layer, k, list) => layer !== list[k - 1]);
      const { step, ends } = formulaCostsOf({ layers: all.slice(0, count), qubits: 20, order })(options);
      expect(
        inSequence([
          [steps, step],
          [1, ends],
        ]),
      ).toEqual(inSequence(visited.map((layer) => [1, alone[layer]])));
    }
});
