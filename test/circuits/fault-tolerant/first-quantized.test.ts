import { EigenvalueDecomposition, Matrix } from "ml-matrix";
import { expect, test } from "vitest";
import { inspectStudy, planStudy, runStudy } from "../../../src/api/entry.js";
import { antisymmetrise } from "../../../src/circuits/fault-tolerant/antisymmetrise.js";
import { encloseNucleons, selectNucleonTerm } from "../../../src/circuits/fault-tolerant/first-quantized.js";
import { boundNucleonEnergy, shareContacts } from "../../../src/models/pionless.js";
import { largestDifference } from "../../../src/support/numbers.js";
import { forSeeds, runs } from "../../twins/random.js";

/** One basis state through the gates. A measurement can only erase what it finds there. */
function simulate({ gates, qubits }, values) {
  const bits = new Uint8Array(qubits);
  for (const [register, value] of values)
    for (const [place, qubit] of register.entries()) bits[qubit] = (value >> place) & 1;
  let sign = 1;
  for (const { kind, controls, target } of gates) {
    const on = controls.length === 0 ? 1 : bits[controls[0]] & bits[controls.at(-1)];
    if ((kind === "and" && bits[target]) || (kind === "erase" && bits[target] !== on))
      throw new Error(`a dirty ${kind}`);
    if (kind !== "sign") bits[target] ^= on;
    else if (on && bits[target]) sign = -sign;
  }
  const used = new Set(values.flatMap(([register]) => register));
  const read = (register) => register.reduce((value, qubit, place) => value + (bits[qubit] << place), 0);
  return { sign, read, left: [...bits.keys()].filter((qubit) => bits[qubit] && !used.has(qubit)) };
}

const product = (sizes) =>
  sizes.reduce((all, size) => all.flatMap((start) => [...Array(size).keys()].map((k) => [...start, k])), [[]]);
const eigenvalues = (matrix) => new EigenvalueDecomposition(matrix, { assumeSymmetric: true }).realEigenvalues;

/** centre + λ⟨+|SELECT|+⟩ on all places of the nucleons. */
function encodedMatrix(system, interval, bits) {
  const { circuit, positions, drawn, enable, weightError } = selectNucleonTerm(system, interval, bits);
  const registers = positions.flat();
  const places = product(positions.flatMap(() => system.shape));
  const index = new Map(places.map((place, k) => [`${place}`, k]));
  const matrix = Matrix.eye(places.length).mul(interval.centre);
  for (const [column, place] of places.entries())
    for (let random = 0; random < 2 ** drawn.length; random++) {
      const start = [...registers.map((register, k) => [register, place[k]]), [drawn, random]];
      const { sign, read, left } = simulate(circuit, [...start, [[enable], 1]]);
      const row = index.get(`${registers.map(read)}`);
      matrix.set(row, column, matrix.get(row, column) + (sign * interval.norm) / 2 ** drawn.length);
      if (left.length > 0) throw new Error("an ancilla is left");
      if (random % 37 > 0) continue;
      const back = simulate(circuit, [...start.map(([register]) => [register, read(register)]), [[enable], 1]]);
      const idle = simulate(circuit, start);
      for (const [run, expected] of [
        [back, sign],
        [idle, 1],
      ])
        expect([run.sign, start.map(([register]) => run.read(register))]).toEqual([
          expected,
          start.map(([, value]) => value),
        ]);
    }
  return { matrix, places, index, weightError };
}

test.each([
  [[3], { protonUp: 2, neutronUp: 1, neutronDown: 1 }],
  [[2], { protonUp: 1, protonDown: 1, neutronUp: 1, neutronDown: 1 }],
  [[3, 2], { protonUp: 2 }],
  [[5], { protonUp: 1, neutronDown: 1 }],
])("on %j the antisymmetric states of %j have the levels of the second-quantized lattice", (shape, nucleons) => {
  const couplings = { t: 1, c0: -8, d0: 9 };
  const species = Object.values(nucleons).flatMap((count, kind) => new Array(count).fill(kind));
  const system = { shape, nucleons: species.length, t: 1, contact: shareContacts(couplings) };
  // With this padding every threshold is a whole number, so nothing is rounded.
  const { matrix, places, index } = encodedMatrix(system, { centre: 0, norm: 16 * species.length }, 5);
  // The first two nucleons may be alike. Their symmetric states are lifted out of the way.
  if (species[0] === species[1])
    for (const [column, place] of places.entries()) {
      const d = shape.length;
      const row = index.get(`${[...place.slice(d, 2 * d), ...place.slice(0, d), ...place.slice(2 * d)]}`);
      for (const at of [row, column]) matrix.set(at, column, matrix.get(at, column) + 500);
    }
  const distinct = eigenvalues(matrix).filter(
    (energy, k, all) => energy < 400 && (k === 0 || energy - all[k - 1] > 1e-8),
  );
  const { levels } = inspectStudy(
    { hamiltonian: { model: "pionless", shape, nucleons, ...couplings } },
    { levels: 100 },
  );
  expect(distinct).toEqual(levels.map(({ energy }) => expect.closeTo(energy, 8)));
  const [from, to] = boundNucleonEnergy({ shape, couplings }, species.length);
  expect([from <= distinct[0] + 1e-9, to >= distinct.at(-1) - 1e-9]).toEqual([true, true]);
});

test("with any couplings and any number of nucleons, the rounding stays within its bound", () =>
  forSeeds(runs(1, 4), (g) => {
    const system = {
      shape: [2],
      nucleons: 3,
      t: g.real(),
      contact: shareContacts({ c0: 5 * g.real(), d0: 5 * g.real() }),
    };
    const { matrix, places, index, weightError } = encodedMatrix(system, encloseNucleons(system), runs(4, 6));
    for (const [column, place] of places.entries())
      for (const [i, site] of place.entries()) {
        const others = place.filter((other) => other === site).length - 1;
        const row = index.get(`${place.with(i, 1 - site)}`);
        matrix.set(column, column, matrix.get(column, column) - 2 * system.t - system.contact[others]);
        matrix.set(row, column, matrix.get(row, column) + 2 * system.t);
      }
    expect(Math.max(...eigenvalues(matrix).map(Math.abs))).toBeLessThanOrEqual(weightError);
  }));

test.each([2, 3, 5])("the sorting network gives %i particles every order once, with its sign", (count) => {
  const { circuit, particles, seeds } = antisymmetrise(count, 3, 3);
  const values = [1, 2, 4, 6, 7].slice(0, count);
  const orders = product(values.map(() => count)).filter((order) => new Set(order).size === count);
  const found = orders.map((order) => {
    const { sign, read, left } = simulate(circuit, [
      ...particles.map((each, k) => [each, values[k]]),
      ...seeds.map((each, k) => [each, order[k]]),
    ]);
    const placed = particles.map(read);
    const inversions = placed.flatMap((a, k) => placed.slice(k + 1).filter((b) => b < a)).length;
    expect([sign, left, seeds.map(read)]).toEqual([(-1) ** inversions, [], [...order.keys()]]);
    return `${placed}`;
  });
  expect(new Set(found).size).toBe(orders.length);
});

test("a study in first quantization gives the curve of the occupations, or is refused by name", () => {
  const hamiltonian = { model: "pionless", shape: [3], nucleons: { protonUp: 1, neutronUp: 1, neutronDown: 1 } };
  for (const excitation of [
    { operator: "density", q: [1] },
    { operator: "spectral", q: [0], species: "neutronUp" },
  ]) {
    const study = {
      excitation,
      target: { window: [-150, 150], resolution: 20, error: 1e-4 },
      shots: "exact",
      plan: { basis: "chebyshev" },
    };
    const [first, second] = ["first-quantized", undefined].map((mapping) =>
      runStudy({ ...study, hamiltonian: { ...hamiltonian, mapping } }),
    );
    expect([first.walkResources.encoding, first.budget.met, second.walkResources.encoding]).toEqual([
      "first-quantized",
      true,
      "pauli-strings",
    ]);
    expect(largestDifference(first.spectrum.value, second.spectrum.exact)).toBeLessThan(first.spectrum.band);
  }
  const quantized = { ...hamiltonian, mapping: "first-quantized" };
  expect(() => planStudy({ hamiltonian: quantized })).toThrow("basis: chebyshev");
  expect(() => planStudy({ hamiltonian: { ...quantized, coulomb: true }, plan: { basis: "chebyshev" } })).toThrow(
    "Coulomb",
  );
});
