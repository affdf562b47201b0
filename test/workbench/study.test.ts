import { expect, test } from "vitest";
import { parse } from "yaml";
import { parseStudy, planStudy, runStudy } from "../../src/index.js";
import { writeTables } from "../../src/kinds/kinds.js";
import { withKey } from "../../src/study/parse.js";
import { studyFor } from "../../src/workbench/study/dropped.js";
import { filesFor } from "../../src/workbench/study/project.js";
import { marksOf, withChanges } from "../../src/workbench/study/text.js";
import { perform } from "../../src/workbench/worker/jobs.js";
import { CALIBRATION, FCIDUMP, FCIDUMP_ENERGY, MATRIX, PROPERTIES, QASM, SNT } from "../twins/samples.js";
import { INT, imsrgFile, SPS } from "../twins/saved-samples.js";

const TEXT = `# mine
hamiltonian: { model: triton }
excitation: { terms: "1 [Z0]" }
target:
  resolution: 4 # wide
noise: trapped-ion
`;
const current = { name: "mine", text: TEXT, files: {} };
const drop = (files, project = current) =>
  studyFor({
    current: project,
    dropped: Object.entries(files).map(([name, text]) => ({ name, contents: new TextEncoder().encode(text) })),
  });

test.each([
  ["target.resolution", 2],
  ["target.window", [0, 5]],
  ["noise.scale", 0.5],
  ["plan.energyMoments", 4],
  ["mitigation", ["readout"]],
  ["noise", null],
])("the form sets %s as --set does, and keeps the comments", (key, value) => {
  const text = withChanges(TEXT, { [key]: value });
  expect(parse(text)).toEqual(withKey(parse(TEXT), key, value));
  expect(text).toMatch(/^# mine[\s\S]*# wide/);
});

test("a change does not reach a key that shares its value through an alias", () => {
  const text = withChanges("target: {resolution: &r 2, scale: *r}", { "target.resolution": 1 });
  expect(parse(text).target).toEqual({ resolution: 1, scale: 2 });
});

test.each([
  ["resolution: 4", "resolution: -4", "-4"],
  ["resolution: 4", "resolutoin: 4", "resolutoin"],
  ["resolution: 4", "window: [0, x]", "x"],
  ["model: triton", "model: tritium", "tritium"],
  ["noise: trapped-ion", "target: 1", "target: 1"],
  ["1 [Z0]", "1 [Q0]", /^(excitation|"1 \[Q0\]")$/],
  ["trapped-ion", "absent.json", "absent.json"],
])("with %s made %s, the mark is on %s", async (good, bad, marked) => {
  const text = TEXT.replace(good, bad);
  const { failure } = await perform("plan", { ...current, text }, () => {});
  const [{ from, to }] = marksOf(text, failure.message);
  expect(text.slice(from, to)).toMatch(typeof marked === "string" ? new RegExp(`^${marked}$`) : marked);
});

test.each([
  ["h2: #1.txt", FCIDUMP, { groundEnergy: expect.closeTo(FCIDUMP_ENERGY, 9) }],
  ["d5.snt", SNT, { groundJ: 0 }],
  ["m.csv", MATRIX, { qubits: 2 }],
  ["h.txt", "1 [X0] + 1 [Z0]", { groundEnergy: expect.closeTo(-Math.SQRT2, 9) }],
])("a dropped %s gets a study that runs", (name, contents, expected) => {
  const { text, files } = drop({ [name]: contents }).project;
  // Synthesising a nucleus's circuits would take most of this file's time.
  const study = parseStudy(text, contents === SNT ? ["evolution.method=exact"] : []);
  expect(runStudy(study, { files: filesFor(study, files) })).toMatchObject({ ...expected, budget: { met: true } });
});

test("a calibration, a noise file and a circuit join the study at hand", () => {
  for (const contents of [CALIBRATION, PROPERTIES, "twoQubit: {depolarizing: 0.01}"])
    expect(parse(drop({ device: contents, prep: QASM }).project.text)).toEqual({
      ...parse(TEXT),
      noise: { from: "device" },
      state: { circuit: "prep" },
    });
});

test("a device's configuration is not taken for a study, though it has a hamiltonian", () => {
  const conf = JSON.stringify({ backend_name: "made_up", n_qubits: 2, coupling_map: [[0, 1]], hamiltonian: {} });
  expect(parse(drop({ conf }).project.text)).toEqual({ ...parse(TEXT), noise: { from: "conf" } });
});

test("an interaction, its orbits and an IMSRG operator make one study that runs", () => {
  const { text, files } = drop({ "p.int": INT, "p.sps": SPS, "m1.op": imsrgFile(["3 4 1.0", "4 3 -1.0"]) }).project;
  const study = parseStudy(text, ["evolution.method=exact"]);
  expect(study).toMatchObject({ hamiltonian: { file: "p.int", orbits: "p.sps" }, excitation: { file: "m1.op" } });
  expect(runStudy(study, { files: filesFor(study, files) })).toMatchObject({ groundJ: 0, budget: { met: true } });
});

test("IMSRG's two files of one operator are paired", () => {
  const [one, two] = [imsrgFile(["3 4 1.0"]), imsrgFile(["3 3 3 3 0 2 1.0"])];
  const { excitation } = parse(drop({ "e2_2b.op": two, "e2_1b.op": one }).project.text);
  expect(excitation).toEqual({ file: "e2_1b.op", twoBody: "e2_2b.op" });
  expect(() => drop({ "a.op": one, "b.op": one })).toThrow(/open one operator at a time/);
});

test("a file that the study names is only supplied, and never taken from the study before", () => {
  const text = "hamiltonian: {file: ../data/h.txt}";
  const { project } = drop({ "s.yaml": text }, { ...current, files: { "h.txt": "1 [X0]" } });
  expect(() => filesFor(parse(text), project.files)).toThrow(/data\/h.txt: the study names this file; drop it/);
  const supplied = drop({ "h.txt": "1 [Z0]" }, project).project;
  expect([supplied.text, Object.keys(filesFor(parse(text), supplied.files))]).toEqual([text, ["../data/h.txt"]]);
});

test("what is ambiguous or unreadable is refused by name", () => {
  expect(() => drop({ a: FCIDUMP, b: SNT })).toThrow("a, b: open one Hamiltonian at a time");
  expect(() => drop({ "p.int": INT })).toThrow("p.int: open it together with its orbits");
  expect(() => drop({ "p.sps": SPS })).toThrow("p.sps: open these orbits together with");
  expect(() => drop({ "report.html": "<!doctype html>\nhamiltonian: x" })).toThrow(/^report.html: this is a page/);
  expect(() => drop({ "letter.txt": "Dear all,\nsee you" })).toThrow(/^letter.txt: /);
  const twins = { hamiltonian: { file: "a/h" }, excitation: { file: "b/h" } };
  expect(() => filesFor(twins, { h: "" })).toThrow(/cannot tell this file from b\/h/);
});

test.each([
  ["run", "hamiltonian: {model: ising, sites: 26}"],
  ["run", "hamiltonian: {model: heisenberg, sites: 24}\nnoise: trapped-ion"],
  ["circuits", `${TEXT}plan: {timeStep: 0.3, moments: 6}\nevolution: {steps: 100000}\nreference: false`],
])("%s is refused as too large for a tab: %s", async (kind, text) => {
  expect(await perform(kind, { ...current, text, format: "qasm2" }, () => {})).toMatchObject({
    failure: { cause: "size" },
  });
});

test("a problem too large for the command too is not sent there", async () => {
  const text = "hamiltonian: {model: ising, sites: 40}\nemulator: {method: state-vector}";
  expect((await perform("run", { ...current, text }, () => {})).failure.cause).toBe("beyond");
});

test("the tables on offer are those that a result has", () => {
  const dimer = {
    hamiltonian: { model: "hubbard", shape: [2], u: 4, up: 1, down: 1 },
    target: { window: [-4, 8], resolution: 2, error: 0.1, points: 9 },
    plan: { timeStep: 0.3, moments: 12 },
    evolution: { method: "exact" },
  };
  const hole = { terms: "1 [0]" };
  const results = [
    planStudy(dimer),
    runStudy({ ...dimer, excitation: hole, target: { ...dimer.target, bins: [0, 4], lines: true } }),
    runStudy({ ...dimer, excitation: { operator: "green", modes: [0] } }),
    runStudy({ ...dimer, excitation: { left: hole, right: { terms: "1 [2]" } } }),
  ];
  expect(results.map((result) => Object.keys(writeTables(result)).join(" "))).toEqual([
    "resources.csv",
    "spectrum.csv moments.csv lines.csv histogram.csv",
    "spectrum.csv moments.csv channels.csv green.csv",
    "spectrum.csv moments.csv channels.csv correlation.csv",
  ]);
});
