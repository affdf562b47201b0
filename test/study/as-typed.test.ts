import { mkdtempSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, test } from "vitest";
import { z } from "zod";
import { inspectStudy } from "../../src/api/entry.js";
import { readDocument } from "../../src/formats/text/document.js";
import { readManifest, readResult } from "../../src/kinds/read.js";
import { loadStudy } from "../../src/node/files.js";
import { checkStudy, parseStudy, withOverrides } from "../../src/study/parse.js";
import { normalised } from "../../src/study/schema/normalise.js";
import { expandGrid } from "../../src/sweep/grid.js";
import * as samples from "../twins/samples.js";
import { imsrgFile, SPS, SYMMER } from "../twins/saved-samples.js";

const study = (text, overrides = []) =>
  parseStudy(/^hamiltonian/im.test(text) ? text : `hamiltonian: {model: deuteron, basis: 3}\n${text}`, overrides);

test.each([
  [
    "HAMILTONIAN: {Model: Ising, SITES: 1_0, J: -1/2, periodic: No}",
    { hamiltonian: { model: "ising", sites: 10, j: -0.5, periodic: false } },
  ],
  [
    "hamiltonian: {model: hubbard, shape: 2x3, mapping: JW}",
    { hamiltonian: { model: "hubbard", shape: [2, 3], mapping: "jordan-wigner" } },
  ],
  ["hamiltonian: Triton", { hamiltonian: { model: "triton" } }],
  ["hamiltonian: data/h2.fcidump", { hamiltonian: { file: "data/h2.fcidump" } }],
  ["hamiltonian: FCIDUMP", { hamiltonian: { file: "FCIDUMP" } }],
  ["hamiltonian: 0.5 Z0 + X0 X1", { hamiltonian: { terms: "0.5 Z0 + X0 X1" } }],
  ["hamiltonian: {Z0: 3, X0 X1: 4}", { hamiltonian: { terms: "(3) Z0 +\n(4) X0 X1" } }],
  ["excitation: [2^ 0]", { excitation: { terms: "(1) [2^ 0]" } }],
  ["shots: 1,000,000\nseed: 2 x 10^3\nmitigation: [none]\nnoise: Noiseless", { shots: 1e6, seed: 2e3, noise: "ideal" }],
  ["state: runs (2)/prep.qasm", { state: { circuit: "runs (2)/prep.qasm" } }],
  ["excitation: c†0 c1 + h.c", { excitation: { terms: "c†0 c1 + h.c" } }],
  ["excitation: XZ", { excitation: { terms: "XZ" } }],
  ["excitation: GT-", { excitation: { operator: "gamow-teller", direction: "minus" } }],
  ["excitation: {operator: GT, direction: +}", { excitation: { operator: "gamow-teller", direction: "plus" } }],
  ["excitation: {Sum: [Z0, M1]}", { excitation: { sum: [{ terms: "Z0" }, { operator: "m1" }] } }],
  ["state: 0011", { state: { bits: "0011" } }],
  ["state: '|10>'", { state: { bits: "10" } }],
  ["state: prep.qasm", { state: { circuit: "prep.qasm" } }],
  ["state: Ground State", { state: "ground" }],
  ["state: {temperature: 300 keV}", { state: { temperature: 0.3 } }],
  ["target: {error: 0.7 %, kernel: Lorentz}", { target: { error: 0.007, kernel: "lorentzian" } }],
  ["target: {window: [-500 keV, 2MeV], resolution: 1e5 eV}", { target: { window: [-0.5, 2], resolution: 0.1 } }],
  ["plan: {time_step: pi/4}\nshots: 10^6", { plan: { timeStep: Math.PI / 4 }, shots: 1e6 }],
  [
    "evolution: {Order: AUTO}\nreference: yes\ntitle: 1.10",
    { evolution: { order: "auto" }, reference: true, title: "1.10" },
  ],
  ["mitigation: Readout, ZNE", { mitigation: ["readout", "zero-noise-extrapolation"] }],
  ["noise: Trapped Ion", { noise: "trapped-ion" }],
  ["noise: {twoQubit: {Pauli: {zz: 1%}}, readout: }", { noise: { twoQubit: { pauli: { ZZ: 0.01 } } } }],
  ["title:\ntarget:\nstate:\nexcitation: {}\nnoise: None\nmitigation: none", {}],
])("%j is understood", (text, meaning) => {
  expect(study(text)).toEqual({ hamiltonian: { model: "deuteron", basis: 3 }, ...meaning });
});

test("an energy is converted to the unit of the Hamiltonian that the study ends up with", () => {
  const resolution = (...overrides) => study("target: {resolution: 27.211386245988 eV}", overrides).target.resolution;
  expect(resolution("hamiltonian=h2.fcidump")).toBe(1);
  expect(resolution("hamiltonian={terms: Z0, energyUnit: keV}")).toBeCloseTo(0.027211386245988, 15);
  expect(() => resolution("hamiltonian=triton")).toThrow(/target.resolution: cannot convert.*energyUnit/);
  expect(() => resolution("hamiltonian.energyUnit=eV")).toThrow(/in MeV, but labelled eV/);
});

test.each([
  ["resolution: 1", /did you mean target.resolution\?/],
  ["plan: {order: 2}", /did you mean evolution.order\?/],
  ["target: {shots: 5}", /"shots" belongs at the top/],
  ["mapping: jw", /hamiltonian.mapping/],
  ["target: {epsilon: 0.1}", /did you mean "error"/],
  ["target.error: 0.1", /write target: \{error: …\}/],
  ["target: {error:0.1}", /a colon and a space/],
  ["target: {error: 0.1, Error: 0.2}", /"Error"; it is "error" again/],
  ["hamiltonian: {model: Ising, sites: 3, u: 1}", /unknown key "u"; the keys here/],
  ["hamiltonian: heisenburg", /hamiltonian.model: expected heisenberg/],
  ["excitation: GT", /direction: expected minus or plus/],
  ["target: {resolution: }", /resolution: expected a finite number/],
  ["target: {resolution: 1%}", /resolution: expected a finite number/],
  ["target: {resolution: 1-2}", /resolution: expected a finite number/],
  ["target: {error: 1 keV}", /error: expected a finite number/],
  ["shots: 1/3", /shots: expected/],
  ["state: {occupied: 2}", /expected a list/],
  ["shots: 1,000", /shots: expected/],
  ["target: {window: 0 to 10}", /in brackets/],
  ["target:\n  window: [0, 20] MeV", /unit after each number/],
  ["evolution: exact", /its keys are .*order/],
  ["excitation: [X0, X1]", /\{sum: \[…\]\} for one curve/],
  ["excitation: *X0", /starts with \* in quotes/],
  ["hamiltonian:\n  model:ising\n  sites:3", /as in model: ising/],
  ["hamiltonian: {model:ising, sites:3}", /as in model: ising/],
  ["hamiltonian:\n  model: ising,\n  sites: 3,", /remove the comma/],
  ["hamiltonian:\n  - model: ising\n  - sites: 3", /remove the dashes/],
  ["hamiltonian: {fiel: h.txt}", /did you mean "file"/],
  ["hamiltonian: {sites: 3}", /hamiltonian.model: expected/],
  ["hamiltonian: {file: sd.snt, Z: 2}", /did you mean "protons"/],
  ["state: {bits: '01', order: left-to-right}", /did you mean "qubitOrder"/],
  ["target:\n\terror: 1", /line 3; indent with spaces/],
  ["title: Run 2: the chain", /put it in quotes/],
  ["excitation:\n  terms: [X0] + [Z1]", /line 3; put the value in quotes/],
  ["target: {error: 0.1\nseed: 2", /close the bracket/],
  ["target:\n  error: 0.1\n   tail: 0.1", /same column/],
  ["seed = 2\nshots: 5", /key: value/],
  ['noise: "C:\\data\\x.csv"', /single quotes/],
])("%j is refused with its remedy", (text, message) => {
  expect(() => study(text)).toThrow(message);
});

test("the pass knows a schema only by its structure", () => {
  const schema = z.strictObject({ newKey: z.array(z.strictObject({ share: z.number(), on: z.boolean() })).optional() });
  expect(normalised(schema, { NEW_KEY: [{ Share: "5%", on: "yes" }] })).toEqual({
    newKey: [{ share: 0.05, on: true }],
  });
});

test("valid studies are left as written, which keeps the hashes of their points", () => {
  const examples = readdirSync("examples", { recursive: true }).filter((name) => name.endsWith(".yaml"));
  expect(examples.length).toBeGreaterThan(3);
  const texts = examples.map((name) => readFileSync(join("examples", name), "utf8"));
  for (const text of [...texts, 'hamiltonian: {model: ising, sites: "3"}\ntarget: {}\nmitigation: []'])
    expect(JSON.stringify(withOverrides(readDocument(text), []))).toBe(JSON.stringify(readDocument(text)));
});

test("overrides and axes reach keys however either is spelt", () => {
  expect(
    study("Hamiltonian: h2.fcidump\nTarget: {Error: 1%, tail: 2%}", [
      "hamiltonian.Particles=2",
      "TARGET.error=2%",
      "target.Tail=null",
      "state=0011",
    ]),
  ).toEqual({ hamiltonian: { file: "h2.fcidump", particles: 2 }, target: { error: 0.02 }, state: { bits: "0011" } });
  const text =
    "Hamiltonian: {model: Deuteron, basis: 2}\nSweep: {Axes: {Target.Resolution: [500 keV], noise: [none], state: [01, 10]}}";
  const { points } = expandGrid(withOverrides(readDocument(text), []));
  expect(points.map((point) => checkStudy(point.study))).toEqual(
    ["01", "10"].map((bits) => ({
      hamiltonian: { model: "deuteron", basis: 2 },
      target: { resolution: 0.5 },
      state: { bits },
    })),
  );
});

test("a state's bits have qubit 0 on the right, and a warning says so unless the study does", () => {
  const inspect = (state) => inspectStudy({ hamiltonian: "Z0 + 2 Z1 + 4 Z2", state });
  expect(inspect("001")).toMatchObject({
    mean: 5,
    warnings: [expect.stringMatching(/qubit 0 on the right, as occupied: \[0\]/)],
  });
  expect(inspect({ bits: "001", qubitOrder: "left-to-right" })).toMatchObject({ mean: -1, warnings: [] });
  expect(() => inspect("01")).toThrow(/2 digits.*3 qubits/);
});

const folder = mkdtempSync(join(tmpdir(), "as-typed-"));
const saved = (name, contents) => {
  writeFileSync(join(folder, name), contents);
  return join(folder, name);
};

test.each([
  ["sd.snt", samples.SNT, "a shell-model interaction"],
  ["FCIDUMP", samples.FCIDUMP, "an FCIDUMP"],
  ["prep.txt", samples.QASM, "an OpenQASM circuit"],
  ["my device.csv", samples.CALIBRATION, "a calibration"],
  ["ionq.json", samples.IONQ, "a calibration"],
  ["symmer.json", SYMMER, "a molecule of Symmer's"],
  ["h.csv", samples.MATRIX, "perhaps an operator or a matrix"],
])("%s in place of a study is answered with a study that loads", (name, contents, kind) => {
  let message = "";
  try {
    loadStudy(saved(name, contents));
  } catch (error) {
    message = error.message;
  }
  expect(message).toContain(`this is ${kind}, not a study`);
  expect(Object.keys(loadStudy(saved("study.yaml", message.slice(message.indexOf("\n")))).files)).toEqual([name]);
});

test("an operator or a list of orbits in place of a study is shown in its place", () => {
  expect(() => loadStudy(saved("e2.op", imsrgFile([])))).toThrow("excitation: {file: e2.op}");
  expect(() => loadStudy(saved("p.sps", SPS))).toThrow("orbits: p.sps");
});

test("a faulty study keeps its own message under any name", () => {
  expect(() => loadStudy(saved("study.txt", "hamiltonian: {model: ising}"))).toThrow(/hamiltonian.sites/);
});

test.each([
  ["study.yaml", (text, options) => loadStudy(saved("titled.yaml", text), [], options)],
  ["result.json", readResult],
  ["manifest.json", readManifest],
])("a title above %s is named", (name, read) => {
  const warnings = [];
  read(`Second attempt\n${readFileSync(`test/fixtures/version-1/${name}`)}`, {
    onWarning: (each) => warnings.push(each),
  });
  expect(warnings.join()).toContain('"Second attempt" for a title');
});

test("a collision's energies take units, and no percentage", () => {
  const parsed = (scattering, hamiltonian = "{model: two-body, potential: reid}") =>
    parseStudy(`hamiltonian: ${hamiltonian}\nscattering: ${scattering}`).scattering;
  expect(
    parsed(
      "{energies: {from: 500 keV, to: 2 MeV, count: 2}, labEnergies: [250 keV], error: 5%, resonances: [{between: [100 keV, 1], error: 10 keV}]}",
    ),
  ).toEqual({
    energies: { from: 0.5, to: 2, count: 2 },
    labEnergies: [0.25],
    error: 0.05,
    resonances: [{ between: [0.1, 1], error: 0.01 }],
  });
  for (const block of [
    "{labEnergies: [5%]}",
    "{energies: {from: 5%, to: 1, count: 2}}",
    "{resonances: [{between: [1, 2], error: 5%}]}",
  ])
    expect(() => parsed(block), block).toThrow(/expected a finite number.*got "5%"/);
  expect(() => parsed("{energies: [500 keV]}", "{model: two-body, potential: -exp(-r)}")).toThrow(/energyUnit/);
});

test.each(["100,200,300", "100 200 300"])("the list %s is not taken for one number", (list) => {
  expect(() => parseStudy(`hamiltonian: {model: triton}\nshots: ${list}`)).toThrow(/shots/);
});
