import { expect, test } from "vitest";
import { inspectStudy, runStudy } from "../../src/api/entry.js";
import { hubbard } from "../../src/models/hubbard.js";
import { fermionOperator } from "../../src/operators/fermion.js";
import { MAPPINGS } from "../../src/operators/mapping.js";
import { inputsOf } from "../../src/study/inputs.js";
import { checkStudy, filesNamedBy, parseStudy } from "../../src/study/parse.js";
import { buildProblem, resolveProblem } from "../../src/study/problem.js";
import { InputError } from "../../src/support/errors.js";

const CHAIN = { model: "heisenberg", sites: 4, periodic: true };
const RING = { model: "hubbard", shape: [3], periodic: true, up: 1, down: 1 };
const NUCLEONS = { model: "pionless", shape: [2], nucleons: { protonUp: 1, neutronUp: 1, neutronDown: 1 } };
const ORBITS = [
  { n: 0, l: 1, twiceJ: 3, energy: 0 },
  { n: 1, l: 0, twiceJ: 1, energy: 2 },
];
const NUCLEUS = { model: "surface-delta", orbits: ORBITS, core: [2, 2], strengths: [1, 1], protons: 0, neutrons: 2 };
const resolved = (hamiltonian, excitation) =>
  buildProblem(
    checkStudy({ hamiltonian, excitation }),
    inputsOf({}, () => {}),
  );
const spin = (axis, q, more = {}) => ({ operator: "spin", axis, q, ...more });
const near = (...values) => values.map((value) => expect.closeTo(value, 8));
function weightAndMean(hamiltonian, excitation, state) {
  const { strength, mean } = inspectStudy({ hamiltonian, excitation, state });
  return [strength, mean];
}

test.each(["x", "y", "z", "plus", "minus"])("the ring of four has its triplet at q = π, along %s", (axis) => {
  expect(weightAndMean(CHAIN, spin(axis, [2]))).toEqual(near(axis.length > 1 ? 4 / 3 : 2 / 3, 4));
});

test.each(MAPPINGS)("sum rules and dispersions hold under %s", (mapping) => {
  expect(weightAndMean({ model: "ising", sites: 3, mapping }, spin("y", "all"))[0]).toBeCloseTo(3 / 4, 9);
  const ring = { ...RING, mapping };
  expect(weightAndMean({ ...ring, down: 0 }, { operator: "add", spin: "down", q: "all" })[0]).toBeCloseTo(3, 9);
  expect(weightAndMean(ring, { operator: "remove", spin: "up", q: "all" })[0]).toBeCloseTo(1, 9);
  expect(weightAndMean(ring, { operator: "add", mode: 5 })[0]).toBeCloseTo(2 / 3, 9);
  // Free electrons: ε(0) = −2 and ε(±1) = 1.
  const gas = { ...ring, u: 0 };
  expect(weightAndMean(gas, { operator: "add", spin: "up", q: [1] })).toEqual(near(1, 1));
  expect(weightAndMean(gas, { operator: "remove", spin: "down", q: [0] })).toEqual(near(1, 2));
  expect(weightAndMean(gas, { operator: "density", q: [1] })).toEqual(near(2, 3));
  expect(weightAndMean(gas, { operator: "density", q: [1], spin: "up" })).toEqual(near(1, 3));
  for (const axis of ["x", "y", "z"]) expect(weightAndMean(gas, spin(axis, [1]))).toEqual(near(1 / 6, 3));
});

test("plus raises the spin, and nucleons are chosen by species", () => {
  const polarised = { ...RING, up: 0 };
  expect(weightAndMean(polarised, spin("plus", [0]))[0]).toBeCloseTo(1 / 3, 9);
  expect(() => weightAndMean(polarised, spin("minus", [0]))).toThrow(/annihilates/);
  expect(weightAndMean(CHAIN, spin("plus", [0]), { occupied: [0, 1, 2, 3] })[0]).toBeCloseTo(1, 9);
  expect(weightAndMean(NUCLEONS, { operator: "remove", species: "neutronDown", q: "all" })[0]).toBeCloseTo(1, 9);
  expect(weightAndMean(NUCLEONS, { operator: "density", of: "neutrons", q: [0] })[0]).toBeCloseTo(4, 9);
  expect(weightAndMean(NUCLEONS, spin("minus", "all", { of: "protons" }))[0]).toBeCloseTo(1, 9);
});

test("momenta count from 0 with the first axis fastest, and have the phase exp(+iqr)", () => {
  const { channels, excitations } = resolved(
    { model: "hubbard", shape: [4, 2] },
    { operator: "remove", spin: "down", q: "all" },
  );
  expect(channels.slice(3, 5)).toEqual([
    { name: "q = (3, 0)", q: [3, 0] },
    { name: "q = (0, 1)", q: [0, 1] },
  ]);
  expect(excitations.map(({ channel }) => channel)).toEqual([0, 1, 2, 3, 4, 5, 6, 7]);
  const { ladders, coefficient } = excitations[1].operator.terms[1];
  expect([ladders, coefficient.re, coefficient.im]).toEqual([[{ mode: 3, creates: false }], ...near(0, 8 ** -0.5)]);
  expect(resolved(CHAIN, spin("z", [1])).channels).toBeUndefined();
  expect(resolved(CHAIN, spin("z", [[1]])).channels).toEqual([{ name: "q = 1", q: [1] }]);
});

test("entries nest, pass `elastic` inward, and get distinct names", () => {
  const Z = { terms: "1 [Z0]" };
  const each = [
    { sum: [spin("x", [1]), spin("y", [1], { elastic: true })], name: "across" },
    spin("z", [[1], [2]]),
    { each: [Z, Z], name: "twice" },
    { sum: [spin("z", "all")] },
  ];
  const { channels, excitations } = resolved(CHAIN, { each, elastic: false });
  expect(channels).toEqual([
    { name: "across", q: [1] },
    { name: "spin z, q = 1", q: [1] },
    { name: "spin z, q = 2", q: [2] },
    { name: "twice, 1 [Z0] [3]" },
    { name: "twice, 1 [Z0] [4]" },
    { name: "spin z" },
  ]);
  expect(excitations.map(({ channel }) => channel)).toEqual([0, 0, 1, 2, 3, 4, 5, 5, 5, 5]);
  expect(excitations.flatMap(({ elastic }, k) => (elastic ? [k] : []))).toEqual([1]);
  expect(weightAndMean(CHAIN, { sum: [Z, { terms: "-1 [Z0]" }] })[0]).toBeCloseTo(2, 9);
  expect(Object.keys(resolved(NUCLEUS, { each: [{ operator: "e1" }, { operator: "e2" }] }).conventions)).toEqual([
    "hw",
    "charges of e1",
    "charges of e2",
  ]);
});

test("files are found at any depth", () => {
  const matrix = ["x", [[1, "2j"]], { up: "u", down: "d" }];
  const excitation = { each: [{ file: "a" }, { sum: [{ matrix }, { matrix: "y" }] }], left: { file: "l" } };
  expect(filesNamedBy({ excitation })).toEqual(["a", "x", "u", "d", "y", "l"]);
});

test("an entry that holds itself is refused", () => {
  expect(() => inspectStudy(parseStudy("hamiltonian: {model: triton}\nexcitation: &a {sum: [*a]}"))).toThrow(
    InputError,
  );
});

test("correlators are handed on without excitations, from studies and programs alike", () => {
  const [c0, c2] = ["0", "2"].map((label) => fermionOperator([[label, 1]], 6));
  const general = { excitations: [], correlator: { kind: "general", left: c0, right: c2 } };
  const green = { excitations: [], correlator: { kind: "green", modes: [2, 0] } };
  const problem = (more) => resolveProblem({ ...hubbard(RING), ...more });
  expect(
    resolved(RING, { left: { operator: "remove", mode: 0 }, right: { operator: "remove", mode: 2 } }),
  ).toMatchObject(general);
  expect(problem({ left: c0, excitation: c2 })).toMatchObject(general);
  expect(resolved(RING, { operator: "green", modes: [2, 0] })).toMatchObject(green);
  expect(problem({ green: [2, 0] })).toMatchObject(green);
  expect(problem({ each: [c0, { name: "both", sum: [c0, c2] }] })).toMatchObject({
    channels: [{ name: "channel 0" }, { name: "both" }],
    excitations: [{ channel: 0 }, { channel: 1 }, { channel: 1, operator: c2 }],
  });
  expect(() => problem({ sum: [c0], green: [0] })).toThrow(/one of `sum` and `green`/);
  expect(() => problem({ left: c0 })).toThrow(/needs an `excitation`/);
  expect(() => problem({ sum: [] })).toThrow(/empty/);
  expect(() => problem({ green: [0.5] })).toThrow(/mode 0.5/);
});

test.each([
  [CHAIN, spin("z", [0, 1]), /q has 2 components, expected one for each of the 1 axes/],
  [CHAIN, { each: [spin("z", [1]), spin("z", [[1], [1, 1]])] }, /each\[1\]: q has 2/],
  [CHAIN, { each: [spin("w", [1])] }, /excitation.each\[0\].axis: expected x or y/],
  [CHAIN, { sum: [{ terms: "1 [Z0]", nam: "z" }] }, /sum\[0\]: unknown key "nam"; did you mean "name"/],
  [CHAIN, { sum: [] }, /excitation.sum/],
  [CHAIN, { sum: [{ each: [spin("z", [1])] }] }, /cannot hold an `each`/],
  [CHAIN, { operator: "density", q: [1] }, /use `spin`/],
  [CHAIN, { operator: "green", modes: [0] }, /needs fermions/],
  [CHAIN, { left: spin("z", "all"), right: spin("z", [1]) }, /left: expected one operator, got 4/],
  [CHAIN, { left: spin("z", [1]), right: { terms: "1 [X4]" } }, /`right` acts on qubit 4/],
  [RING, { operator: "green", modes: [6] }, /mode 6, but the Hamiltonian has 6/],
  [RING, { operator: "green", modes: [1, 1] }, /twice/],
  [RING, { operator: "green", modes: [1], elastic: false }, /elastic/],
  [RING, { operator: "remove", mode: 6 }, /mode is 6/],
  [RING, { operator: "remove", q: "all" }, /`spin` \(up or down\)/],
  [RING, { operator: "remove", mode: 0, q: [0] }, /exactly one/],
  [RING, { operator: "remove", mode: 0, spin: "up" }, /goes with `q`/],
  [RING, spin("z", [0], { of: "protons" }), /pionless/],
  [NUCLEONS, { operator: "add", q: [0], spin: "up" }, /`species`/],
  [NUCLEUS, spin("z", [0]), /needs the heisenberg/],
])("refused (%#)", (hamiltonian, excitation, message) => {
  expect(() => resolved(hamiltonian, excitation)).toThrow(message);
});

test.each([CHAIN, RING, NUCLEONS, NUCLEUS, { model: "triton" }, { model: "deuteron", basis: 2 }])(
  "a run of $model with no excitation suggests one that fits",
  (hamiltonian) => {
    const { warnings } = runStudy({ hamiltonian, evolution: { method: "exact" } });
    const [, example] = /such as (excitation: .*)/.exec(warnings.join("\n"));
    const study = parseStudy(`hamiltonian: ${JSON.stringify(hamiltonian)}\n${example}`);
    expect(resolved(hamiltonian, study.excitation).excitations.length).toBeGreaterThan(0);
  },
);
