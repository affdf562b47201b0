import { cpSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { parseStudy, readManifest, readResult, reconstruct, runStudy } from "../../src/index.js";
import { PACKAGE_VERSION } from "../../src/support/version.js";
import { listApi } from "../twins/api.js";
import { ROOT, workspace } from "../twins/cli.js";
import { distance } from "../twins/dense.js";
import { workspaceHere } from "../twins/in-process.js";

test("the public API is the recorded one", async () => {
  const files = readdirSync(join(ROOT, "dist")).filter((file) => file.endsWith(".d.ts"));
  const texts = Object.fromEntries(files.map((file) => [file, readFileSync(join(ROOT, "dist", file), "utf8")]));
  await expect(listApi(texts, ["core.d.ts", "index.d.ts"])).toMatchFileSnapshot("api.snapshot.txt");
});

test("the record of the API depends on the types, and not on how they were bundled", () => {
  const list = (files) => listApi(files, ["index.d.ts"]);
  const whole = 'interface B { x: 1 | "a"; y: A }\ntype A = number;\nexport type { B, A };';
  const split = {
    "chunk-1.d.ts": '/** Why. */\ntype A$1 = number;\ninterface B { y: A$1; x: "a" | 1 }\nexport { A$1 as a, B as b };',
    "index.d.ts": 'export { a as A, b as B } from "./chunk-1.js";',
  };
  expect(list(split)).toBe(list({ "index.d.ts": whole }));
  expect(list({ "index.d.ts": whole.replace("number", "string") })).toBe(list(split).replace("number", "string"));
});

test("the published JSON Schema knows the study's keys and forbids others", () => {
  const schema = JSON.parse(readFileSync(join(ROOT, "dist/study.schema.json"), "utf8"));
  expect(schema.properties.target).toMatchObject({
    additionalProperties: false,
    properties: { resolution: { type: "number" } },
  });
});

test("the import check refuses an import against the flow, and Node in the core", () => {
  const { exec } = workspace({
    "src/spectral/a.ts": 'import "../operators/pauli.js";',
    "src/emulator/b.ts": 'import "node:fs";',
  });
  const { status, stdout } = exec(process.execPath, join(ROOT, "scripts/check-imports.mjs"));
  expect(status).toBe(1);
  expect(stdout).toMatch(/b.ts must run in a browser[\s\S]*a.ts imports against the flow/);
});

test("the import check refuses state in a module, and a second reader of THOROUGH", () => {
  const { exec } = workspace({
    "src/support/a.ts": `const cache = new WeakMap<object, number>(); let count = 0; export const seen: number[] = [];
      const known = new Map(); const rule = remembered(() => 1); const room = new Float64Array(4);
      class A { static all = new Set(); own = new Set(); }
      const NAMES = new Set(["a"]); function work() { let local = new Map(); }`,
    "test/twins/b.ts": ["process.env", "THOROUGH"].join("."),
  });
  const { status, stdout } = exec(process.execPath, join(ROOT, "scripts/check-imports.mjs"));
  expect(status).toBe(1);
  expect(stdout.match(/(?<=keeps state in )\w+/g)).toEqual(["cache", "count", "seen", "known", "rule", "room", "all"]);
  expect(stdout).toMatch(/b.ts reads THOROUGH/);
});

// These files were written by format version 1, and are never regenerated.
const FIXTURES = join(ROOT, "test/fixtures/version-1");
const fixture = (name) => readFileSync(join(FIXTURES, name));

test("a study of version 1 opens, and still has its noiseless moments and its curve", () => {
  const [stored, now] = [readResult(fixture("result.json")), runStudy(parseStudy(fixture("study.yaml")))];
  expect(distance(now.reference.evolved.re, stored.reference.evolved.re)).toBeLessThan(1e-9);
  expect(distance(now.spectrum.value, stored.spectrum.value)).toBeLessThan(now.spectrum.band);
});

test("a result of version 1 opens whole", () => {
  const stored = readResult(fixture("result.json"));
  const again = reconstruct(stored);
  expect(Object.keys(again)).toEqual(expect.arrayContaining(Object.keys(stored)));
  expect(distance(again.spectrum.value, stored.spectrum.value)).toBeLessThan(1e-12);
  expect(distance(again.noise.curves.mitigated, stored.noise.curves.mitigated)).toBeLessThan(1e-12);
  expect(again.spectrum.band).toBeLessThanOrEqual(stored.spectrum.band * (1 + 1e-9));
});

test("a manifest, a table of moments and a sweep store of version 1 open whole", async () => {
  const { json, run, cwd, read, write } = workspaceHere();
  cpSync(FIXTURES, cwd, { recursive: true });
  write(
    "counts.json",
    readManifest(fixture("manifest.json")).circuits.map(({ role }) =>
      role === "mirror" ? { 0: 1000 } : { 0: 750, 1: 250 },
    ),
  );
  expect((await json("reconstruct", "manifest.json", "counts.json")).moments.re).toEqual([1, 0.5, 0.5, 0.5]);
  expect((await json("reconstruct", "manifest.json", "moments.csv")).moments).toEqual(
    JSON.parse(read("result.json")).moments,
  );
  expect(await json("sweep", "study.yaml", "--out", "sweep")).toMatchObject({
    stored: readdirSync(join(cwd, "sweep/points")).length,
    ran: 0,
  });
  expect(read("sweep/sweep.csv")).toBe(fixture("sweep/sweep.csv").toString());
  expect((await run("sweep", "study.yaml", "--out", "sweep")).stderr).toMatch(
    /2 of the points were computed by release 0.1.0/,
  );
  expect(read("sweep/report.html")).toMatch(/computed by release 0.1.0/);
  await run("sweep", "study.yaml", "--out", "fresh", "--threads", "1");
  expect((await run("sweep", "study.yaml", "--out", "fresh")).stderr).toBe("");
  expect(JSON.parse(read(`fresh/points/${readdirSync(join(cwd, "fresh/points"))[0]}`)).packageVersion).toBe(
    PACKAGE_VERSION,
  );
});
