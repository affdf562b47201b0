import { expect, test } from "vitest";
import { inspectStudy } from "../../src/api/entry.js";
import { readSnt } from "../../src/formats/interactions/snt.js";
import { FCIDUMP, FCIDUMP_ENERGY, SNT } from "../twins/samples.js";

function read(hamiltonian, excitation, text = SNT) {
  const [study, files] = [{ hamiltonian, excitation }, { f: text }];
  return inspectStudy(study, { files });
}
const neutron = (text, excitation, more = {}) =>
  read({ file: "f", protons: 0, neutrons: 1, ...more }, excitation, text);
const warningsOf = (text) => {
  const warnings = [];
  readSnt(text, { onWarning: (message) => warnings.push(message) });
  return warnings;
};

const E2 = { operator: "e2" };
const oneBodyLine = (line) => SNT.replace("\n2 0\n", `\n${line}\n`);
const DEFAULT_HW = 45 * 17 ** (-1 / 3) - 25 * 17 ** (-2 / 3);
/** B(E2) within 0d5/2: (5/4π) ⟨j ½ 2 0|j ½⟩² e² ⟨r²⟩², where the square is 8/35 and ⟨r²⟩ = 7b²/2. */
const quadrupole = (charge, hw) => (5 / (4 * Math.PI)) * (8 / 35) * ((charge * 3.5 * 41.471) / hw) ** 2;

test.each([
  [SNT, {}, DEFAULT_HW, "default"],
  [oneBodyLine("2 0 0.0"), {}, DEFAULT_HW, "default"],
  [oneBodyLine("2 0 20"), {}, 20, "file"],
  [oneBodyLine("2 1 20"), {}, 20, "file"],
  [oneBodyLine("2 10 20"), {}, 20, "file"],
  [`${SNT.split("3 1 18")[0]}0 10 24`, {}, 24, "file"],
  [`!namelist hw_type = 1\n${SNT}`, {}, 41 * 17 ** (-1 / 3), "file"],
  [`!namelist hw_type = 2\n${SNT}`, {}, DEFAULT_HW, "file"],
  [`!namelist hw_type = 1\n${oneBodyLine("2 1 20")}`, {}, 20, "file"],
  [oneBodyLine("2 1 20"), { hw: 11 }, 11, "study"],
])("ħω is the study's, else the file's, else the default (%#)", (text, more, hw, from) => {
  expect(neutron(text, E2, more)).toMatchObject({
    strength: expect.closeTo(quadrupole(0.5, hw), 9),
    conventions: { hw: { value: expect.closeTo(hw, 12), from }, charges: { value: [1.5, 0.5], from: "default" } },
    warnings: [],
  });
});

test.each([
  "!namelist eff_charge = 1.2, 0.8",
  "  !NAMELIST\tEFF_CHARGE=1.2d0 8.0D-1, ! fitted in 2012",
  "!namelist n_block = 4, eff_charge(2) = 0.8\n!namelist eff_charge(1) = 1.2",
])("charges are read from %j", (line) => {
  for (const text of [`${line}\n${SNT}`, `${SNT}${line}`])
    expect(neutron(text, E2)).toMatchObject({
      strength: expect.closeTo(quadrupole(0.8, DEFAULT_HW), 9),
      conventions: { charges: { value: [1.2, 0.8], from: "file" } },
      warnings: [],
    });
  expect(neutron(`${line}\n${SNT}`, { ...E2, charges: [0, 2] })).toMatchObject({
    strength: expect.closeTo(quadrupole(2, DEFAULT_HW), 9),
    conventions: { charges: { value: [0, 2], from: "study" } },
  });
});

test("each g factor is chosen on its own, and only what mattered is shown", () => {
  const text = `!namelist gl = 1.1, -0.1\n!namelist gs = 2*-3\n${SNT}`;
  // Landé: for j = l + 1/2, g = (2l gl + gs)/2j.
  const dipole = (gl, gs) => (3 / (4 * Math.PI)) * ((4 * gl + gs) / 5) ** 2 * 8.75;
  expect(neutron(text, { operator: "m1" }).strength).toBeCloseTo(dipole(-0.1, -3), 10);
  const mixed = neutron(text, { operator: "m1", gs: [4, -2] }, { hw: 9 });
  expect(mixed.strength).toBeCloseTo(dipole(-0.1, -2), 10);
  expect(mixed.conventions).toEqual({
    gl: { value: [1.1, -0.1], from: "file" },
    gs: { value: [4, -2], from: "study" },
  });
  expect(neutron(text, { operator: "gamow-teller", direction: "minus" }).conventions).toBeUndefined();
});

const orbit = (n, l, twiceJ, energy = 0) => ({ n, l, twiceJ, energy });
const schematic = (...orbits) => ({
  model: "surface-delta",
  core: [8, 8],
  orbits,
  strengths: [1, 1],
  protons: 0,
  neutrons: 1,
});

test("hw serves the surface delta model too, and nothing but nuclei", () => {
  expect(read({ ...schematic(orbit(0, 2, 5)), hw: 12 }, E2).strength).toBeCloseTo(quadrupole(0.5, 12), 9);
  expect(() => read({ file: "f", hw: 12 }, undefined, FCIDUMP)).toThrow(/hw does not apply/);
  expect(() => neutron(SNT, E2, { hw: 0 })).toThrow(/hw/);
});

test("spurious states are warned of where a nucleon can change its major shell", () => {
  expect(read(schematic(orbit(0, 1, 1), orbit(1, 0, 1, 1))).warnings).toEqual([
    expect.stringMatching(/shells 2n \+ l = 1, 2.*centre of mass/),
  ]);
  expect(read(schematic(orbit(0, 2, 5), orbit(1, 0, 1, 1))).warnings).toEqual([]);
  expect(neutron("1 1 8 20\n1 0 2 5 -1\n2 0 3 7 1\n1 0\n2 2 -1\n0 0").warnings).toEqual([]);
});

test.each([
  [`!namelist mass = 24\n${SNT}`, /mass is not used/],
  [`!namelist eff_charges = 1, 0\n${SNT}`, /eff_charges is not used/],
  [`! namelist gs = 1, 0\n${SNT}`, /line 1 is a comment/],
  [`!namelist gs = 1, 0\n!namelist gs = 2, 0\n${SNT}`, /GS is given twice/],
  [`Fit of 2020\n${SNT}`, /line 1.*"Fit of 2020"/],
  [SNT.replace("3 1 18", "3 0 18"), /line 8: method 0 does not use 18 -0.3/],
  [SNT.replace("-0.3", "-0.3 7"), /line 8: method 1 does not use 7/],
  [SNT.replace("2 2 2 2 2", "2 2 2 2 0"), /line 10 replaces the element of line 9/],
  [SNT.replace("2 2 -4.0", "1 1 -4.0"), /line 7 replaces the element of line 6/],
])("what an interaction holds and is not used is named (%#)", (text, message) => {
  expect(warningsOf(text)).toEqual([expect.stringMatching(message)]);
  expect(neutron(text).warnings).toEqual([expect.stringMatching(message)]);
});

test("what cannot matter is not warned of", () => {
  const repeated = `${SNT.replace("3 1 18", "4 1 18")}2 1 1 2 5 4.25`;
  expect(warningsOf(`!namelist beta_cm = 0.d0\n!namelist orbs_ratio = 2, 3\n${repeated}`)).toEqual([]);
});

test.each([
  [`!namelist eff_charge = 1.5\n${SNT}`, /2 values for EFF_CHARGE/],
  [`!namelist eff_charge = 1,5, 0,5\n${SNT}`, /2 values for EFF_CHARGE/],
  [`!namelist gs(2) = 1\n${SNT}`, /2 values for GS/],
  [`!namelist gl = 1, free\n${SNT}`, /GL.*"free"/],
  [`!namelist gl 1, 0\n${SNT}`, /line 1: expected key = value/],
  [`!namelist hw_type = 3\n${SNT}`, /1 or 2/],
  [oneBodyLine("2 1 -20"), /line 5.*positive hw/],
  [oneBodyLine("2 0 high"), /line 5.*"high"/],
  [SNT.replace("1 18", "1 0"), /line 8.*positive mass/],
])("what is not understood is refused (%#)", (text, message) => {
  expect(() => readSnt(text)).toThrow(message);
});

test("every number of an interaction counts", () => {
  const text = `!namelist eff_charge = 1.2, 0.8\n${oneBodyLine("2 1 20").replace(/^!.*\n/, "")}`;
  const summary = (input) => {
    const { oneBody, twoBody, ...rest } = readSnt(input);
    return JSON.stringify([rest, [...oneBody, ...twoBody].map((row) => ({ ...row, value: row.value(20) }))]);
  };
  const unnoticed = [...text.matchAll(/[\d.]+/g)].filter(({ 0: number, index }) => {
    try {
      return summary(text.slice(0, index) + (Number(number) + 1) + text.slice(index + number.length)) === summary(text);
    } catch (error) {
      return error.name !== "InputError";
    }
  });
  expect(unnoticed).toEqual([]);
});

const molecule = (energyUnit) => read({ file: "f", energyUnit }, undefined, FCIDUMP);

test.each([
  ["eV", / in hartree.*1 hartree = 27.21138625 eV/],
  ["kcal/mol", /= 627.50947/],
  ["cm⁻¹", /= 219474.63/],
  ["mHa", /= 1000 mHa/],
  ["t", / in hartree, though labelled t$/],
])("hartrees labelled %s keep their numbers, with a warning", (energyUnit, message) => {
  expect(molecule(energyUnit)).toMatchObject({
    energyUnit,
    groundEnergy: expect.closeTo(FCIDUMP_ENERGY, 12),
    warnings: [expect.stringMatching(message)],
  });
});

test("another spelling of the unit, or a unit for bare numbers, needs no warning", () => {
  for (const unit of ["Ha", "Hartree", "hartrees", "E_h", "Eₕ", "a.u."]) expect(molecule(unit).warnings).toEqual([]);
  for (const energyUnit of ["MeV", "mev", "MEV"]) expect(neutron(SNT, E2, { energyUnit }).warnings).toEqual([]);
  expect(neutron(SNT, E2, { energyUnit: "meV" }).warnings[0]).toMatch(/nothing was converted.*1 MeV = 1000000000 meV/);
  expect(read({ model: "ising", sites: 2, energyUnit: "eV" }).warnings).toEqual([]);
  const lattice = { model: "pionless", shape: [3], nucleons: { protonUp: 1 }, energyUnit: "keV", t: 1 };
  expect(read(lattice).warnings[0]).toMatch(/1 MeV = 1000 keV/);
  expect(read({ ...lattice, c0: -2, d0: 0 }).warnings).toEqual([]);
});
