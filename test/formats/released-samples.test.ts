// Each folder of test/fixtures/samples holds a release's sample files, and in inline.json the texts in its tests that
// its readers accepted, each under the first release that has it. They are never regenerated.
import { readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { describe, expect, test } from "vitest";
import { readCalibrationCsv } from "../../src/formats/devices/ibm-csv.js";
import { readIonq } from "../../src/formats/devices/ionq.js";
import { readFcidump } from "../../src/formats/interactions/fcidump.js";
import { readOrbits } from "../../src/formats/interactions/orbits.js";
import { readSnt } from "../../src/formats/interactions/snt.js";
import { readMatrix } from "../../src/formats/matrices/matrix.js";
import { readMomentsTable } from "../../src/formats/measurements/moments-table.js";
import { readOperator } from "../../src/formats/operators/index.js";
import { readQasm } from "../../src/formats/programs/qasm-reader.js";
import { readDocument } from "../../src/formats/text/document.js";
import { readManifest, readResult } from "../../src/kinds/read.js";
import { isCollisionSpec } from "../../src/study/catalog/collisions.js";
import { hardwareOf } from "../../src/study/hardware.js";
import { inputsOf } from "../../src/study/inputs.js";
import { filesNamedBy, parseStudy } from "../../src/study/parse.js";
import { resolveStudy } from "../../src/study/resolve.js";
import { READERS } from "../twins/readers.js";
import { interactionOf, PN_SP, SPS } from "../twins/saved-samples.js";

const FIXTURES = join(import.meta.dirname, "../fixtures");
const quiet = () => {};
const twin = (name: string) => READERS.find(([each]) => each === name)[2];

const BY_NAME = {
  operator: (text) => readOperator(text),
  matrix: (text) => readMatrix(text),
  fcidump: (text) => readFcidump(text),
  snt: (text) => readSnt(text),
  int: (text) => interactionOf(text, SPS),
  "pn-int": (text) => interactionOf(text, PN_SP),
  orbits: (text) => readOrbits(text, quiet),
  imsrg: twin("IMSRG"),
  "imsrg-snt": twin("IMSRG tensor"),
  symmer: twin("Symmer"),
  qasm: (text) => readQasm(text),
  "ibm-csv": (text) => readCalibrationCsv(text),
  "ibm-properties": twin("backend properties"),
  ionq: (text) => readIonq(readDocument(text), quiet),
  moments: (text) => readMomentsTable(text, quiet),
  counts: twin("counts"),
  study: (text) => parseStudy(text),
};

const plain = (value: unknown) =>
  JSON.parse(
    JSON.stringify(value, (_, each) =>
      typeof each === "bigint" ? String(each) : each instanceof Float64Array ? [...each] : each,
    ),
  );

function readFile(path: string): unknown {
  const contents = readFileSync(path);
  if (path.endsWith(".qasm")) return readQasm(contents);
  if (!path.endsWith(".yaml"))
    return hardwareOf({ version: 1, noise: "a.file" }, inputsOf({ "a.file": contents }, quiet));
  const study = parseStudy(contents);
  if (study.hamiltonian && isCollisionSpec(study.hamiltonian)) return study;
  const files = filesNamedBy(study).map((name) => [name, readFileSync(join(dirname(path), name))]);
  return resolveStudy(study, inputsOf(Object.fromEntries(files), quiet));
}

describe.each(readdirSync(join(FIXTURES, "samples")))("release %s", (release) => {
  const folder = join(FIXTURES, "samples", release);
  const files = readdirSync(folder, { recursive: true }).filter((name) => /[/\\].*\./.test(name));

  test.each(files)("%s is read", (name) => {
    expect(() => readFile(join(folder, name))).not.toThrow();
  });

  test("the texts in its tests are read, and its operators and matrices as it read them", () => {
    const samples = JSON.parse(readFileSync(join(folder, "inline.json"), "utf8"));
    expect(samples.length).toBeGreaterThan(100);
    for (const { from, reader, text, read } of samples) {
      const label = `${reader} from ${from}: ${JSON.stringify(text)}`;
      let today: unknown;
      expect
        .soft(() => {
          today = BY_NAME[reader](text);
        }, label)
        .not.toThrow();
      if (read && today) expect.soft(plain(today), label).toMatchObject(read);
    }
  });
});

test("the files that both releases keep as format version 1 are read", () => {
  const at = (name: string) => join(FIXTURES, "version-1", name);
  const result = readResult(readFileSync(at("result.json")));
  expect(readManifest(readFileSync(at("manifest.json"))).circuits.length).toBeGreaterThan(0);
  expect(readMomentsTable(readFileSync(at("moments.csv"), "utf8"), quiet).moments.re).toHaveLength(
    result.plan.moments + 1,
  );
  expect(() => readFile(at("study.yaml"))).not.toThrow();
});
