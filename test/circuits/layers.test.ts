import { expect, test } from "vitest";
import { groupTerms, ORDERINGS } from "../../src/circuits/formula.js";
import { layersOf } from "../../src/circuits/layers.js";
import { hubbard } from "../../src/models/hubbard.js";
import { pionless } from "../../src/models/pionless.js";
import { heisenberg, ising } from "../../src/models/spins.js";
import { brokenCharges, findCharges } from "../../src/symmetry/charges.js";
import { hamiltonianOf, randomHamiltonian, shuffled } from "../twins/circuits.js";
import { addScaled, applyString, distance, rotate } from "../twins/dense.js";
import { forSeeds, generator, runs } from "../twins/random.js";

/** exp(−i · time · Σ terms) by its Taylor series. */
function exponential(terms, time, state) {
  let [total, power] = [state, state];
  for (let k = 1; k < 25; k++) {
    const last = power;
    power = terms.reduce(
      (sum, term) => addScaled(sum, applyString(term, last), 0, (-time * term.weight) / k),
      state.map(() => 0),
    );
    total = addScaled(total, power, 1);
  }
  return total;
}

const termsOf = (groups) => groups.flatMap(({ terms }) => terms);
const sorted = (terms) => terms.map(({ x, z, weight }) => `${x} ${z} ${weight}`).sort();

test("layers hold every term once, and their groups multiply to the exponential of their sum", () => {
  forSeeds(runs(25, 300), (g) => {
    const hamiltonian = randomHamiltonian(g);
    const state = g.state(hamiltonian.qubits);
    for (const ordering of ORDERINGS) {
      const layers = layersOf(hamiltonian, ordering);
      expect(sorted(termsOf(layers.flat()))).toEqual(sorted(hamiltonian.terms));
      if (ordering !== "layered") expect(layers.flat()).toEqual(groupTerms(hamiltonian.terms, ordering));
      for (const layer of layers.filter(({ length }) => length > 1)) {
        const exact = exponential(termsOf(layer), 0.1, state);
        for (const groups of [layer, layer.toReversed()]) {
          const product = termsOf(groups).reduce((before, term) => rotate(term, 0.1, before), state);
          expect(distance(product, exact)).toBeLessThan(1e-12);
        }
      }
    }
  });
});

test("layered conserves what grouped does, whatever the order of the terms", () => {
  forSeeds(40, (g) => {
    const hamiltonian = randomHamiltonian(g);
    const layers = layersOf(hamiltonian, "layered");
    const charges = findCharges(groupTerms(hamiltonian.terms, "grouped"), hamiltonian.qubits);
    expect(brokenCharges(layers.flat(), charges)).toEqual([]);
    const contents = (each) => each.map((layer) => layer.map(({ terms }) => sorted(terms)));
    const retyped = { ...hamiltonian, terms: shuffled(g, hamiltonian.terms) };
    expect(contents(layersOf(retyped, "layered"))).toEqual(contents(layers));
  });
});

test.each([
  ["a Heisenberg chain in a field", heisenberg({ sites: 9, field: 0.3 }), 2],
  ["an odd Heisenberg ring", heisenberg({ sites: 9, periodic: true }), 3],
  ["an Ising chain", ising({ sites: 9 }), 2],
  ["a Hubbard plane", hubbard({ shape: [6, 5] }), 3],
  ["a Hubbard torus with odd sides", hubbard({ shape: [5, 3], periodic: true }), 4],
  ["a cube of side 4, on which all hops commute", pionless({ shape: [4, 4, 4], nucleons: {} }), 2],
])("the layers of %s", (_, model, count) => {
  const hamiltonian = hamiltonianOf(model.hamiltonian);
  expect(layersOf({ ...hamiltonian, terms: shuffled(generator(1), hamiltonian.terms) }, "layered")).toHaveLength(count);
});
