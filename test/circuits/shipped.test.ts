import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { exportStudy } from "../../src/api/entry.js";
import { runCircuit } from "../../src/emulator/runtime/gate-level.js";
import { CIRCUIT_FORMATS } from "../../src/formats/programs/programs.js";
import { readQasm } from "../../src/formats/programs/qasm-reader.js";
import { loadStudy } from "../../src/node/files.js";
import { overlap } from "../twins/dense.js";

const H = Math.SQRT1_2;

test.each([
  ["neel-4", { 5: 1 }],
  ["singlets-4", { 5: 0.5, 6: -0.5, 9: -0.5, 10: 0.5 }],
  ["ghz-4", { 0: H, 15: H }],
  ["w-4", { 1: 0.5, 2: 0.5, 4: 0.5, 8: 0.5 }],
])("circuits/%s.qasm prepares its state", (name, amplitudes) => {
  const expected = new Float64Array(32).map((_, k) => amplitudes[k / 2] ?? 0);
  expect(Math.hypot(...overlap(expected, runCircuit(readQasm(readFileSync(`circuits/${name}.qasm`)))))).toBeCloseTo(
    1,
    12,
  );
});

test.each(Object.entries(CIRCUIT_FORMATS))("the %s sample is what export writes today", async (format, extension) => {
  const text = await exportStudy(loadStudy("circuits/samples/study.yaml").study, { format }).program("m1-re");
  // quantum-circuit gives the parts of a drawing random names.
  await expect(text.replace(/ data-id="\w*"/g, "")).toMatchFileSnapshot(
    `../../circuits/samples/${format}-sample.${extension}`,
  );
});
