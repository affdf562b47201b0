import { expect, onTestFinished, test } from "vitest";
import { inspectStudy } from "../../src/api/entry.js";
import { filesNamedBy } from "../../src/study/parse.js";
import { LIMITS } from "../../src/support/limits.js";
import { problemFrom } from "../twins/problem-from.js";
import { INT, imsrgFile, readOp, SPS } from "../twins/saved-samples.js";

const factorial = (n) => (n < 2 ? 1 : n * factorial(n - 1));
const triangle = (a, b, c) => c >= Math.abs(a - b) && c <= a + b;

/** Racah's formula. */
function sixJ(a, b, c, d, e, f) {
  const triads = [
    [a, b, c],
    [a, e, f],
    [d, b, f],
    [d, e, c],
  ];
  if (!triads.every((triad) => triangle(...triad))) return 0;
  const [lows, highs] = [triads.map(([x, y, z]) => x + y + z), [a + b + d + e, b + c + e + f, a + c + d + f]];
  let total = 0;
  for (let t = Math.max(...lows); t <= Math.min(...highs); t++)
    total += [...lows.map((low) => t - low), ...highs.map((high) => high - t)].reduce(
      (term, n) => term / factorial(n),
      (-1) ** t * factorial(t + 1),
    );
  return triads.reduce(
    (product, [x, y, z]) =>
      product *
      Math.sqrt((factorial(x + y - z) * factorial(x - y + z) * factorial(y + z - x)) / factorial(x + y + z + 1)),
    total,
  );
}

/** Of the orbits 1 to 4 of `imsrgFile`. */
const j = (orbit) => (orbit % 2 ? 0.5 : 1.5);
/** In IMSRG's order, where the two kinds of nucleon alternate, so that some pairs start with the neutron. */
const PAIRS = [2, 4, 1, 3].flatMap((a, k, all) =>
  all
    .slice(k)
    .flatMap((b) =>
      [0, 1, 2, 3].filter((J) => triangle(j(a), j(b), J) && (a !== b || J % 2 === 0)).map((J) => [a, b, J]),
    ),
);
const channelOf = ([a, b, J]) => J + 4 * ((a > 2) + (b > 2));

/** The rows of T(1) + T(2), which is N − 1 times T, by Edmonds' 7.1.7 and 7.1.8. Like IMSRG's, they leave out the lower channels. */
function twoBodyRows(oneBody, k) {
  const T = (a, b) => oneBody[`${a} ${b}`] ?? 0;
  const direct = (a, b, J, c, d, K) =>
    Math.sqrt((2 * J + 1) * (2 * K + 1)) *
    ((b === d ? (-1) ** (j(a) + j(b) + K + k) * sixJ(j(a), J, j(b), K, j(c), k) * T(a, c) : 0) +
      (a === c ? (-1) ** (j(a) + j(d) + J + k) * sixJ(j(b), J, j(a), K, j(d), k) * T(b, d) : 0));
  return PAIRS.flatMap(([a, b, J]) =>
    PAIRS.filter((ket) => channelOf([a, b, J]) <= channelOf(ket)).flatMap(([c, d, K]) => {
      const both = direct(a, b, J, c, d, K) - (-1) ** (j(c) + j(d) - K) * direct(a, b, J, d, c, K);
      const value = both / Math.sqrt((1 + (a === b)) * (1 + (c === d)));
      return Math.abs(value) > 1e-12 ? [`${a} ${b} ${c} ${d} ${J} ${K} ${value}`] : [];
    }),
  );
}

const rowsOf = (oneBody) => Object.entries(oneBody).map((row) => row.join(" "));
const op = (rows, rank, charge = 0) => imsrgFile(rows, charge).replace("Rank_J :  1", `Rank_J :  ${rank}`);
const snt = (one, two) =>
  `2 2 2 2\n1 0 1 1 -1\n2 0 1 3 -1\n3 0 1 1 1\n4 0 1 3 1\n${one.length} 0 20\n${one.join("\n")}\n${two.length} 0 20\n${two.join("\n")}\n`;
const nucleus = (protons, neutrons) => ({ file: "v.int", orbits: "o", protons, neutrons });
const FILES = { "v.int": INT, o: SPS };
const responseOf = (hamiltonian, excitation, files) =>
  inspectStudy({ hamiltonian, excitation }, { files: { ...FILES, ...files } });

function expectMultiple(response, factor, of) {
  expect(response.strength / of.strength).toBeCloseTo(factor ** 2, 8);
  expect(response.mean).toBeCloseTo(of.mean, 7);
  expect(response.sigma).toBeCloseTo(of.sigma, 7);
}

const QUADRUPOLE = { "1 2": 1.1, "2 1": -1.1, "2 2": -0.7, "3 4": 0.3, "4 3": -0.3, "4 4": 0.45 };
const ANTI_HERMITIAN = { "1 2": 1.1, "2 1": 1.1, "3 4": -0.3, "4 3": -0.3 };
const [LOW, HIGH, FLIP] = [-Math.sqrt(2 / 3), Math.sqrt(20 / 3), 4 / Math.sqrt(3)];
const GAMOW_TELLER = {
  "1 3": LOW,
  "3 1": LOW,
  "2 4": HIGH,
  "4 2": HIGH,
  "1 4": FLIP,
  "4 1": -FLIP,
  "2 3": -FLIP,
  "3 2": FLIP,
};

test.each([
  ["Hermitian", QUADRUPOLE, 2, [2, 2]],
  ["Hermitian", QUADRUPOLE, 2, [2, 1]],
  ["anti-Hermitian", ANTI_HERMITIAN, 1, [1, 2]],
])("a %s tensor with itself on each pair is N times the tensor", (_, oneBody, rank, [protons, neutrons]) => {
  const [one, two] = [rowsOf(oneBody), twoBodyRows(oneBody, rank)];
  const files = { "1b.op": op(one, rank), "2b.op": op(two, rank), "t.snt": snt(one, two) };
  const of = (excitation) => responseOf(nucleus(protons, neutrons), excitation, files);
  const alone = of({ file: "1b.op" });
  expectMultiple(of({ file: "1b.op", twoBody: "2b.op" }), protons + neutrons, alone);
  expectMultiple(of({ file: "t.snt" }), protons + neutrons, alone);
});

test.each(["minus", "plus"])("the direction %s of IMSRG's Gamow-Teller operator is the built-in one", (direction) => {
  const files = { "gt.snt": snt(rowsOf(GAMOW_TELLER), twoBodyRows(GAMOW_TELLER, 1)) };
  const builtIn = responseOf(nucleus(1, 2), { operator: "gamow-teller", direction });
  expectMultiple(responseOf(nucleus(1, 2), { file: "gt.snt", direction }, files), 3, builtIn);
});

test("Fermi's operator, reduced or not, has the strength N − Z", () => {
  for (const reduced of [undefined, false]) {
    const rows = ["1 3", "3 1", "2 4", "4 2"].map(
      (pair) => `${pair} ${reduced === false ? 1 : Math.sqrt(2 * j(pair[0]) + 1)}`,
    );
    const { strength } = responseOf(
      nucleus(0, 3),
      { file: "f.op", direction: "minus", reduced },
      { "f.op": op(rows, 0, 1) },
    );
    expect(strength).toBeCloseTo(3, 9);
  }
});

test("between two nucleons, B is the file's element squared over 2J + 1, in either direction", () => {
  const files = { "2b.op": op(["2 2 2 2 0 2 1.5"], 2) };
  for (const J of [0, 2]) {
    const int = `1 0 9 4 6 0\n1 1 1 1 ${J} 1 -2\n`;
    const { strength } = responseOf(nucleus(2, 0), { file: "2b.op" }, { ...files, "v.int": int });
    expect(strength).toBeCloseTo(1.5 ** 2 / (2 * J + 1), 9);
  }
});

test("a tensor is held to the limit on terms", () => {
  const [file, { terms }] = [op(["2 4 2 4 3 3 1"], 2), LIMITS];
  onTestFinished(() => Object.assign(LIMITS, { terms }));
  LIMITS.terms = readOp(file).terms.length - 1;
  expect(() => readOp(file)).toThrow(/fermion terms exceed/);
});

test("what a tensor's files leave open is asked for, and what contradicts them is refused", () => {
  const excite = (excitation, a, b = "") =>
    problemFrom({ hamiltonian: nucleus(1, 1), excitation: { file: "a", ...excitation } }, { ...FILES, a, b });
  const open = snt([], ["2 2 2 2 2 2 1"]);
  expect(() => excite({}, open)).toThrow(/ranks 0 to 4; give `rank`/);
  expect(() => excite({ rank: 5 }, open)).toThrow(/allows only/);
  expect(() => excite({ rank: 0 }, open)).toThrow(/reduced or not/);
  expect(() => excite({ rank: 2, direction: "plus" }, open)).toThrow(/changes the charge/);
  expect(() => excite({}, snt([], ["2 2 2 2 0 2 1", "2 2 2 2 0 0 1"]))).toThrow(/line 10.*cannot connect/);
  expect(() => excite({}, snt([], ["2 2 2 2 1 2 1"]))).toThrow(/cannot couple/);
  expect(() => excite({}, snt(["1 2 1", "2 1 3"], ["2 2 2 2 0 2 1"]))).toThrow(/neither Hermitian/);
  expect(() => excite({ twoBody: "b" }, op(["2 2 1"], 2), op(["2 2 2 2 2 2 1"], 1))).toThrow(/differ in Rank_J/);
  expect(() => excite({ twoBody: "a" }, op(["2 2 1"], 2))).toThrow(/both files hold the one-body/);
  expect(() => excite({ rank: 1 }, "1 [0^ 0]")).toThrow(/`rank` does not apply/);
  expect(excite({}, op(["2 2 2 2 0 2 1"], 2)).warnings).toMatch(/two-body part.*taken as Hermitian/s);
  expect(filesNamedBy({ excitation: { file: "a", twoBody: "b" } })).toEqual(["a", "b"]);
});
