import { expect, test } from "vitest";
import { inspectStudy } from "../../src/api/entry.js";
import { clebschGordan } from "../../src/models/shell/angular.js";
import { lawsonTerm } from "../../src/models/shell/centre-of-mass.js";
import { shellModel } from "../../src/models/shell/hamiltonian.js";
import { surfaceDelta } from "../../src/models/shell/surface-delta.js";
import { writeOut } from "../../src/models/system.js";
import { commutator } from "../../src/operators/algebra.js";
import { toQubits } from "../../src/operators/mapping.js";
import { SNT } from "../twins/samples.js";

const orbit = (n, l, twiceJ, energy = 0) => ({ n, l, twiceJ, energy });
const free = (orbits, protons, neutrons, more = {}) => ({
  ...{ model: "surface-delta", core: [0, 0], strengths: [0, 0], hw: 41.471 },
  ...{ orbits, protons, neutrons, ...more },
});
const SP = [orbit(0, 0, 1), orbit(0, 1, 3, 10), orbit(0, 1, 1, 10)];

/** From the Laguerre polynomials, by quadrature. */
function radial(a, power, b) {
  const wave = ({ n, l }, r) => {
    let [before, now] = [0, 1];
    for (let k = 0; k < n; k++)
      [before, now] = [now, ((2 * k + l + 1.5 - r * r) * now - (k + l + 0.5) * before) / (k + 1)];
    return r ** (l + 1) * Math.exp((-r * r) / 2) * now;
  };
  const integral = (p, k, q) =>
    Array.from({ length: 300 }, (_, i) => i / 20).reduce((sum, r) => sum + wave(p, r) * r ** k * wave(q, r), 0);
  return integral(a, power, b) / Math.sqrt(integral(a, 0, a) * integral(b, 0, b));
}

test.each([
  [1, orbit(0, 1, 1), orbit(1, 0, 1, 5)],
  [1, orbit(1, 0, 1), orbit(1, 1, 3, 5)],
  [3, orbit(0, 1, 1), orbit(0, 2, 5, 5)],
  [3, orbit(1, 0, 1), orbit(0, 3, 7, 5)],
  [3, orbit(2, 1, 3), orbit(1, 2, 3, 5)],
])("one neutron has the single-particle B(E%i)", (rank, from, to) => {
  const hamiltonian = free([from, to], 0, 1, { hw: 10 });
  const { strength } = inspectStudy({ hamiltonian, excitation: { operator: `e${rank}`, charges: [9, 0.7] } });
  const angular = ((2 * rank + 1) / (4 * Math.PI)) * clebschGordan(from.twiceJ, 1, 2 * rank, 0, to.twiceJ) ** 2;
  expect(strength / (angular * (0.7 * radial(to, rank, from)) ** 2 * 4.1471 ** rank)).toBeCloseTo(1, 9);
});

test("E1 exhausts the Thomas-Reiche-Kuhn sum, and its default charges leave the centre of mass at rest", () => {
  const hamiltonian = free(SP, 1, 2, { lawson: 3 });
  const intrinsic = inspectStudy({ hamiltonian, excitation: { operator: "e1" } });
  // (9/4π) (b²/2) NZ/A, all of it at one quantum.
  expect(intrinsic.strength).toBeCloseTo((9 / (8 * Math.PI)) * (2 / 3), 9);
  expect(intrinsic.mean).toBeCloseTo(10, 8);
  expect(intrinsic.groundMeans.lawson).toBeCloseTo(0, 9);
  expect(intrinsic.conventions.charges).toEqual({ value: [2 / 3, -1 / 3], from: "default" });
  // Equal charges make the spurious state, which the term lifts by β·A.
  const spurious = inspectStudy({ hamiltonian, excitation: { operator: "e1", charges: [1, 1] } });
  expect([spurious.mean, spurious.sigma]).toEqual([expect.closeTo(10 + 3 * 3, 8), expect.closeTo(0, 5)]);
});

test("the Lawson term is a scalar, and its reported mean is β times the slope of the ground energy", () => {
  const { hamiltonian, angularMomentum } = writeOut(
    shellModel(surfaceDelta(free(SP, 1, 1)), {
      protons: 1,
      neutrons: 1,
      lawson: 2,
    }),
  );
  const { terms } = commutator(toQubits(hamiltonian), toQubits(angularMomentum.raising));
  expect(Math.max(0, ...terms.map(({ coefficient }) => coefficient.abs()))).toBeLessThan(1e-12);
  const at = (lawson) => inspectStudy({ hamiltonian: free(SP, 1, 1, { strengths: [3, 2], lawson }) });
  const slope = (at(2.001).groundEnergy - at(1.999).groundEnergy) / 0.002;
  expect(slope).toBeGreaterThan(0.01);
  expect(at(2).groundMeans.lawson).toBeCloseTo(2 * slope, 5);
});

test("the core blocks the quanta that it has no room for, and an empty orbit does not", () => {
  const mean = (orbits, core) =>
    inspectStudy({ hamiltonian: free(orbits, 0, 1, { core, lawson: 1 }) }).groundMeans.lawson;
  expect(mean([orbit(0, 2, 5)], [8, 8])).toBeCloseTo(0, 12);
  expect(mean([orbit(0, 2, 5)], [2, 2])).toBeCloseTo(2, 12);
  // 0d5/2 couples to 0p3/2 alone.
  expect(mean([orbit(0, 2, 5)], [6, 6])).toBeCloseTo(0, 12);
  // Of the six quanta in a full 0p3/2 and 0p1/2, the hole that is left in 0s takes three.
  expect(mean([orbit(0, 0, 1)], [0, 6])).toBeCloseTo(3, 12);
  expect(() => lawsonTerm([{ ...orbit(0, 2, 5), proton: true }], [3, 2], 1)).toThrow(/closed orbits.*p0p3\/2/);
});

const PD = "0 2 2 2\n1 0 1 3 1\n2 0 2 5 1\n1 0\n2 2 3\n0 0";
const fromFile = (text, excitation, more = {}) =>
  inspectStudy({ hamiltonian: { file: "f", protons: 0, neutrons: 1, ...more }, excitation }, { files: { f: text } });

test.each([
  ["e1", "e1_charge = 0.4, -0.6", [0.4, -0.6], "file"],
  ["e1", "e1_charge = 0, 0, eff_charge = 1, 1", [0.6, -0.4], "default"],
  ["e3", "eff_charge = 1.2, 0.2", [1.2, 0.2], "file"],
  ["e3", "eff_charge = 1.2, 0.2, e3_charge = 1.4, 0.4", [1.4, 0.4], "file"],
])("%s takes its charges from %s", (operator, line, value, from) => {
  expect(fromFile(`!namelist ${line}\n${PD}`, { operator }).conventions.charges).toEqual({ value, from });
});

test("the study decides on the Lawson term, and is told of it until it does", () => {
  const stated = `!namelist beta_cm = 10.d0\n${SNT}`;
  expect(fromFile(stated).warnings).toEqual([expect.stringMatching(/beta_cm is not used.*lawson: 10/)]);
  expect(fromFile(stated, undefined, { lawson: 10 }).warnings).toEqual([]);
  expect(inspectStudy({ hamiltonian: free(SP, 0, 2) }).warnings).toEqual([expect.stringMatching(/spurious.*lawson/)]);
  expect(() => fromFile(SNT, { operator: "e1" })).toThrow(/`e1` connects no two orbits/);
  expect(() => fromFile(SNT, undefined, { lawson: -1 })).toThrow(/lawson/);
  expect(() => fromFile(SNT.replace("8 8", "-14 -14"), undefined, { lawson: 1 })).toThrow(/holes/);
});
