import { expect, test } from "vitest";
import { inspectStudy } from "../../src/api/entry.js";
import { readFcidump } from "../../src/formats/interactions/fcidump.js";
import { FCIDUMP, FCIDUMP_ENERGY } from "../twins/samples.js";

const inspect = (text) => inspectStudy({ hamiltonian: { file: "f" } }, { files: { f: text } });
const withKeys = (keys) => FCIDUMP.replace(" &END", ` ${keys}\n &END`);

// Electrons on a ring with a contact force, in orbitals R(ρ) e^(imφ), or in their real combinations.
const ORBITALS = [
  { m: 0, radial: [0.9, 0.5], energy: -1 },
  { m: 0, radial: [0.4, -0.8], energy: -0.7 },
  { m: -1, radial: [0.6, 0.7], energy: -0.8 },
  { m: 1, radial: [0.6, 0.7], energy: -0.8 },
];
const radial = (indices) => [0, 1].reduce((sum, r) => sum + indices.reduce((x, p) => x * ORBITALS[p].radial[r], 1), 0);
const complexIntegral = (indices) => {
  const [i, j, k, l] = indices.map((p) => ORBITALS[p].m);
  return i + k === j + l ? radial(indices) : 0;
};
function realIntegral(indices) {
  const angular = (m, angle) => (m === 0 ? 1 : Math.SQRT2 * (m > 0 ? Math.cos(angle) : Math.sin(angle)));
  const samples = Array.from({ length: 8 }, (_, k) =>
    indices.reduce((x, p) => x * angular(ORBITALS[p].m, (k * Math.PI) / 4), 1 / 8),
  );
  return radial(indices) * samples.reduce((a, b) => a + b);
}
const fourfold = ([i, j, k, l]) => [
  [j, i, l, k],
  [k, l, i, j],
  [l, k, j, i],
];
const eightfold = ([i, j, k, l]) => [...fourfold([i, j, k, l]), [j, i, k, l], ...fourfold([j, i, k, l])];

/** A file that lists an integral unless it has listed one of its `images`. */
function ring(keys, integral, images, electrons = 3) {
  const listed = new Set();
  const rows = ORBITALS.map(({ energy }, p) => `${energy} ${p + 1} ${p + 1} 0 0`);
  for (let code = 0; code < 256; code++) {
    const indices = [6, 4, 2, 0].map((shift) => (code >> shift) & 3);
    if (Math.abs(integral(indices)) < 1e-14 || images(indices).some((image) => listed.has(image.join()))) continue;
    listed.add(indices.join());
    rows.push(`${integral(indices)} ${indices.map((p) => p + 1).join(" ")}`);
  }
  return `&FCI NORB=4,NELEC=${electrons},MS2=${electrons % 2},${keys} /\n${rows.join("\n")}\n0 0 0 0 0`;
}

test.each([
  ["SYMLZ=0,0,-1,1", fourfold, []],
  ["SYMLZ=2*0,-1,1,996*0", () => [], []],
  ["SYMLZ=0,0,-1,1", eightfold, [/same Lz/]],
  ["NPROP=5 1 1 PROPBITLEN=15", fourfold, []],
  ["IGENERAL=1", () => [], []],
])("complex orbitals with %s give the energies of their real combinations (%#)", (keys, images, warnings) => {
  for (const electrons of [2, 3, 4]) {
    const { groundEnergy } = inspect(ring("", realIntegral, eightfold, electrons));
    expect(inspect(ring(keys, complexIntegral, images, electrons))).toMatchObject({
      groundEnergy: expect.closeTo(groundEnergy, 9),
      warnings: warnings.map((message) => expect.stringMatching(message)),
    });
  }
});

test("rounding in imaginary parts changes neither the symmetry of the orbitals nor that of the operator", () => {
  const noisy = (text) => {
    let count = 0;
    return text.replace(/^ *(\S+)(?=(?: +\d+){4}$)/gm, (_, value) => `(${value},${1e-9 * Math.sin(++count)})`);
  };
  const real = ring("", realIntegral, eightfold);
  expect(inspect(noisy(real))).toMatchObject({
    groundEnergy: expect.closeTo(inspect(real).groundEnergy, 12),
    warnings: [expect.stringMatching(/dropped as rounding/), expect.stringMatching(/taken as real/)],
  });
  const hopping = "&FCI NORB=2,NELEC=1,MS2=1 /\n(0.6,0.8) 2 1 0 0\n(0.60000001,-0.80000001) 1 2 0 0\n(0,0) 0 0 0 0\n";
  expect(inspect(hopping)).toMatchObject({ groundEnergy: expect.closeTo(-1.000000007, 12), warnings: [] });
  expect(inspect(`${hopping}(0.2,0) 2 1 2 1`).warnings.join()).toMatch(/does not stand for/);
});

test("the ground state is sought at every Lz", () => {
  const text = "&FCI NORB=2,NELEC=1,MS2=1,SYMLZ=0,2 /\n-1 1 1 0 0\n-2 2 2 0 0\n0 0 0 0 0";
  expect(inspect(text).groundEnergy).toBeCloseTo(-2, 12);
});

test("SYMLZ decides the symmetry, and is refused on real orbitals", () => {
  const [unmarked, marked] = ["", "SYMLZ=0,0,-1,1"].map((keys) => inspect(ring(keys, complexIntegral, fourfold)));
  expect(unmarked.groundEnergy).not.toBeCloseTo(marked.groundEnergy, 3);
  expect(() => readFcidump(ring("SYMLZ=0,0,-1,1", realIntegral, eightfold))).toThrow(/line \d+.*conserve the Lz/);
});

test("integrals listed in full imply no others", () => {
  const terms = (keys) => readFcidump(`&FCI NORB=2,NELEC=2,${keys} /\n1 2 1 0 0\n1 2 1 2 1`).hamiltonian.terms.length;
  expect(terms("ITGENERAL=1")).toBe(terms("") - 2);
  expect(terms("IGENERAL=1")).toBeLessThan(terms("") - 2);
  const blocks = "0 0 0 0 0\n0 0 0 0 0\n3 1 1 1 1\n0 0 0 0 0\n0 0 0 0 0\n0 0 0 0 0\n0 0 0 0 0";
  expect(inspect(`&FCI NORB=1,NELEC=2,IUHF=1,IGENERAL=1 /\n${blocks}`).groundEnergy).toBeCloseTo(3, 12);
});

test.each([
  "SYML=2*0, SYMLZ=0,0",
  "ISYM=1 UHF=.FALSE. TREL=F ST=0 PNTGRP='C1' OCC=1,0 CLOSED=1,0 FROZEN=0,0",
  "! NORB=3 in the cc-pVDZ/RI run",
])("the header %j changes nothing", (keys) => {
  expect(inspect(withKeys(keys))).toMatchObject({ groundEnergy: expect.closeTo(FCIDUMP_ENERGY, 12), warnings: [] });
});

test.each([
  [withKeys("ECORE=1.5"), /key ECORE is not known/],
  [withKeys("ISYM=3"), /ISYM = 3 does not choose/],
  [withKeys("FROZEN=1,0"), /FROZEN is not applied/],
  [withKeys("NELEC=1, NELEC=2"), /NELEC is given twice/],
  [`Hydrogen at 1.4 bohr\n${FCIDUMP}`, /line 1.*"Hydrogen at 1.4 bohr"/],
  [FCIDUMP.replace("0.75 0", "0.5 0 0 0 0\n0.25 0"), /line 11: a second core energy/],
  [FCIDUMP.replace("0.2 2 1 2 1", "-0.2 2 1 2 1\n0.2 2 1 1 2"), /line 5.*taken as complex/],
])("what is passed over or decided is named, also in an excitation (%#)", (text, message) => {
  const warnings = [expect.stringMatching(message)];
  expect(inspect(text)).toMatchObject({ groundEnergy: expect.closeTo(FCIDUMP_ENERGY, 12), warnings });
  const study = { hamiltonian: { file: "h" }, excitation: { file: "o" } };
  expect(inspectStudy(study, { files: { h: FCIDUMP, o: text } }).warnings).toEqual(warnings);
});

test.each([
  [withKeys("TREL=.TRUE."), /relativistic/],
  [withKeys("ST=1"), /similarity-transformed/],
  [withKeys("III=1"), /three-body/],
  [withKeys("UHF=yes"), /for UHF, got "yes"/],
  [withKeys("SYMLZ=1"), /SYMLZ has 1 values/],
  [withKeys("SYMLZ=9999999*1"), /more than/],
  [withKeys("0.1 2 1 0 0"), /before the header's end/],
  [FCIDUMP.replace("MS2=0", "MS2=0 2"), /1 value for MS2/],
  [FCIDUMP.replace("&FCI", "&FCI 7"), /expected key = value/],
  [`0.1 2 1 0 0\n${FCIDUMP}`, /line 1: expected the header/],
  [FCIDUMP.replace("0.75", "(0.75,0.1)"), /line 10.*must be real/],
  [withKeys("IUHF=1").replace(/ -1.25.*0.75/s, "0.75"), /closes block 1/],
])("what changes the meaning, or is not understood, is refused (%#)", (text, message) => {
  expect(() => readFcidump(text)).toThrow(message);
});
