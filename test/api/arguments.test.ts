import { expect, test } from "vitest";
import * as api from "../../src/index.js";

const H = api.pauliSum([
  ["Z0 Z1", 1],
  ["X0", 0.7],
  ["X1", 0.4],
]);
const O = api.pauliSum([["Z0", 1]]);
const problem = { hamiltonian: H, excitation: O };
const settings = { target: { resolution: 1, error: 0.1 }, evolution: { order: 2, steps: 2 }, shots: "exact" };
const study = { ...problem, ...settings };
const result = api.runStudy(study);
const { manifest } = api.exportStudy(study);
const [text, options] = ["1 [Z0]", {}];

/** For each export, good arguments under the names that a refusal must give. Those with `?` may be left out. */
const CALLS = {
  add: { "argument 1 of add": H, "argument 2 of add": O },
  multiply: { "argument 1 of multiply": H, "argument 2 of multiply": O },
  commutator: { "argument 1 of commutator": H, "argument 2 of commutator": O },
  adjoint: { operator: H },
  scale: { operator: H, factor: 2 },
  toQubits: { operator: H, "mapping?": "parity" },
  writeOperator: { operator: H, "format?": "qiskit" },
  pauliSum: { terms: [["Z0", 1]], "qubits?": 2 },
  fermionOperator: { terms: [["0^", 1]], "modes?": 2 },
  heisenberg: { options: { sites: 2 } },
  ising: { options: { sites: 2 } },
  triton: { "options?": {} },
  hubbard: { options: { shape: [2] } },
  pionless: { options: { shape: [2], nucleons: {} } },
  latticeDensity: { shape: [2], options: { q: [1] } },
  readOperator: { input: text, "options?": options },
  readFcidump: { input: text, "options?": options },
  readQasm: { input: text, "options?": options },
  readResult: { input: text, "options?": options },
  readManifest: { input: text, "options?": options },
  parseStudy: { input: text, "overrides?": [], "options?": options },
  loadStudy: { path: "none.yaml", "overrides?": [], "options?": options },
  workerThreads: { "threads?": 1 },
  inspectStudy: { study, "options?": options },
  planStudy: { study, "options?": options },
  runStudy: { study, "options?": options },
  exportStudy: { study, "options?": options },
  stages: { study, "options?": options },
  planMoments: { problem, "settings?": settings, "options?": options },
  estimateMoments: { problem, plan: api.planMoments(problem, settings), "options?": options },
  reconstruct: { measurement: result, "changes?": {}, "options?": options },
  fromCounts: { manifest, counts: {}, "options?": options },
  fromMomentsTable: { plan: manifest, table: text, "options?": options },
  invert: { transform: result.spectrum, options: { kernel: "gaussian", resolution: 1 } },
  renderReport: { result },
  renderFigures: { title: "none", figures: [] },
};

const exported = { ...api };
const WRONG = [
  undefined,
  null,
  true,
  -2.5,
  3n,
  "text",
  () => 1,
  [
    [1, 0.5],
    [0, 0.1],
  ],
  { re: [1], im: [0] },
];
const kindOf = (value) => (value === null || Array.isArray(value) ? `${value}` : typeof value);

test("the table has every exported function", () => {
  const functions = Object.keys(api).filter((name) => /^[a-z]/.test(name) && typeof exported[name] === "function");
  expect(Object.keys(CALLS).sort()).toEqual(functions.sort());
});

test.each(Object.entries(CALLS))("%s names a wrong argument", async (name, named) => {
  const good = Object.values(named);
  const faults: string[] = [];
  for (const [place, key] of Object.keys(named).entries())
    for (const wrong of WRONG) {
      const argument = key.replace("?", "");
      const takesAnyOfItsKind = /^(?:input|path|table|title|factor|options\?|changes\?|settings\?|study|counts)$/.test(
        key,
      );
      if (wrong === undefined && key.endsWith("?")) continue;
      if (takesAnyOfItsKind && kindOf(wrong) === kindOf(good[place])) continue;
      // `texts.map(readOperator)` passes an index.
      if (typeof wrong === "number" && /^(?:read|write)/.test(name) && place === 1) continue;
      const error = await (async () => exported[name](...good.with(place, wrong)))().then(
        () => "no error",
        (thrown) => thrown,
      );
      if (!(error instanceof api.InputError && error.message.includes(argument)))
        faults.push(`${argument} = ${wrong}: ${error}`);
    }
  expect(faults).toEqual([]);
});

test.each([
  [() => api.planMoments({ excitation: O }), /problem.hamiltonian: expected an operator/],
  [() => api.planMoments(H), /not an operator alone/],
  [() => api.planMoments({ ...problem, excitation: "Z0" }), /problem.excitation/],
  [() => api.planMoments({ hamiltonian: H, each: [{ name: "a", sum: [2] }] }), /problem.each\[0\].sum\[0\]/],
  [() => api.planMoments({ ...problem, state: "excited" }), /problem.state/],
  [() => api.runStudy(study, { onWarning: true }), /options.onWarning: expected a function/],
  [() => api.runStudy(study, { threads: 4 }), /options.threads: expected what workerThreads/],
  [() => api.runStudy({ ...study, seed: 3n }), /seed: .*3n/],
  [() => api.runStudy(api.hubbard({ shape: [2] })), /`problem` of `stages`/],
  [() => api.hubbard({ shape: [2], U: 8 }), /write "u"/],
  [() => api.reconstruct(api.planStudy(study)), /measurement: expected/],
  [() => api.reconstruct({ ...result, moments: { re: [1], im: [0] } }), /measurement.moments/],
])("refusal %#", (call, message) => {
  expect(call).toThrow(api.InputError);
  expect(call).toThrow(message);
});

const number = (mode) => api.fermionOperator([[`${mode}^ ${mode}`, 1]]);
const hop = api.fermionOperator([
  ["0^ 1", 1],
  ["1^ 0", 1],
]);
const current = api.scale(api.commutator(hop, number(0)), { re: 0, im: 1 / 3 });
const MAKERS = {
  pauliSum: H,
  fermionOperator: hop,
  add: api.add(H, O),
  "add of fermions": api.add(hop, number(1), current),
  multiply: api.multiply(H, H),
  scale: api.scale(H, Math.PI),
  adjoint: api.adjoint(current),
  commutator: api.scale(api.commutator(H, O), { re: 0, im: 1 }),
  toQubits: api.toQubits(api.add(hop, number(1)), "parity"),
  readOperator: api.readOperator("0.5 [X0 Y1] + 1 [Z1]"),
  latticeDensity: api.latticeDensity([1], { q: [0], of: "protons" }),
  ising: api.ising({ sites: 2 }).hamiltonian,
  hubbard: api.hubbard({ shape: [1] }).hamiltonian,
  structuredClone: structuredClone(H),
};

test.each(Object.entries(MAKERS))("an operator from %s works in every function", (_, made) => {
  const text = (operator) => api.writeOperator(api.toQubits(operator));
  expect(text(api.add(made, made))).toBe(text(api.scale(made, 2)));
  expect(api.toQubits(api.commutator(made, api.multiply(made, api.adjoint(made)))).terms).toEqual([]);
  expect(text(api.readOperator(api.writeOperator(made)))).toBe(text(made));
  const state = {
    amplitudes: Array.from(
      { length: 2 ** (made.qubits ?? made.modes) },
      (_, k, all = 2 ** (made.qubits ?? made.modes)) => (k % 2 ? -1 : 1) / Math.sqrt(all),
    ),
  };
  const own = { hamiltonian: made, excitation: made, state };
  const { moments } = api.estimateMoments(own, api.planMoments(own, settings));
  for (const written of [own, { hamiltonian: { terms: made }, excitation: { sum: [made] }, state }]) {
    const run = api.runStudy({ ...written, ...settings });
    expect(run.moments.re).toEqual(moments.re.map((value) => expect.closeTo(value, 10)));
    expect(api.readResult(JSON.stringify(run)).study).toEqual(run.study);
  }
});
