import { describe, expect, test } from "vitest";
import { inspectStudy } from "../../src/api/entry.js";
import { checkStudy } from "../../src/study/parse.js";
import { runs } from "../twins/random.js";

const orbit = (n, l, twiceJ, energy = 0) => ({ n, l, twiceJ, energy });
const SD = [orbit(0, 2, 5, -4.1), orbit(1, 0, 1, -3.2), orbit(0, 2, 3, 1)];
const nucleus = (protons, neutrons, orbits = SD) => ({
  model: "surface-delta",
  core: [8, 8],
  orbits,
  strengths: [0.8, 0.9],
  protons,
  neutrons,
  hw: 41.471 / 4,
});
const strength = (hamiltonian, excitation) => inspectStudy({ hamiltonian, excitation }).strength;

describe("in the shell model", () => {
  test("the Fermi strength is N − Z, all in the analogue state, and quenching multiplies the operator", () => {
    const fermi = inspectStudy({ hamiltonian: nucleus(0, 2), excitation: { operator: "fermi", direction: "minus" } });
    expect([fermi.strength, fermi.mean, fermi.sigma]).toEqual([2, 0, 0].map((each) => expect.closeTo(each, 6)));
    expect(strength(nucleus(0, 2), { operator: "gamow-teller", direction: "minus", quenching: 0.77 })).toBeCloseTo(
      6 * 0.77 ** 2,
      9,
    );
  });

  test("at small q the multipoles become the Fermi, Gamow-Teller and E2 operators", () => {
    const [oxygen, q] = [nucleus(0, 2), "1e-4 fm^-1"];
    expect(strength(oxygen, { operator: "multipole", direction: "minus", q })).toBeCloseTo(2, 6);
    expect(strength(oxygen, { operator: "spin-multipole", direction: "minus", q })).toBeCloseTo(6, 6);
    const quadrupole = strength(oxygen, { operator: "multipole", rank: 2, charges: [1, 1], q: "0.19732698 MeV" });
    expect(quadrupole / (1e-6 / 15) ** 2 / strength(oxygen, { operator: "e2", charges: [1, 1] })).toBeCloseTo(1, 4);
  });

  test.each([
    [orbit(0, 2, 5), (y) => 1 - (4 * y) / 3 + (4 * y * y) / 15],
    [orbit(1, 0, 1), (y) => 1 - (4 * y) / 3 + (2 * y * y) / 3],
  ])("the monopole form factor of one proton is the oscillator's (%#)", (only, polynomial) => {
    // b is 2 fm, so y = (qb/2)² is q².
    const found = strength(nucleus(1, 0, [only]), { operator: "multipole", rank: 0, q: "0.7/fm" });
    expect(4 * Math.PI * found).toBeCloseTo((polynomial(0.49) * Math.exp(-0.49)) ** 2, 12);
  });

  test.runIf(runs(false, true))(
    "a kick leaves a nucleon from the lowest orbit with a Poisson distribution of quanta, and σ triples that",
    () => {
      const shells = [
        orbit(0, 0, 1, -30),
        orbit(0, 1, 3),
        orbit(0, 1, 1),
        ...SD.map((each) => ({ ...each, energy: 10 })),
      ];
      const hamiltonian = { ...nucleus(1, 0, shells), core: [0, 0], lawson: 0 };
      const mean = (0.8 * 2) ** 2 / 2;
      const reached = Math.exp(-mean) * (1 + mean + mean ** 2 / 2);
      expect(strength(hamiltonian, { operator: "multipole", q: "0.8 fm^-1" })).toBeCloseTo(reached, 10);
      expect(strength(hamiltonian, { operator: "spin-multipole", q: "0.8 fm^-1" })).toBeCloseTo(3 * reached, 10);
    },
  );

  test.each([
    [{ operator: "multipole", q: 100 }, "with its unit"],
    [{ operator: "multipole", q: "100 MeV", rank: 1 }, "connects no two orbits"],
    [{ operator: "spin-multipole", q: "100 MeV", rank: 1 }, "both `rank` and `l`"],
    [{ operator: "multipole", q: "100 MeV", direction: "minus", charges: [1, 0] }, "not both"],
  ])("%j is refused", (excitation, cause) => expect(() => strength(nucleus(0, 2), excitation)).toThrow(cause));
});

describe("on the nuclear lattice", () => {
  const lattice = { model: "pionless", shape: [3, 2], nucleons: { protonUp: 1, protonDown: 1 } };
  const withQ = (q, more = {}) =>
    checkStudy({ hamiltonian: { ...lattice, ...more }, excitation: { operator: "density", q } }).excitation.q;

  test("q may be in MeV or inverse fermis, where the lattice holds it", () => {
    expect(withQ(["295 MeV", 0])).toEqual([1, 0]);
    expect(
      withQ([
        ["-590.4 MeV/c", "2.244 fm^-1"],
        ["0 MeV", 1],
      ]),
    ).toEqual([
      [-2, 1],
      [0, 1],
    ]);
    expect(withQ(["207 MeV", 0], { spacing: 2 })).toEqual([1, 0]);
    expect(() => withQ(["200 MeV", 0])).toThrow("only multiples of 295.2 MeV");
    expect(() => withQ(["295 MeV"], { model: "hubbard", nucleons: undefined })).toThrow("only the pionless lattice");
  });

  test("two protons repel by e²/r at their shortest distance, and neutrons do not", () => {
    const energy = (occupied, coulomb) =>
      inspectStudy({ hamiltonian: { ...lattice, coulomb }, state: { occupied } }).mean;
    const added = [
      [0, 2],
      [0, 10],
      [0, 6],
      [0, 12],
    ].map((pair) => energy(pair, true) - energy(pair, false));
    expect(added).toEqual([1, Math.SQRT1_2, 2, 0].map((each) => expect.closeTo((each * 1.44) / 1.4, 3)));
  });
});
