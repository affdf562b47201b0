// Warnings as codes with data, in new records and in those of releases, and the evidence behind an error.

import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import {
  exportStudy,
  fromMomentsTable,
  inspectStudy,
  planStudy,
  readManifest,
  readOperator,
  readResult,
  reconstruct,
  runStudy,
  type Study,
  type Warning,
} from "../../src/core.js";
import { runPoint } from "../../src/sweep/point.js";
import { CATALOG, formatWarning } from "../../src/warnings/warning.js";

const released = (name: string) => readFileSync(`test/fixtures/version-1/${name}`, "utf8");

const chain: Study = {
  hamiltonian: { model: "ising", sites: 2, field: 0.5 },
  excitation: { terms: "1 [Z0]" },
  target: { window: [0, 4], resolution: 3, points: 9, error: 0.05 },
};
const short: Study = { ...chain, plan: { timeStep: 2, moments: 1 } };

test("the manual lists every code of the catalog, and no other", () => {
  const table = readFileSync("docs/results.md", "utf8").split("| topic | codes |")[1].split("\n\n")[0];
  const listed = Array.from(table.matchAll(/`([^`]+)`/g), ([, code]) => code);
  expect(listed.sort()).toEqual(Object.keys(CATALOG).sort());
});

test("every record has a code for each sentence, and the listener hears both with plain data", () => {
  const study: Study = { ...short, excitation: { file: "z.txt" } };
  const files = { "z.txt": "A title here\n1 [Z0]" };
  const heard: [string, Warning][] = [];
  const result = runStudy(study, { files, onWarning: (sentence, warning) => heard.push([sentence, warning]) });
  expect(result.warningCodes).toEqual(["title-skipped", "target-missed"]);
  expect(heard.map(([sentence]) => sentence)).toEqual(result.warnings);
  expect(heard[0]).toEqual([
    'z.txt: took "A title here" for a title, and passed over it',
    { code: "title-skipped", text: "A title here", places: ["z.txt"] },
  ]);
  expect(heard[1][1]).toMatchObject({ total: result.budget.total, error: 0.05 });
  for (const [sentence, warning] of heard) expect(formatWarning(JSON.parse(JSON.stringify(warning)))).toBe(sentence);
  const point = runPoint({ command: "run", study, files }, new Map());
  for (const record of [planStudy(study, { files }), exportStudy(study, { files }).manifest, point])
    expect([record.warningCodes, record.warnings.length]).toEqual([result.warningCodes, 2]);
  expect(inspectStudy(study, { files }).warningCodes).toEqual(["title-skipped"]);
});

test("a reader tells the code too", () => {
  const codes: string[] = [];
  readOperator("XZ 1\nZZ 2", { onWarning: (_, { code }) => codes.push(code) });
  expect(codes).toEqual(["qubit-order-assumed"]);
});

test("reconstruction goes by the codes, whatever the sentences say", () => {
  const result = runStudy(short);
  const reworded = { ...result, warnings: ["das Ziel ist verfehlt", "the target is missed.txt: passed over a line"] };
  const again = reconstruct({ ...reworded, warningCodes: ["target-missed", "statement-skipped"] });
  expect(again.warnings).toEqual([reworded.warnings[1], ...result.warnings]);
  expect(again.warningCodes).toEqual(["statement-skipped", "target-missed"]);
});

test("the files of a release get their codes, and their old verdict gives way", () => {
  const text = released("result.json");
  expect(readResult(text).warningCodes).toEqual(["target-missed"]);
  expect(readManifest(released("manifest.json")).warningCodes).toEqual(["target-missed"]);
  const device =
    "the band covers the method's errors and the shots, not the noise of the device that measured these moments";
  const stored = JSON.parse(text);
  stored.warnings.push("something else", device, "target.lines: no line is resolved in the window");
  const again = reconstruct(stored, { error: 0.99 });
  expect(again.warnings.slice(0, 2)).toEqual(["something else", device]);
  expect(again.warningCodes.slice(0, 2)).toEqual(["uncoded", "device-noise"]);
  expect(again.warnings.filter((sentence) => stored.warnings.includes(sentence))).toHaveLength(2);
  expect(again.warningCodes).toHaveLength(again.warnings.length);
});

test.each<[string, Partial<Study>, string]>([
  ["exact evolution", { evolution: { method: "exact" } }, "proven"],
  ["a Trotter bound", { reference: false }, "proven"],
  ["a measured Trotter error", { reference: true }, "measured"],
  ["noise", { noise: { twoQubit: { depolarizing: 1e-3 } } }, "estimated"],
  ["a prior that is untrue", { evolution: { method: "exact" }, prior: { range: [0, 0.1] } }, "estimated"],
])("the error of the strength outside the window, with %s", (_, keys, errorIs) => {
  const { spectrum, integrals } = runStudy({
    ...chain,
    target: { ...chain.target, integrals: [{ weight: "E" }] },
    ...keys,
  });
  expect([spectrum.outside?.errorIs, integrals?.[0].errorIs]).toEqual([errorIs, "estimated"]);
});

test("no error is proven for moments from a device, in any channel", () => {
  const excitation = { each: [{ terms: "1 [Z0]" }, { terms: "1 [X0]" }] };
  const result = runStudy({ ...chain, excitation, evolution: { method: "exact" } });
  const evidence = ({ spectrum, channels = [] }) =>
    [spectrum, ...channels.map((each) => each.spectrum)].map(({ outside }) => outside.errorIs);
  expect(evidence(result)).toEqual(["proven", "proven", "proven"]);
  const fromDevice = reconstruct({ ...result, warnings: ["noisy"], warningCodes: ["device-noise"] });
  expect(evidence(fromDevice)).toEqual(["estimated", "estimated", "estimated"]);
  const table = fromMomentsTable(readManifest(released("manifest.json")), released("moments.csv"));
  expect(reconstruct(table).spectrum.outside?.errorIs).toBe("estimated");
});
