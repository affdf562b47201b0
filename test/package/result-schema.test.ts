import { readFileSync } from "node:fs";
import { join } from "node:path";
import Ajv from "ajv";
import { expect, test } from "vitest";
import { exportStudy, inspectStudy, loadStudy, planStudy, runStudy } from "../../src/index.js";
import { ROOT } from "../twins/cli.js";
import { runs } from "../twins/random.js";

const read = (path) => JSON.parse(readFileSync(join(ROOT, path), "utf8"));
const ajv = new Ajv({ strictTypes: false, strictTuples: false, inlineRefs: false, code: { optimize: false } });
const validate = ajv.compile(read(read("package.json").exports["./result.schema.json"]));
const faults = (record) =>
  validate(JSON.parse(JSON.stringify(record)))
    ? []
    : validate.errors.map(({ instancePath, message }) => `${instancePath} ${message}`);

const QUICK = ["triton", "phase-shifts"];
const load = (name) => loadStudy(join(ROOT, `examples/${name}.yaml`));

test.each(runs(QUICK, [...QUICK, "noisy-triton", "hubbard", "mott-gap", "sd-shell", "resonance"]))(
  "the inspection, plan and result of %s fit the schema",
  (name) => {
    const { study, files } = load(name);
    for (const make of [inspectStudy, planStudy, runStudy]) expect(faults(make(study, { files }))).toEqual([]);
  },
);

test.each(QUICK)("the manifest of %s fits the schema, and not without its circuits", (name) => {
  const { study, files } = load(name);
  const { manifest } = exportStudy(study, { files });
  expect(faults(manifest)).toEqual([]);
  expect(faults({ ...manifest, circuits: undefined })).toContain(" must have required property 'circuits'");
});

test.each(["result", "manifest"])("a %s of version 1 fits the schema", (kind) => {
  expect(faults(read(`test/fixtures/version-1/${kind}.json`))).toEqual([]);
});

test.each([
  ["/moments/re/1 must be number", (result) => result.moments.re.fill("0.5", 1)],
  ["/spectrum must have required property 'band'", (result) => delete result.spectrum.band],
  ["/study/title must be string", (result) => Object.assign(result.study, { title: 1 })],
  ["/format must be equal to one of the allowed values", (result) => Object.assign(result, { format: "other" })],
])("a damaged result is rejected: %s", (fault, damage) => {
  const result = read("test/fixtures/version-1/result.json");
  damage(result);
  expect(faults(result)).toContain(fault);
});

test("keys that a later release adds pass", () => {
  const result = read("test/fixtures/version-1/result.json");
  expect(faults({ ...result, added: 1, spectrum: { ...result.spectrum, added: 1 } })).toEqual([]);
});
