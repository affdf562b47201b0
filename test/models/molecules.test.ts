import { expect, test } from "vitest";
import { inspectStudy } from "../../src/api/entry.js";
import { readFcidump } from "../../src/formats/interactions/fcidump.js";
import { chooseActiveSpace, projectOnActive } from "../../src/models/active-space.js";
import { fermionOperator } from "../../src/operators/fermion.js";
import { addScaled, applyLadders, distance, unitVector } from "../twins/dense.js";

const range = (count) => [...Array(count).keys()];
const pairs = (count) => range(count).flatMap((i) => range(i + 1).map((j) => [i + 1, j + 1]));
const twoBody = (count, seed, all = false) =>
  pairs(count).flatMap((bra, a) =>
    pairs(count)
      .slice(0, all ? undefined : a + 1)
      .map((ket, b) => `${0.2 * Math.sin(seed + 7 * a + 3 * b * b)} ${[...bra, ...ket].join(" ")}`),
  );
const oneBody = (count, seed) =>
  pairs(count).map(([i, j]) => `${i === j ? i - 5 : 0.1 * Math.sin(seed + i * j)} ${i} ${j} 0 0`);
const END = "0 0 0 0 0";
const dump = (header, rows) => [`&FCI ${header} /`, ...rows, "1.5 0 0 0 0"].join("\n");
const RESTRICTED = dump("NORB=4,NELEC=4,MS2=0", [...twoBody(4, 1), ...oneBody(4, 1)]);
const UNRESTRICTED = dump(
  "NORB=4,NELEC=5,MS2=1,IUHF=1",
  [twoBody(4, 1), twoBody(4, 2), twoBody(4, 3, true), oneBody(4, 4), oneBody(4, 5)].flatMap((block) => [...block, END]),
);
const SPIN_ORBITALS = dump("NORB=8,NELEC=4,UHF=.TRUE.", [
  ...twoBody(8, 1).filter((_, k) => k % 3 === 0),
  ...oneBody(8, 1),
]);
// Only the rows of the last orbital show that (21|21) does not stand for (12|21).
const COMPLEX = dump("NORB=4,NELEC=4,MS2=0", ["0.3 3 2 3 2", "0.1 4 1 4 1", "0.2 1 4 4 1", ...oneBody(4, 1)]);

const column = ({ terms, modes }, index) =>
  terms.reduce(
    (sum, { ladders, coefficient }) =>
      addScaled(sum, applyLadders(ladders, unitVector(modes, index)), coefficient.re, coefficient.im),
    new Float64Array(2 * 2 ** modes),
  );

function expectBlockOf(whole, part, { frozen, active }, columns) {
  // A frozen orbital holds a pair, so it brings no sign.
  const embed = (index) =>
    active.reduce(
      (bits, p, k) => bits | (((index >> (2 * k)) & 3) << (2 * p)),
      frozen.reduce((bits, p) => bits | (3 << (2 * p)), 0),
    );
  for (const index of columns) {
    const full = column(whole, embed(index));
    const block = range(4 ** active.length).flatMap((row) => [full[2 * embed(row)], full[2 * embed(row) + 1]]);
    expect(distance(column(part, index), block)).toBeLessThan(1e-12);
  }
}

test.each([
  [RESTRICTED, { frozen: 1, active: 2 }],
  [RESTRICTED, { frozen: [2], active: [3, 0] }],
  [UNRESTRICTED, { frozen: [1], active: 2 }],
  [SPIN_ORBITALS, { frozen: 1, active: [1, 3] }],
  [COMPLEX, { frozen: 1, active: 2 }],
])("an active space has that block of the whole Hamiltonian (%#)", (text, choice) => {
  const part = readFcidump(text, choice).hamiltonian;
  expectBlockOf(readFcidump(text).hamiltonian, part, chooseActiveSpace(4, choice), [6, 13]);
});

test("ladders in any order keep their sign under the projection", () => {
  const labels = ["2^ 0^ 2 1", "2 0^ 2^ 1", "2^ 3^ 2 3", "4 1^ 4^ 0", "2^ 4 0^ 2 4^ 0", "4^ 4", "2 2^", "0^ 2"];
  const whole = fermionOperator(
    labels.map((label, k) => [label, { re: 1 + k, im: k * k }]),
    6,
  );
  const space = chooseActiveSpace(3, { frozen: [1], active: [0] });
  const part = projectOnActive(
    whole.terms.map(({ ladders, coefficient }) => [ladders, coefficient]),
    space,
  );
  expectBlockOf(whole, part, space, range(4));
});

const inspect = (choice, excitation, files = {}) =>
  inspectStudy({ hamiltonian: { file: "m", ...choice }, excitation }, { files: { m: RESTRICTED, ...files } });
const CAS = { frozen: 1, active: 2 };
const matrixOf = (size, element) => range(size).map((i) => range(size).map((j) => element(i, j)));
const oneBodyOf = (matrix, more = {}) => ({ operator: "one-body", matrix, ...more });

test("the unit matrix counts the electrons, the frozen ones only where it covers them", () => {
  const unit = (size) => oneBodyOf(matrixOf(size, (i, j) => Number(i === j)));
  expect(inspect(CAS, unit(4))).toMatchObject({ qubits: 4, strength: expect.closeTo(16, 9), warnings: [] });
  expect(inspect(CAS, unit(2))).toMatchObject({
    strength: expect.closeTo(4, 9),
    warnings: [expect.stringMatching(/elastic line lacks/)],
  });
});

test("a matrix over all orbitals has the transitions of its active block, and says what it loses", () => {
  const element = (i, j) => Math.cos(i + j + i * j);
  const [all, block] = [matrixOf(4, element), matrixOf(2, (i, j) => element(i + 1, j + 1))];
  const [a, b] = [all, block].map((matrix) => inspect(CAS, oneBodyOf(matrix, { elastic: false })));
  expect([a.strength, a.mean]).toEqual([expect.closeTo(b.strength, 9), expect.closeTo(b.mean, 9)]);
  expect(a.warnings).toEqual([expect.stringMatching(/left out.*\d+%/)]);
});

test("a list of matrices adds their responses, and each spin may have its own", () => {
  // Without interaction, orbitals 0 and 1 are full, and M[p][q] takes each spin from q to p.
  const m = dump(
    "NORB=4,NELEC=4,MS2=0",
    range(4).map((p) => `${p} ${p + 1} ${p + 1} 0 0`),
  );
  const from = (q, p, value) => matrixOf(4, (i, j) => (i === p && j === q ? value : 0));
  const files = { m, "x.csv": from(1, 2, 2).join("\n") };
  const { strength, mean } = inspect(
    {},
    oneBodyOf(["x.csv", from(1, 2, -2), { up: from(0, 3, "1j"), down: from(0, 3, 0) }]),
    files,
  );
  expect([strength, mean]).toEqual([expect.closeTo(8 + 8 + 1, 9), expect.closeTo(19 / 17, 9)]);
  expect(inspect({ frozen: 1 }, oneBodyOf("x.csv"), { ...files, m: UNRESTRICTED }).warnings).toEqual([
    expect.stringMatching(/unrestricted/),
  ]);
});

test("an FCIDUMP as the excitation is projected like the Hamiltonian", () => {
  const { strength, groundEnergy } = inspect(CAS, { file: "m" });
  expect(strength).toBeCloseTo(groundEnergy ** 2, 8);
});

test("counts are warned of where the orbitals are sorted by symmetry", () => {
  const warnings = (labels, choice) =>
    inspect(choice, undefined, { m: RESTRICTED.replace("MS2=0", `MS2=0,ORBSYM=${labels}`) }).warnings;
  expect(warnings("1,1,2,3", CAS)).toEqual([expect.stringMatching(/sorted by symmetry/)]);
  expect(warnings("1,2,1,3", CAS)).toEqual([]);
  expect(warnings("1,1,2,3", { frozen: [0], active: [1, 2] })).toEqual([]);
});

test("a list that was numbered from 1 is noticed", () => {
  expect(inspect({ frozen: [1], active: [2, 3] }).warnings).toEqual([expect.stringMatching(/orbital 0 is left empty/)]);
});

test.each([
  [{ frozen: 3 }, undefined, /only 2 pairs/],
  [{ active: 1 }, undefined, /too few for 2 electrons/],
  [{ frozen: 1, active: 4 }, undefined, /`active` is 4, but 3 of the 4/],
  [{ active: [0, 4] }, undefined, /orbital 4, but there are 4/],
  [{ active: [1, 1] }, undefined, /twice/],
  [{ frozen: 1, active: [0, 1] }, undefined, /orbital 0 is both/],
  [{ frozen: 2, active: 0 }, undefined, /no active orbital/],
  [CAS, oneBodyOf(matrixOf(3, () => 1)), /matrix: .*3 orbitals, expected 4, or the 2 active/],
  [CAS, oneBodyOf([[1, 2]]), /square/],
])("refused: %j %j", (choice, excitation, message) => {
  expect(() => inspect(choice, excitation)).toThrow(message);
});
