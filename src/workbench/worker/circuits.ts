// The archive of a study's circuits: what `export --out` writes.

import { strToU8, zipSync } from "fflate/browser";
import { exportStudy } from "../../core.js";
import { CIRCUIT_FORMATS, type CircuitFormat } from "../../formats/programs/programs.js";
import { RUNNERS } from "../../formats/programs/runners/index.js";
import type { Progress } from "../../support/errors.js";
import { sum } from "../../support/numbers.js";
import type { Project } from "../study/project.js";
import { onProject, TooLargeForTab, watchMemory } from "./tab.js";

/** A drawing needs a library that is larger than the whole page. */
export type Language = Exclude<CircuitFormat, "svg">;

export const LANGUAGES: Readonly<Record<Language, string>> = {
  qasm2: "OpenQASM 2",
  qasm3: "OpenQASM 3",
  qiskit: "Qiskit",
  cirq: "Cirq",
  braket: "Braket",
  qsharp: "Q#",
  quil: "Quil",
};

/** In all circuits of one archive: about 100 MB of text. */
const MOST_GATES = 5e6;

export async function circuits(project: Project & { readonly format: Language }, progress: Progress) {
  const { format } = project;
  const { result, lackedMemory } = watchMemory((onWarning) =>
    onProject(project, progress, (study, options) => exportStudy(study, { ...options, format, onWarning })),
  );
  const { manifest, program } = result;
  const { twoQubit = [], oneQubit = [] } = manifest.resources?.perCircuit ?? {};
  const sizeOf = (counts: readonly number[], moment: number) => counts[moment - 1] ?? counts.at(-1) ?? 0;
  const folds = manifest.estimator.families.at(-1)?.fold ?? 1;
  const gates = sum(
    manifest.circuits.map(({ moment, fold }) => (fold / folds) * (sizeOf(twoQubit, moment) + sizeOf(oneQubit, moment))),
  );
  // The scripts read OpenQASM, so that stands beside any other language.
  const isTwice = CIRCUIT_FORMATS[format] !== "qasm";
  if (gates * (isTwice ? 2 : 1) > MOST_GATES)
    throw new TooLargeForTab(`the circuits have about ${gates.toPrecision(2)} gates in all`);
  if (lackedMemory) throw new TooLargeForTab("the source state does not fit in its memory");
  const entries: Record<string, Uint8Array> = { "manifest.json": strToU8(`${JSON.stringify(manifest)}\n`) };
  for (const [file, script] of Object.entries(RUNNERS)) entries[file] = strToU8(script);
  for (const [k, { name, file }] of manifest.circuits.entries()) {
    entries[file] = strToU8(await program(name));
    if (isTwice) entries[`${name}.qasm`] = strToU8(await program(name, "qasm2"));
    progress("circuits", (k + 1) / manifest.circuits.length);
  }
  return { archive: zipSync(entries), warnings: manifest.warnings };
}
