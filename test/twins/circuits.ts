import { layersOf } from "../../src/circuits/layers.js";
import { listBonds } from "../../src/models/lattice.js";
import { add, adjoint } from "../../src/operators/algebra.js";
import { fermionOperator } from "../../src/operators/fermion.js";
import { toHamiltonian } from "../../src/operators/hermitian.js";
import { toQubits } from "../../src/operators/mapping.js";
import { pauliSum } from "../../src/operators/pauli.js";

export const productFormula = ({ qubits, constant, terms }, order, ordering = "grouped") => ({
  qubits,
  constant,
  layers: layersOf({ qubits, terms }, ordering),
  order,
});

/** P(0) − P(1) of the last qubit. */
export const ancillaMean = (state) =>
  state.reduce((sum, part, k) => sum + (k < state.length / 2 ? 1 : -1) * part * part, 0);

export const hamiltonianOf = (operator) => toHamiltonian(toQubits(operator));

export const shuffled = (g, items) =>
  items
    .map((item) => [g.uniform(), item])
    .sort(([a], [b]) => a - b)
    .map(([, item]) => item);

/** Bonds of a small lattice, at times renumbered, and weights that are equal or not. */
function randomLattice(g, shapes) {
  const shape = g.pick(shapes);
  const sites = shape.reduce((product, length) => product * length);
  const inOrder = g.list(sites, (site) => site);
  const labels = g.uniform() < 0.3 ? shuffled(g, inOrder) : inOrder;
  const bonds = listBonds(shape, g.uniform() < 0.5).map((bond) => bond.map((site) => labels[site]));
  const weights = () => {
    const common = g.real();
    return g.pick([() => common, () => common, g.real]);
  };
  return { sites, bonds, weights };
}

function spinLattice(g) {
  const { sites, bonds, weights } = randomLattice(g, [[2], [5], [6], [2, 2], [3, 2]]);
  const couplings = g.pick([
    [["XX", "YY"], ["ZZ"]],
    [["XX", "YY"]],
    [["XX", "-YY"], ["ZZ"]],
    [["XX"], ["YY"], ["ZZ"]],
    [["XX", "YY"], ["XY", "-YX"], ["ZZ"]],
    [["XY"], ["YX"], ["ZZ"]],
    [["XX"], ["YY"], ["XY"], ["YX"]],
    [["XX"], ["ZZ"]],
    [["ZZ"]],
    [["XZ"], ["ZX"], ["YY"]],
  ]);
  const terms = couplings.flatMap((labels) => {
    const weight = weights();
    return bonds.flatMap(([a, b]) => {
      const w = weight();
      return labels.map((label) => [`${label.at(-2)}${a} ${label.at(-1)}${b}`, label[0] === "-" ? -w : w]);
    });
  });
  for (const letter of g.pick(["", "Z", "Z", "X", "XZ"])) {
    const weight = weights();
    terms.push(...g.list(sites, (site) => [`${letter}${site}`, weight()]));
  }
  return pauliSum(terms, sites);
}

function fermionLattice(g) {
  const species = g.int(1, 2);
  const { sites, bonds, weights } = randomLattice(g, species > 1 ? [[2], [3]] : [[5], [2, 2], [3, 2], [2, 3]]);
  const [hop, contact, flux] = [weights(), weights(), g.uniform() < 0.25 ? g.real() : 0];
  const terms = bonds.flatMap(([a, b]) =>
    g.list(species, (s) => [`${species * a + s}^ ${species * b + s}`, { re: hop(), im: flux }]),
  );
  const touching = species > 1 ? g.list(sites, (site) => [2 * site, 2 * site + 1]) : g.pick([bonds, [], [[0, 3]]]);
  for (const [a, b] of touching) terms.push([`${a}^ ${a} ${b}^ ${b}`, contact()]);
  const half = fermionOperator(terms, species * sites);
  return add(half, adjoint(half));
}

/** Spins or fermions on at most 6 qubits, on a lattice or with no structure. */
export const randomHamiltonian = (g) =>
  hamiltonianOf(
    g.pick([
      spinLattice,
      spinLattice,
      fermionLattice,
      fermionLattice,
      () => add(g.paulis(g.int(1, 5), g.int(1, 12)), pauliSum([["", 1.7]])),
      () => g.fermions(g.int(4, 6), g.int(2, 14), g.uniform() < 0.5),
    ])(g),
  );

export function sparse(qubits, dense) {
  const present = [...Array(2 ** qubits).keys()].filter((k) => dense[2 * k] !== 0 || dense[2 * k + 1] !== 0);
  const amplitudes = Float64Array.from(present.flatMap((k) => [dense[2 * k], dense[2 * k + 1]]));
  return { qubits, basis: present.map(BigInt), amplitudes };
}

/** The end of the last gate, if each runs as early as it can. */
export function depthOf(gates, lengthOf) {
  const free = [0];
  for (const gate of gates) {
    const qubits = gate.name === "cx" ? [gate.control, gate.target] : [gate.qubit];
    const end = Math.max(...qubits.map((qubit) => free[qubit] ?? 0)) + lengthOf(gate);
    for (const qubit of qubits) free[qubit] = end;
  }
  return free.reduce((latest, time) => Math.max(latest, time));
}
