import { describe, expect, test } from "vitest";
import { exportStudy, fromCounts, readManifest } from "../../src/core.js";
import { CIRCUIT_FORMATS, writeCircuit } from "../../src/formats/programs/programs.js";
import { RUNNERS } from "../../src/formats/programs/runners/index.js";
import { workspace } from "../twins/cli.js";
import { MOCKS, python } from "../twins/mock-sdks.js";
import { SHALLOW, twoBody } from "../twins/scattering.js";

const study = {
  hamiltonian: { terms: "0.3 [] + 0.8 [X0 Y1] + 0.5 [Z1] + 0.4 [Z0]" },
  state: { occupied: [1] },
  plan: { timeStep: 0.9, moments: 2 },
  evolution: { order: 1, steps: 2, control: "controlled" },
  shots: 1000,
};
const other = { ...study, plan: { timeStep: 0.8, moments: 2 } };
const counts = { 0: 7, 1: 3 };
const byName = ({ circuits }) => Object.fromEntries(circuits.map(({ name }) => [name, counts]));

test("two exports have one fingerprint exactly where they have the same gates", async () => {
  const changes = [
    {},
    { shots: 5000, title: "again" },
    { seed: 9 },
    { plan: other.plan },
    { state: { occupied: [0] } },
    { hamiltonian: { terms: "0.31 [] + 0.8 [X0 Y1] + 0.5 [Z1] + 0.4 [Z0]" } },
    { hamiltonian: { terms: "0.3 [] + 0.8 [X0 Y1] + 0.500001 [Z1] + 0.4 [Z0]" } },
    { evolution: { ...study.evolution, steps: 3 } },
    { evolution: { ...study.evolution, order: 2 } },
    { mitigation: ["twirling"] },
    { mitigation: ["twirling"], seed: 9 },
    { mitigation: ["echo-verification"] },
    { evolution: { method: "qdrift", steps: 20 } },
    { evolution: { method: "qdrift", steps: 21 } },
    { evolution: { method: "qdrift", steps: 20 }, seed: 9 },
  ];
  const [fingerprints, gates] = [[], []];
  for (const change of changes) {
    const { manifest, program } = exportStudy({ ...study, ...change });
    fingerprints.push(manifest.fingerprint);
    gates.push((await program("m2-re")).replace(/\/\/.*\n/g, ""));
  }
  const classes = (items) => items.map((item) => items.indexOf(item));
  expect(classes(fingerprints)).toEqual(classes(gates));
  expect(new Set(gates).size).toBe(changes.length - 2);
});

test("a preparation that is left to the user counts too", () => {
  const [one, two] = [0, 1].map((k) => exportStudy({ ...study, state: { occupied: [k] } }, { preparation: false }));
  expect(one.manifest.fingerprint).not.toBe(two.manifest.fingerprint);
});

const FORMS = {
  "a script's file": (names, fingerprint) => ({
    format: "fourier-moments/counts",
    fingerprint,
    counts: Object.fromEntries(names.map((name) => [name, counts])),
  }),
  "a Qiskit Result": (names, fingerprint) => ({
    results: names.map((name) => ({ header: { name, metadata: { fingerprint } }, data: { counts } })),
  }),
  "a SamplerV2 result": (names, fingerprint) => ({
    results: names.map((name) => ({
      metadata: { circuit_metadata: { name, fingerprint } },
      data: { c: { samples: ["0x0", "0x1"], num_bits: 1 } },
    })),
  }),
  "headers beside the counts": (names, fingerprint) => ({
    headers: names.map((name) => ({ name, metadata: { fingerprint } })),
    counts: names.map(() => counts),
  }),
  "Braket's results": (names, fingerprint) =>
    names.map(() => ({
      measuredQubits: [2],
      measurements: [[0], [1]],
      additionalMetadata: { action: { source: `OPENQASM 3.0;\n// fingerprint of the export: ${fingerprint}\n` } },
    })),
};

test.each(Object.entries(FORMS))("%s is read only with its own manifest", (_, form) => {
  const [earlier, later] = [study, other].map((each) => readManifest(JSON.stringify(exportStudy(each).manifest)));
  const measured = form(Object.keys(byName(earlier)), earlier.fingerprint);
  expect(fromCounts(earlier, measured).moments.re).toHaveLength(3);
  expect(() => fromCounts(later, measured)).toThrow(`of another export's circuits`);
  expect(() => fromCounts({ ...earlier, fingerprint: undefined }, measured)).toThrow("the manifest has none");
});

test("counts of an earlier release's script open, with a warning if the manifest is newer", () => {
  const { manifest } = exportStudy(study);
  const measured = { format: "fourier-moments/counts", version: 1, counts: byName(manifest) };
  const warns = (...given) => fromCounts(...given).warnings.some((each) => each.includes("no fingerprint"));
  expect(warns(manifest, measured)).toBe(true);
  expect(warns({ ...manifest, fingerprint: undefined }, measured)).toBe(false);
  expect(warns(manifest, byName(manifest))).toBe(false);
});

test("the counts of a collision are tied to its circuits", async () => {
  const [earlier, later] = ["-0.5", "-0.51"].map((depth) =>
    exportStudy(twoBody({ ...SHALLOW, potential: `${depth}*sech(r/2)^2` }, { energies: [1, 1.5], error: 0.1 })),
  );
  const measured = { fingerprint: earlier.manifest.fingerprint, counts: byName(earlier.manifest) };
  expect(fromCounts(earlier.manifest, measured)).not.toHaveProperty("fingerprint");
  expect(() => fromCounts(later.manifest, measured)).toThrow("of another export's circuits");
  expect(await earlier.program(earlier.manifest.circuits[0].name)).toContain(measured.fingerprint);
});

test.skipIf(!python)("a script signs its counts, and runs no stray circuit", async () => {
  const script = "run_braket.py";
  const { manifest, program } = exportStudy(study);
  const programs = await Promise.all(manifest.circuits.map(async ({ name, file }) => [file, await program(name)]));
  const { exec, read, write } = workspace({ ...RUNNERS, ...Object.fromEntries(programs), "manifest.json": manifest });
  expect(exec(python, MOCKS, script).status).toBe(0);
  expect(() => fromCounts(exportStudy(other).manifest, JSON.parse(read("counts.json")))).toThrow("another export");
  write("m2-im.qasm", await exportStudy(other).program("m2-im"));
  expect(exec(python, MOCKS, script, "--out", "again.json").stderr).toMatch(/^m2-im.qasm is of another export/);
});

describe("the limits on gates", () => {
  const repeated = (length) => ({ qubits: 1, gates: new Array(length).fill({ name: "h", qubit: 0 }) });

  test.each(Object.entries(CIRCUIT_FORMATS))("%s", async (format, extension) => {
    const written = writeCircuit(repeated(200_001), format);
    if (extension === "qasm") expect((await written).split("\nh q[0];")).toHaveLength(200_002);
    else await expect(written).rejects.toThrow(`limit of 200,000 for ${format}`);
  });

  test.each([[[]], [["twirling"]], [["renormalization"]]])("a million steps are refused, under %j", (mitigation) => {
    const { program } = exportStudy({ ...study, evolution: { ...study.evolution, steps: 1e6 }, mitigation });
    return expect(program(mitigation[0] === "renormalization" ? "m2-mirror" : "m2-re")).rejects.toThrow(
      /limit of 10,000,000 for qasm2; use fewer evolution.steps/,
    );
  });
});
