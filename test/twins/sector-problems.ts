// Random Hamiltonians on a few qubits, as formulas on sectors that they conserve.
import { ORDERINGS } from "../../src/circuits/formula.js";
import { layersOf } from "../../src/circuits/layers.js";
import { add, adjoint } from "../../src/operators/algebra.js";
import { fermionOperator } from "../../src/operators/fermion.js";
import { findCharges } from "../../src/symmetry/charges.js";
import { hamiltonianOf, randomHamiltonian, shuffled } from "./circuits.js";
import { statesIn, totalOf } from "./trotter-error.js";

/** Complex hops, hops that depend on a density, pair hops, and contacts of up to three bodies, on several scales. */
function nastyFermions(g) {
  const modes = g.int(4, 7);
  const scales = g.pick([[1], [1, 30], [1e-3, 1, 10]]);
  const complex = g.pick([0, 1]);
  const shapes = ["a^ b", "a^ b", "a^ b", "a^ a", "a^ a b^ b", "a^ a b^ b c^ c", "a^ b c^ c", "a^ b^ c d", "a^ b^"];
  const used = shapes.slice(0, g.int(3, shapes.length));
  const terms = g.list(g.int(2, 9), () => {
    const places = shuffled(g, [...Array(modes).keys()]);
    const product = g.pick(used).replace(/[a-d]/g, (letter) => places["abcd".indexOf(letter)]);
    return [product, { re: g.pick(scales) * g.real(), im: complex * g.real() }];
  });
  const half = fermionOperator([...terms, ["0^ 1", 1]], modes);
  return hamiltonianOf(add(half, adjoint(half)));
}

/** Some of the conserved charges and of their combinations, at the totals of one or two states. */
function randomSector(g, groups, qubits) {
  const found = findCharges(groups, qubits);
  const sums = found.filter(({ modulus }) => !modulus);
  const combined = g.list(sums.length > 0 ? g.int(0, 2) : 0, () => {
    const factors = sums.map(() => g.int(-2, 2));
    return { weights: g.list(qubits, (q) => sums.reduce((sum, { weights }, k) => sum + factors[k] * weights[q], 0)) };
  });
  const filling = g.pick([0.2, 0.5, 0.8]);
  const seeds = g.list(g.pick([1, 1, 2]), () =>
    g.list(qubits, (q) => Number(g.uniform() < filling) << q).reduce((a, b) => a | b),
  );
  return [...found.filter(() => g.uniform() < 0.85), ...combined].map((charge) => ({
    charge,
    totals: [...new Set(seeds.map((state) => totalOf(charge, state)))],
  }));
}

/** With from 2 to `mostStates` states, and layers that do not all commute term by term. */
export function randomProblem(g, mostStates = 32) {
  const hamiltonian = g.pick([randomHamiltonian, nastyFermions])(g);
  const { qubits, terms } = hamiltonian;
  const layers = layersOf(hamiltonian, g.pick(ORDERINGS));
  const sector = randomSector(g, layers.flat(), qubits);
  const states = statesIn(sector, qubits);
  if (layers.length < 2 || states.length < 2 || states.length > mostStates) return randomProblem(g, mostStates);
  const norm = terms.reduce((sum, { weight }) => sum + Math.abs(weight), 0);
  return { formula: { qubits, layers }, sector, states, norm };
}
