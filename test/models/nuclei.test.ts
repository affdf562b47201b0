import { expect, test } from "vitest";
import { inspectStudy, runStudy } from "../../src/api/entry.js";
import { readSnt } from "../../src/formats/interactions/snt.js";
import { shellModel } from "../../src/models/shell/hamiltonian.js";
import { surfaceDelta } from "../../src/models/shell/surface-delta.js";
import { writeOut } from "../../src/models/system.js";
import { commutator } from "../../src/operators/algebra.js";
import { toQubits } from "../../src/operators/mapping.js";
import { distance, gaussianCurve } from "../twins/dense.js";
import { SNT } from "../twins/samples.js";

const orbit = (n, l, twiceJ, energy) => ({ n, l, twiceJ, energy });
const P_SHELL = { core: [2, 2], orbits: [orbit(0, 1, 3, 0), orbit(0, 1, 1, 2.5)], strengths: [1.3, 1] };
const nucleus = (protons, neutrons, more = {}) => ({ model: "surface-delta", ...P_SHELL, protons, neutrons, ...more });
const fromSnt = (text, protons, neutrons, more = {}) =>
  inspectStudy({ hamiltonian: { file: "x.snt", protons, neutrons, ...more } }, { files: { "x.snt": text } });

test("two nucleons in one orbit have the file's matrix elements as their levels, with their J", () => {
  expect(fromSnt(SNT, 0, 2)).toMatchObject({ groundEnergy: expect.closeTo(-8 - 2.5, 10), groundJ: 0, qubits: 12 });
  expect(fromSnt(SNT, 0, 2, { twiceM: 2 })).toMatchObject({ groundEnergy: expect.closeTo(-8 - 1, 10), groundJ: 2 });
  expect(fromSnt(SNT, 1, 1)).toMatchObject({ groundEnergy: expect.closeTo(-7.5 - 4.25, 10), groundJ: 5 });
  expect(fromSnt(SNT, 1, 0).groundJ).toBe(2.5);
  // The closed shell has Σ (2J + 1) V_J, scaled to A = 22.
  expect(fromSnt(SNT, 0, 6).groundEnergy).toBeCloseTo(-24 + (-2.5 - 5) * (22 / 18) ** -0.3, 10);
});

test("swapped pairs, repeats, holes and the kinetic methods follow the format", () => {
  const withRows = (head, rows) => `${SNT.split("3 1 18")[0]}${head}\n${rows}`;
  expect(fromSnt(withRows("1 0", "2 1 1 2 4 3.0"), 1, 1).groundEnergy).toBeCloseTo(-7.5, 10);
  expect(fromSnt(withRows("1 0", "2 1 1 2 5 3.0"), 1, 1).groundEnergy).toBeCloseTo(-10.5, 10);
  expect(fromSnt(withRows("2 0 20", "2 2 2 2 0 -9\n2 2 2 2 0 -1"), 0, 2).groundEnergy).toBeCloseTo(-9, 10);
  expect(fromSnt(withRows("1 10 9", "2 2 2 2 0 -1 -4").replace("2 0\n", "2 10 9\n"), 0, 2).groundEnergy).toBeCloseTo(
    (-8 * 9 * 17) / 18 - 1 - 2,
    9,
  );
  expect(fromSnt(SNT.replace("8 8", "-14 -14"), 0, 2).groundEnergy).toBeCloseTo(-8 - 2.5 * (26 / 18) ** -0.3, 10);
});

test.each([
  [SNT.split("\n").slice(0, -2).join("\n"), /ends after line 10.*element 3 of 3/],
  [SNT.replace("0 -2.5", "0 0 -2.5"), /line 9.*tensor operator/],
  [SNT.replace("2 2 2 2 2", "2 2 2 2 1"), /line 10.*cannot couple to J = 1/],
  [SNT.replace("2 2 2 2 2", "1 1 2 2 2"), /line 10.*differ in charge/],
  [SNT.replace("2 2 2 2 2", "2 2 2 3 2"), /line 10.*no orbit 3/],
  [SNT.replace("2 0 2 5 1", "2 0 2 7 1"), /line 4/],
  [SNT.replace("3 1 18", "2 1 18"), /line 11: more rows/],
  [SNT.replace("2 2 -4.0", "1 2 -4.0"), /line 7.*differ in l, j or charge/],
])("a faulty interaction is refused with its line (%#)", (text, message) => {
  expect(() => readSnt(text)).toThrow(message);
});

test("more nucleons than the space holds, or none named, are refused", () => {
  expect(() => fromSnt(SNT, 7, 0)).toThrow(/protons is 7.*only 6/);
  expect(() => fromSnt(SNT, undefined, 0)).toThrow(/needs the valence/);
});

test("the surface delta interaction is rotationally invariant, and pairs as its closed form says", () => {
  const mixed = { ...P_SHELL, orbits: [orbit(0, 1, 1, 0), orbit(1, 0, 1, 1), orbit(0, 2, 3, 2)] };
  const { hamiltonian, angularMomentum } = writeOut(shellModel(surfaceDelta(mixed), { protons: 1, neutrons: 1 }));
  const rest = commutator(toQubits(hamiltonian), toQubits(angularMomentum.raising));
  expect(rest.terms.reduce((most, { coefficient }) => Math.max(most, coefficient.abs()), 0)).toBeLessThan(1e-12);
  // Degenerate orbits bind a pair by A₁ Σ (j + 1/2), whatever its charge.
  const degenerate = { orbits: mixed.orbits.map((each) => ({ ...each, energy: 0 })), strengths: [0, 0.7] };
  for (const [z, n] of [
    [0, 2],
    [1, 1],
  ])
    expect(inspectStudy({ hamiltonian: nucleus(z, n, degenerate) }).groundEnergy).toBeCloseTo(-0.7 * 4, 10);
});

test("parity chooses among the sectors", () => {
  const orbits = [orbit(0, 1, 1, -1), orbit(1, 0, 1, 0.5)];
  expect(
    [undefined, "-", "+"].map(
      (parity) => inspectStudy({ hamiltonian: nucleus(0, 1, { orbits, parity }) }).groundEnergy,
    ),
  ).toEqual([-1, -1, 0.5].map((energy) => expect.closeTo(energy, 12)));
});

const strengthOf = (hamiltonian, excitation) => inspectStudy({ hamiltonian, excitation }).strength;

test.each([
  [2, 2],
  [1, 2],
  [2, 3],
  [3, 1],
])("the Ikeda sum rule holds for Z = %i, N = %i", (z, n) => {
  const [minus, plus] = ["minus", "plus"].map((direction) =>
    strengthOf(nucleus(z, n), { operator: "gamow-teller", direction }),
  );
  expect(minus - plus).toBeCloseTo(3 * (n - z), 9);
});

test("B values do not depend on M, and removal and addition count the nucleons", () => {
  for (const excitation of [{ operator: "m1" }, { operator: "e2" }, { operator: "gamow-teller", direction: "minus" }]) {
    const [low, high] = [1, 3].map((twiceM) => inspectStudy({ hamiltonian: nucleus(1, 2, { twiceM }), excitation }));
    expect(low.groundJ).toBe(1.5);
    for (const key of ["strength", "mean", "sigma"]) expect(high[key]).toBeCloseTo(low[key], 8);
  }
  const of = (operator, name) => strengthOf(nucleus(1, 2), { operator, orbit: name });
  expect(of("remove", "n0p3/2") + of("remove", 4)).toBeCloseTo(2, 10);
  expect(of("remove", "p0p3/2") + of("add", "p0p3/2")).toBeCloseTo(4, 10);
  expect(() => of("add", "p0d5/2")).toThrow(/one of p0p3\/2/);
});

test("one nucleon has the single-particle B(M1) and B(E2)", () => {
  // ⟨(gl l + gs s)²⟩ for p3/2, where l·s = 1/2.
  expect(strengthOf(nucleus(1, 0), { operator: "m1", gl: [1, 0], gs: [5, 0] })).toBeCloseTo(
    (3 / (4 * Math.PI)) * (2 + 25 * 0.75 + 5),
    10,
  );
  // 1s → 0d: Σ|Y₂|² = 5/4π, and ⟨0d|r²|1s⟩² = 10 b⁴.
  const sd = { core: [8, 8], orbits: [orbit(1, 0, 1, -1), orbit(0, 2, 5, 0), orbit(0, 2, 3, 1)] };
  const squaredLength = 41.471 / (45 * 17 ** (-1 / 3) - 25 * 17 ** (-2 / 3));
  expect(strengthOf(nucleus(0, 1, sd), { operator: "e2", charges: [0, 2] })).toBeCloseTo(
    (4 * 5 * 10 * squaredLength ** 2) / (4 * Math.PI),
    8,
  );
});

test("the lattice has free fermions' energies, and its contacts count pairs and triples", () => {
  const energy = (shape, nucleons, more) =>
    inspectStudy({ hamiltonian: { model: "pionless", shape, nucleons, ...more } }).groundEnergy;
  expect(energy([5], { protonUp: 3, neutronDown: 1 }, { t: 1, c0: 0, d0: 0 })).toBeCloseTo(
    2 * (2 - 2 * Math.cos((2 * Math.PI) / 5)),
    10,
  );
  expect(energy([2, 3], { protonUp: 4 }, { t: 1 })).toBeCloseTo(0 + 3 + 3 + 4, 10);
  expect(energy([1, 1, 1], { protonUp: 1, protonDown: 1, neutronUp: 1, neutronDown: 1 })).toBeCloseTo(
    6 * -98.2265511 + 4 * 127.839693,
    9,
  );
});

test("a density kick gives a free nucleon its recoil, and the elastic line can be removed", () => {
  const free = { model: "pionless", shape: [4, 3, 5], nucleons: { neutronUp: 1 }, t: 1 };
  const kicked = inspectStudy({ hamiltonian: free, excitation: { operator: "density", of: "neutrons", q: [1, 1, 0] } });
  expect(kicked).toMatchObject({
    qubits: 240,
    dimension: 60,
    mean: expect.closeTo(2 + 3, 9),
    sigma: expect.closeTo(0, 6),
  });
  const study = {
    hamiltonian: { model: "pionless", shape: [4], nucleons: { protonUp: 1, neutronUp: 1 } },
    target: { window: [0, 200], resolution: 5 },
    evolution: { method: "exact" },
    shots: "exact",
  };
  const [whole, inelastic] = [true, false].map((elastic) =>
    runStudy({ ...study, excitation: { operator: "density", q: [0.5], elastic } }),
  );
  const elasticLine = gaussianCurve([[0, whole.strength - inelastic.strength]], 5 / Math.sqrt(2 * Math.log(100)));
  expect(whole.strength - inelastic.strength).toBeGreaterThan(0.1);
  expect(
    distance(
      whole.spectrum.exact,
      inelastic.spectrum.exact.map((value, k) => value + elasticLine(whole.spectrum.energy[k])),
    ),
  ).toBeLessThan(1e-8);
});
