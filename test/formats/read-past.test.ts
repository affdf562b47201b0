// What a file or a study says, and the numbers do not follow, is named in a warning.
import { expect, test } from "vitest";
import { inspectStudy } from "../../src/api/entry.js";
import { readCalibrationCsv } from "../../src/formats/devices/ibm-csv.js";
import { readSnt } from "../../src/formats/interactions/snt.js";
import { readQasm } from "../../src/formats/programs/qasm-reader.js";
import { readDocument } from "../../src/formats/text/document.js";
import { checkNumbering } from "../../src/models/shell/numbering.js";
import { notify } from "../../src/warnings/warning.js";
import { FCIDUMP, SNT } from "../twins/samples.js";
import { INT, SPS } from "../twins/saved-samples.js";

const inspect = (study, files = {}) => inspectStudy({ version: 1, ...study }, { files });
const about = (pattern: RegExp, { warnings }) => warnings.filter((warning) => pattern.test(warning));
function warningsOf(read): string[] {
  const warnings: string[] = [];
  read((warning) => warnings.push(warning));
  return warnings;
}

test.each([
  [0, "0s"],
  [2, "0p"],
  [8, "0d 1s"],
  [14, "1s"],
  [20, "0f 1p"],
  [28, "1p"],
  [38, "1p 0g"],
  [40, "1d 2s"],
  [50, "1d 2s"],
  [82, "1f 2p"],
  [126, "1g 2d 3s"],
  [-50, "1p"],
  [-126, "2p 1f"],
])("beside a core of %i, the orbits %s are doubted only with n from 1", (core, names) => {
  const doubts = (first: number) => {
    const orbits = names.split(" ").map(([n, letter]) => {
      const l = "spdfg".indexOf(letter);
      return { n: Number(n) + first, l, twiceJ: 2 * l + 1, proton: false };
    });
    return warningsOf((warn) => checkNumbering({ orbits, core: [0, core] }, notify(warn)));
  };
  expect(doubts(0)).toEqual([]);
  expect(doubts(1)).toEqual([expect.stringMatching(/count from 1/)]);
});

test("every source of orbits has its n checked", () => {
  const snt = (text) => warningsOf((onWarning) => readSnt(text, { onWarning }));
  expect(snt(SNT)).toEqual([]);
  expect(snt(SNT.replaceAll(" 0 2 5", " 1 2 5")).join()).toMatch(/count from 1.*p1d5\/2/);
  const nucleons = { protons: 0, neutrons: 2 };
  for (const n of [0, 1]) {
    const files = { "a.int": INT, "a.sps": SPS.replaceAll("\n0 1", `\n${n} 1`) };
    const int = inspect({ hamiltonian: { file: "a.int", orbits: "a.sps", ...nucleons } }, files);
    const orbits = [{ n, l: 1, twiceJ: 3, energy: 0 }];
    const delta = inspect({
      hamiltonian: { model: "surface-delta", core: [2, 2], orbits, strengths: [1, 1], ...nucleons },
    });
    for (const result of [int, delta]) expect(about(/count from 1/, result)).toHaveLength(n);
  }
});

/** With one electron, the levels are the orbitals in order. */
const oneElectron = (keys: string, electrons = 1) =>
  `&FCI NORB=3,NELEC=${electrons},MS2=1,${keys} &END\n-3 1 1 0 0\n-2 2 2 0 0\n-1 3 3 0 0\n0 0 0 0 0\n`;

test.each([
  ["ORBSYM=1,3,2,ISYM=1", "ground", undefined],
  ["ORBSYM=3,1,2,ISYM=1", "ground", /ground state has the symmetry 3 /],
  ["ORBSYM=3,1,2,ISYM=1", { level: 1 }, undefined],
  ["ORBSYM=3,1,2,ISYM=1", { level: 2 }, /level 2 has the symmetry 2 /],
  ["ORBSYM=3,1,2,ISYM=3", "ground", undefined],
  ["ORBSYM=3,1,2,ISYM=2", "ground", /ISYM = 2.*symmetry 3 /],
  ["ORBSYM=1,0,2,ISYM=1", "ground", /symmetry 1 .*0 is that of ISYM = 1/],
  ["ORBSYM=10,0,2,ISYM=1", "ground", undefined],
  ["ORBSYM=3,1,2,ISYM=0", "ground", undefined],
  ["ORBSYM=3,1,2", "ground", undefined],
])("under %s, the state %j is held to ISYM", (keys, state, expected) => {
  const result = inspect({ hamiltonian: { file: "a.fcidump" }, state }, { "a.fcidump": oneElectron(keys) });
  expect(about(/the FCIDUMP has ISYM/, result)).toEqual(expected ? [expect.stringMatching(expected)] : []);
});

test("a state's symmetry is that of its active orbitals", () => {
  const files = { "a.fcidump": oneElectron("ORBSYM=2,4,1,ISYM=1", 3) };
  for (const frozen of [0, 1])
    expect(about(/symmetry 4 /, inspect({ hamiltonian: { file: "a.fcidump", frozen } }, files))).toHaveLength(1);
});

test("integrals that are listed twice are evened out, silently if they differ by rounding", () => {
  const read = (rows: string) =>
    inspect({ hamiltonian: { file: "a.fcidump" } }, { "a.fcidump": FCIDUMP.replace(" -1.25", `${rows}\n -1.25`) });
  for (const gap of [1e-16, 1e-14, 1e-10]) expect(read(`0.1 2 1 1 1\n${0.1 + gap} 1 1 2 1`).warnings).toEqual([]);
  const uneven = read("0.0999999 2 1 0 0\n0.1000001 1 2 0 0");
  expect(uneven.warnings).toEqual([expect.stringMatching(/2.0e-7, and are evened out/)]);
  expect(uneven.groundEnergy).toBeCloseTo(read("0.1 2 1 0 0").groundEnergy, 11);
  expect(() => read("0.1 2 1 1 1\n0.2 1 1 2 1")).toThrow(/not Hermitian/);
});

test("a routed circuit's warning gives the qubits that follow its layout", () => {
  const run = (measures: string, qubits?: number[]) =>
    inspect(
      { hamiltonian: { terms: "1 [Z0] + 0.1 [Z1] + 0.01 [Z2]" }, state: { circuit: "a.qasm", qubits } },
      { "a.qasm": `OPENQASM 3; qubit[4] q; bit[3] c; x q[2]; ${measures}` },
    );
  const routed = "c = measure q[{2, 0, 1}];";
  const [warning] = about(/layout/, run(routed));
  const followed = run(routed, JSON.parse(/qubits: (\[.*\])/.exec(warning)[1]));
  expect(followed.mean).toBeCloseTo(-0.89, 12);
  expect(followed.warnings).toEqual([]);
  for (const other of ["c = measure q[{1, 2, 3}];", "c[0] = measure q[2]; c[2] = measure q[0];"])
    expect(about(/layout/, run(other))).toHaveLength(1);
  for (const plain of ["", "c = measure q[0:2];", "c[0] = measure q[2];"])
    expect(about(/layout/, run(plain))).toEqual([]);
  expect(warningsOf((onWarning) => readQasm(`qubit[3] q; bit[3] c; ${routed}`, { onWarning })).join()).toMatch(
    /layout/,
  );
});

test.each([
  [{ model: "hubbard", shape: [2], up: 1, down: 0, periodic: true }, -1, /length 2 has one bond/],
  [{ model: "hubbard", shape: [3, 1], up: 1, down: 0, periodic: true }, -2, /length 1 adds nothing/],
  [{ model: "hubbard", shape: [2, 1], up: 1, down: 0 }, -1, undefined],
  [{ model: "heisenberg", sites: 2, periodic: true }, -3, /length 2 has one bond/],
  [{ model: "ising", sites: 1, periodic: true }, -1, /length 1 adds nothing/],
  [{ model: "pionless", shape: [2], nucleons: { protonUp: 2 }, t: 1 }, 4, /length 2.*−2t/],
  [{ model: "pionless", shape: [3], nucleons: { protonUp: 1 }, t: 1 }, 0, undefined],
])("%j has the energy %d, and says how it counts a short axis", (hamiltonian, energy, expected) => {
  const result = inspect({ hamiltonian });
  expect(result.groundEnergy).toBeCloseTo(energy, 9);
  expect(about(/periodic axis/, result)).toEqual(expected ? [expect.stringMatching(expected)] : []);
});

test("an empty cell in IBM's table is qubit 0, where nothing else can be", () => {
  const read = (...rows: string[]) =>
    readCalibrationCsv(["Qubit,T1 (µs),T2 (µs),Readout error,Sqrt-x (sx) error,CNOT error", ...rows].join("\n"));
  const [blank, one] = [",60,70,2e-2,3e-4,cx0_1: 7e-3", "1,90,50,3e-2,4e-4,cx1_0: 7e-3"];
  expect(read(blank, one)).toEqual(read(`0${blank}`, one));
  expect(read(one, blank).qubits).toEqual(read(blank, one).qubits);
  expect(() => read(blank, `0${blank}`, one)).toThrow(/names no qubit/);
  expect(() => read(blank, one, ",75,60,2e-2,3e-4,")).toThrow(/line 4.*names no qubit/);
});

test("a repeated key is found in any mapping, with its line", () => {
  expect(() => readDocument("a:\n  - {b: 1}\n  - c: 1\n    'c': 2\n")).toThrow(/unique, and "c".*line 4/);
  expect(readDocument("a: &x {b: 1}\nc: {<<: *x, b: 2, 1: 3, 01: 4}")).toEqual({
    a: { b: 1 },
    c: { b: 2, 1: 3, "01": 4 },
  });
});
