import { expect, test } from "vitest";
import { inspectStudy } from "../../src/api/entry.js";
import { runCircuit } from "../../src/emulator/runtime/gate-level.js";
import { readOrbits } from "../../src/formats/interactions/orbits.js";
import { readCounts } from "../../src/formats/measurements/counts.js";
import { readOperator } from "../../src/formats/operators/index.js";
import { readQasm } from "../../src/formats/programs/qasm-reader.js";
import { readPotentialTable } from "../../src/formats/text/potential-table.js";
import { hardwareOf } from "../../src/study/hardware.js";
import { inputsOf } from "../../src/study/inputs.js";
import { BROOMBRIDGE } from "../twins/lattice-samples.js";
import { INT, interactionOf, PN_SP, SPS } from "../twins/saved-samples.js";

const inspect = (text, keys = {}, excitation?) =>
  inspectStudy({ hamiltonian: { file: "f", ...keys }, excitation }, { files: { f: text } });
const energy = (text, keys?) => inspect(text, keys).groundEnergy;
const DIMER = 2 - Math.sqrt(8);

test.each([
  ["0.5 [ Z 0  X 1 ] + 2 [ ]", "0.5 [Z0 X1] + 2 []"],
  ["0.5 [ 2 ^ 0 ]", "0.5 [2^ 0]"],
  ["SparsePauliOp(['ZZ', 'IX'], -np.array([1, 2j]) * (1 + 1) / 4)", "[('ZZ', -0.5), ('IX', -1j)]"],
  ["qml.Hamiltonian(0.5 * np.array([1, 2]), [qml.X(0), qml.Z(1)])", "0.5 X0 + Z1"],
  ["() 2\n((1, 1), (0, 0)) (1+2j)", "2 [] + (1+2j) [1^ 0]"],
  ["2*c_dag('dn',1)*c('up',0) + n('up',1)", "2 [3^ 0] + [2^ 2]"],
  ["1*c_dag('down_1',0)*c('up_0',0)", "[3^ 0]"],
  ["1*c_dag(3)*c(1)", "[3^ 1]"],
  ["1*c_dag('d',10)*c('d',2) + 1*n('bath',0)", "[2^ 1] + [0^ 0]"],
  ["[['zy', [[2, 0, 1]]], ('x', [(1j, 1)])]", "2 Z0 Y1 + 1j X1"],
  ["spin_basis_1d(2, pauli=False)\n[['+-', [[2, 0, 1]]], ['z', [[1, 0]]]]", "0.5 (X0 + 1j Y0) * (X1 - 1j Y1) + 0.5 Z0"],
  ["spin_basis_1d(1)\n[['+', [[1, 0]]]]", "X0 + 1j Y0"],
  ["spin_basis_1d(1, pauli=-1)\n[['-', [[2, 0]]], ['z', [[1, 0]]]]", "X0 - 1j Y0 + Z0"],
  ["spinless_fermion_basis_1d(2)\n[['-+', [[2, 0, 1]]], ['z', [[1, 1]]]]", "2 [0 1^] + [1^ 1] - 0.5 []"],
  ["[['+|-', [[2, 0, 1]]], ['|n', [[1, 0]]]]", "2 [0^ 3] + [1^ 1]"],
])("%j is %s", (text, plain) => {
  const sorted = ({ terms }) =>
    terms.map((term) => JSON.stringify(term, (_, v) => (typeof v === "bigint" ? `${v}` : v))).sort();
  expect(sorted(readOperator(text))).toEqual(sorted(readOperator(plain)));
});

test.each([
  ["SparsePauliOp(['Z'], np.array([2]) + 1)", /only be multiplied/],
  ["SparsePauliOp(['Z'], np.array([2]) ** 2)", /only be multiplied/],
  ["SparsePauliOp(['Z'], 1 / np.array([2]))", /divide/],
  ["(0.50j)*c_dag('up',0)*c('up',0)", /old TRIQS/],
  ["[['+-', [[1, 0, 1]]]]", /depend on the basis/],
  ["spin_basis_1d(4, kblock=0)\n[['z', [[1, 0]]]]", /only the number of sites/],
  ["[['zz', [[1, 0]]]]", /2 sites/],
])("%j is refused", (text, message) => expect(() => readOperator(text)).toThrow(message));

test("TRIQS labels that only the whole Hamiltonian can number are refused in an excitation", () => {
  expect(() => inspect("1*n('a') + 2*n('b')", {}, { terms: "c_dag('b')" })).toThrow(/by number/);
});

test("Broombridge gives the Hubbard dimer, and what it cannot mean is refused", () => {
  expect(energy(BROOMBRIDGE)).toBeCloseTo(DIMER + 0.5, 10);
  expect(energy(BROOMBRIDGE.replaceAll("hartree", "ev")) * 27.211386).toBeCloseTo(DIMER + 0.5, 6);
  expect(() => energy(BROOMBRIDGE.replace("mulliken", "dirac"))).toThrow(/index_convention/);
  expect(() => energy(BROOMBRIDGE.replace("- [2, 1, -1.0]", "- [2, 1, -1.0]\n      - [1, 2, 1.0]"))).toThrow(/differs/);
});

const hphi = (keys) =>
  Object.entries(keys)
    .map(([key, value]) => `${key} = ${value}`)
    .join("\n");
const RING = { model: "Spin", lattice: "chain", L: 4, J: 1, "2Sz": 0 };

test.each([
  ["a ring of four", RING, -2],
  ["two sites, joined twice", { ...RING, L: 2 }, -1.5],
  ["the Majumdar-Ghosh point", { ...RING, L: 8, "J'": 0.5 }, -3],
  ["a polarised ring in a field", { ...RING, "2Sz": 4, h: 3 }, 1 - 6],
  [
    "the tilted square of eight",
    { model: "Spin", lattice: "square", a0W: 2, a0L: 2, a1W: -2, a1L: 2, J: 1, "2Sz": 0 },
    -6,
  ],
  ["a ladder of rungs alone", { model: "SpinGC", lattice: "ladder", W: 2, L: 3, J0: 2 }, -4.5],
  [
    "one electron on the kagome lattice",
    { model: "Hubbard", lattice: "kagome", W: 2, L: 2, t: 1, nelec: 1, "2Sz": 1 },
    -4,
  ],
  [
    "one electron on the honeycomb",
    { model: "Hubbard", lattice: "honeycomb", W: 2, L: 2, t: 1, "t'": 0.1, nelec: 1 },
    -3.6,
  ],
  [
    "one electron in a twisted ring",
    { model: "Hubbard", lattice: "chain", L: 4, t: 1, phase0: 180, nelec: 1 },
    -Math.SQRT2,
  ],
  ["filled atoms", { model: "HubbardGC", lattice: "chain", L: 3, mu: 9, U: 2, V: 0.5 }, 3 * (-18 + 2 + 2)],
])("HPhi: %s", (_, keys, expected) => expect(energy(hphi(keys))).toBeCloseTo(expected, 8));

test("HPhi's plain ring takes a wave, and its other keywords are named", () => {
  expect(inspect(hphi(RING), {}, { operator: "spin", axis: "z", q: [2] }).strength).toBeGreaterThan(0);
  expect(inspect(hphi({ ...RING, CalcSpec: "Normal" })).warningCodes).toContain("hphi-dynamics-unused");
  for (const [keys, message] of [
    [{ U: 1 }, /"u" is no keyword/],
    [{ J0: 1 }, /conflict/],
    [{ "2S": 2 }, /2S = 1/],
    [{ model: "Kondo" }, /"kondo" is not read/],
    [{ "2Sz": 1 }, /no state/],
  ])
    expect(() => energy(hphi({ ...RING, ...keys }))).toThrow(message);
});

test("an unknown file is called so, whatever keys stand beside it", () => {
  const wannier = "written on 1Jan2020\n2\n3\n1 1 1\n0 0 0 1 1 0.5 0.0\n";
  for (const text of ["&control\n calculation = 'scf'\n prefix = 'X'\n/\n", wannier, Uint8Array.of(7, 0, 0, 0, 9, 0)])
    for (const keys of [{}, { protons: 2, neutrons: 2 }, { frozen: 1 }, { key: "a" }])
      expect(() => energy(text, keys)).toThrow(/of an unknown kind.*FCIDUMP/s);
  expect(() => inspect("1 [Z0]", { frozen: 1 })).toThrow(/frozen does not apply/);
  expect(() => inspect("1 [Z0]", { key: "a" })).toThrow(/`key` applies only/);
  expect(() => inspect("1 [Z0] +\n2 [Q1]")).toThrow(/^f: line 2/);
});

test("a trailer below the orbits, and further columns of a .int file, are passed over with a warning", () => {
  const codes = [];
  expect(readOrbits(`${PN_SP}\nthe old input\n1 1 3 7 -7 -1\n`, ({ code }) => codes.push(code))).toEqual(
    readOrbits(PN_SP, () => {}),
  );
  expect(codes).toEqual(["orbits-trailer-skipped"]);
  const wide = INT.replace(/^(?: *\d+ +){6}\S+$/gm, "$& 0.25 -1.5");
  const said = [];
  expect(interactionOf(wide, SPS, (text) => said.push(text))).toEqual(interactionOf(INT, SPS));
  expect(said.join()).toContain("3 values");
});

test("counts may have integer outcomes and quoted numbers", () => {
  const read = (counts, verified) => readCounts([counts], { names: ["m1-re"], qubits: 3, verified });
  for (const verified of [false, true])
    expect(read({ 0: "5", 1: 1, 4: "3", 6: 1 }, verified)).toEqual(
      read({ "000": 5, "001": 1, 100: 3, 110: 1 }, verified),
    );
  for (const counts of [{ 0: 5, 2: 1 }, { 0: 5, 9: 1 }, { 0: "0.5" }])
    expect(() => read(counts, false)).toThrow(/expected/);
});

test("Qiskit's pauli, diagonal and delay act as their parameters say", () => {
  const state = (body) => runCircuit(readQasm(`OPENQASM 2.0; opaque delay(t) a; ${body}`));
  for (const declared of ["opaque pauli(p) a,b;", "gate pauli(p) a,b { x a; }"])
    expect(Math.hypot(...state(`${declared} qreg q[2]; pauli(IX) q[0],q[1];`).slice(2, 4))).toBeCloseTo(1, 12);
  const angles = [0, 0.3, -2, 1.1, 3, 0.7, -0.4, 2.2];
  const entries = angles.map((angle) => `${Math.cos(angle)}+${Math.sin(angle)}j`.replace("+-", "-"));
  for (const declared of ["", "gate diagonal(a,b,c,d,e,f,g,h) p,r,s { }"]) {
    const made = state(
      `${declared} gate wait a { delay(3) a; } qreg q[3]; h q; wait q[0]; diagonal(${entries}) q[0],q[1],q[2];`,
    );
    const phase = (k) => Math.atan2(made[2 * k + 1], made[2 * k]);
    for (const [k, angle] of angles.entries()) expect(Math.cos(phase(k) - phase(0) - angle)).toBeCloseTo(1, 10);
  }
});

test("a noise file may name its method, and the study's own replaces it", () => {
  const inputs = inputsOf(
    { "n.yaml": "method: trajectories\ntrajectories: 50\ntwoQubit: {depolarizing: 0.01}" },
    () => {},
  );
  expect(hardwareOf({ noise: "n.yaml" }, inputs).noise).toMatchObject({ method: "trajectories", trajectories: 50 });
  expect(hardwareOf({ noise: { from: "n.yaml", method: "density-matrix" } }, inputs).noise.method).toBe(
    "density-matrix",
  );
});

test("a table may be headed V,r with a row of units", () => {
  const setting = { channels: [{ l: 0 }], energyUnit: "MeV" };
  expect(readPotentialTable("V,r\nkeV,fm\n-500,0.1\n-250,2\n", setting, () => {})).toEqual([
    [0.1, -0.5],
    [2, -0.25],
  ]);
});
