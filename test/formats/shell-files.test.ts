import { describe, expect, test } from "vitest";
import { listModes } from "../../src/models/shell/interaction.js";
import { problemFrom } from "../twins/problem-from.js";
import { INT, imsrgFile, interactionOf, P_SHELL, PN_SP, readOp, SP, SPS, UPN_INT } from "../twins/saved-samples.js";

/** Coefficients by their ladder operators, with those of one kind in ascending order. */
function tableOf({ terms }) {
  const table = {};
  for (const { ladders, coefficient } of terms) {
    const pairs = [true, false].map((kind) =>
      ladders.filter(({ creates }) => creates === kind).map(({ mode }) => mode),
    );
    const sign = pairs.reduce((product, [p, q]) => (p > q ? -product : product), 1);
    const key = pairs.map((pair) => pair.toSorted((a, b) => a - b)).join("|");
    table[key] = (table[key] ?? 0) + sign * coefficient.re;
  }
  return table;
}

function expectSame(a, b) {
  expect(Object.keys(b).length).toBeGreaterThan(0);
  for (const key of Object.keys({ ...a, ...b })) expect(a[key] ?? 0, key).toBeCloseTo(b[key] ?? 0, 10);
}

const nucleus = (int, orbits, more = {}) =>
  problemFrom(
    { hamiltonian: { file: "v.int", orbits: "o", protons: 2, neutrons: 1, ...more } },
    { "v.int": int, o: orbits },
  );

describe(".int", () => {
  test("a force that is 1 in every channel counts the pairs, in any order of the orbits", () => {
    const rows = [];
    for (const [a, b, from, to] of [
      [1, 1, 0, 3],
      [2, 1, 1, 2],
      [2, 2, 0, 1],
    ])
      for (let j = from; j <= to; j++)
        for (const t of [0, 1]) if (a !== b || (j + t) % 2) rows.push(`${a} ${b} ${a} ${b} ${j} ${t} 1`);
    const pairs = {};
    for (let p = 0; p < 12; p++) for (let q = p + 1; q < 12; q++) pairs[`${p},${q}|${p},${q}`] = -1;
    expectSame(tableOf(nucleus(`${rows.length} 0 0\n${rows.join("\n")}`, SP).hamiltonian), pairs);
  });

  test("the elements are scaled by (A0/A)^p", () =>
    expect(interactionOf(INT, SPS).twoBody[0].value).toBeCloseTo(-2.5 * (6 / 9) ** 0.3, 14));

  test("every formalism gives the same Hamiltonian", () => {
    const expected = tableOf(nucleus(INT, SPS).hamiltonian);
    const normalised = interactionOf(INT.replace("0.3", "0"), SPS).twoBody.map(
      ({ orbits, j, value }) => `${orbits.map((orbit) => orbit + 1).join(" ")} ${j} 1 ${value}`,
    );
    const xpn = `!xpn\n-${normalised.length} 1.5 2.5\n1.5 2.5 4 6 0.3\n${normalised.join("\n")}`;
    for (const [int, orbits] of [
      [INT, SP],
      [UPN_INT, PN_SP],
      [`! upn\n${UPN_INT}`, SPS],
      [xpn, SPS],
    ])
      expectSame(tableOf(nucleus(int, orbits).hamiltonian), expected);
  });

  test("what cannot be told is asked for", () => {
    expect(() => nucleus(UPN_INT, SPS)).toThrow(/xpn.*upn/);
    expect(() => nucleus(INT.replace("4 6 0.3", "48 50 0.3"), SPS)).toThrow(/core: \[Z, N\]/);
    expect(nucleus(INT.replace("4 6 0.3", "48 50 0.3"), SPS, { core: [20, 28] }).structure.nucleons).toEqual([22, 29]);
    expect(() => nucleus(INT, SP.replace("4 2", "16 8"))).toThrow(/mass 4/);
    expect(() => nucleus(INT.replace("-4 ", "-5 "), SPS)).toThrow(/cut short/);
  });
});

describe("IMSRG", () => {
  const excite = (name, text) =>
    problemFrom(
      { hamiltonian: { file: "v.int", orbits: "o", protons: 1, neutrons: 1 }, excitation: { file: name } },
      { "v.int": INT, o: SPS, [name]: text },
    );

  test("⟨j‖J‖j⟩ = √(j(j+1)(2j+1)) gives the sum of J's spherical components", () => {
    const rows = [0.5, 1.5, 0.5, 1.5].map((j, k) => `${k + 1} ${k + 1} ${Math.sqrt(j * (j + 1) * (2 * j + 1))}`);
    const expected = {};
    for (const { index, twiceJ, twiceM } of listModes(P_SHELL)) {
      expected[`${index}|${index}`] = twiceM / 2;
      const step = Math.sqrt(((twiceJ - twiceM) * (twiceJ + twiceM + 2)) / 8);
      Object.assign(expected, { [`${index + 1}|${index}`]: -step, [`${index}|${index + 1}`]: step });
    }
    expectSame(tableOf(excite("j_1b.op", imsrgFile(rows)).excitations[0].operator), expected);
  });

  test("⟨p‖σ‖n⟩ of the p shell gives the Gamow-Teller operator", () => {
    const rows = [
      `1 3 ${-Math.sqrt(2 / 3)}`,
      `2 4 ${Math.sqrt(20 / 3)}`,
      `1 4 ${4 / Math.sqrt(3)}`,
      `2 3 ${-4 / Math.sqrt(3)}`,
    ];
    const { excitations } = problemFrom(
      {
        hamiltonian: { file: "v.int", orbits: "o", protons: 1, neutrons: 1 },
        excitation: { operator: "gamow-teller", direction: "minus" },
      },
      { "v.int": INT, o: SPS },
    );
    expectSame(tableOf(readOp(imsrgFile(rows, 1))), tableOf(excitations[0].operator));
  });

  const SCALAR =
    "! Zero body term: 1.5\n2 2 2 2\n1 0 1 1 -1\n2 0 1 3 -1\n3 0 1 1 1\n4 0 1 3 1\n1 0\n1 1 2\n1 0\n3 3 3 3 0 3\n";

  test("a scalar in a .snt file is put on the Hamiltonian's orbits", () => {
    const { excitations, warnings } = excite("r2.snt", SCALAR);
    expectSame(tableOf(excitations[0].operator), { "4|4": 2, "5|5": 2, "10,11|10,11": -3 });
    expect(warnings).toMatch(/zero-body term, 1.5/);
  });

  test("a scalar in a .int file is read on the orbits that it lists, or on those named", () => {
    const listed =
      "! Index   n l j tz\n!  1   0 1 1/2 -1/2\n!  2   0 1 3/2 -1/2\n!  3   0 1 1/2 1/2\n!  4   0 1 3/2 1/2\n";
    const int = `${listed}-999 2 0 0 0 4 6 0.00000\n3 3 3 3 0 1 3\n`;
    const expected = { "4|4": 2, "5|5": 2, "10,11|10,11": -3 };
    expectSame(tableOf(excite("r2.int", int).excitations[0].operator), expected);
    const { hamiltonian } = problemFrom({ hamiltonian: { file: "v.int", protons: 1, neutrons: 1 } }, { "v.int": int });
    expectSame(tableOf(hamiltonian), { "0|0": 2, "1|1": 2, "6,7|6,7": -3 });
    expect(() => excite("r2.int", INT)).toThrow(/needs `orbits`/);
  });

  test("what is not read is named", () => {
    expect(() => excite("a.op", "$ZeroBody:\t0\n$OneBody:\n")).toThrow(/WriteTensorTokyo/);
    expect(() => excite("a.op", imsrgFile(["1 3 0.5"]))).toThrow(/cannot connect/);
    expect(() => problemFrom({ hamiltonian: { file: "a" } }, { a: imsrgFile(["1 1 0.5"]) })).toThrow(/excitation/);
  });
});
