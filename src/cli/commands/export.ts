import { join } from "node:path";
import { writeOperator } from "../../formats/operators/index.js";
import { CIRCUIT_FORMATS, type CircuitFormat } from "../../formats/programs/programs.js";
import { RUNNERS } from "../../formats/programs/runners/index.js";
import { checkOutput, writeOutput } from "../../node/output.js";
import { toQubits } from "../../operators/mapping.js";
import { exportStudy } from "../../pipeline/entry.js";
import { circuitName } from "../../pipeline/export.js";
import { inputsOf } from "../../study/inputs.js";
import { problemOf } from "../../study/problem.js";
import { InputError } from "../../support/errors.js";
import type { Part } from "../../support/moments.js";
import { shown } from "../summary-line.js";
import { print, printResult, printWarning, progressBar, toJson } from "../terminal.js";
import { type Flags, withStudy } from "./common.js";

interface ExportFlags extends Flags {
  readonly moment?: number;
  readonly part?: Part;
  readonly source?: number;
  readonly format?: string;
  readonly preparation: boolean;
  readonly instances?: number;
  readonly hamiltonian?: boolean;
}

function printHamiltonian(path: string, flags: ExportFlags): void {
  const { format = "openfermion" } = flags;
  if (format !== "openfermion" && format !== "qiskit")
    throw new InputError(`--format: expected openfermion or qiskit for a Hamiltonian, got ${format}`);
  const text = withStudy(path, flags, (study, options) => {
    const problem = problemOf(study, inputsOf(options.files ?? {}, printWarning));
    if (!problem) throw new InputError("there is no `hamiltonian` to export");
    return writeOperator(toQubits(problem.hamiltonian, problem.mapping), format);
  });
  print(flags.json ? toJson({ format, text }) : text);
}

const isCircuitFormat = (name: string): name is CircuitFormat => Object.hasOwn(CIRCUIT_FORMATS, name);

export async function exportCommand(path: string, flags: ExportFlags): Promise<void> {
  if (flags.hamiltonian) return printHamiltonian(path, flags);
  const { format = "qasm2", moment, part = "re", out, preparation, instances, json } = flags;
  if (!isCircuitFormat(format))
    throw new InputError(`--format: expected one of ${Object.keys(CIRCUIT_FORMATS).join(", ")}, got ${format}`);
  if (!out && !moment)
    throw new InputError("give --moment n to print one circuit, --out DIR to write them all, or --hamiltonian");
  const { manifest, program } = withStudy(path, flags, (study, options) =>
    exportStudy(study, { ...options, format, preparation, instances }),
  );
  // quantum-circuit's parser library sets off a warning of Node's that is no concern of the user's.
  process.removeAllListeners("warning");
  if (!out) {
    const text = await program(circuitName(moment ?? 1, part, 1, flags.source));
    return print(json ? toJson({ format, moment, part, text }) : text);
  }
  // The scripts read OpenQASM, so that stands beside any other format.
  const files = manifest.circuits.flatMap(({ name, file }) => [
    { name, file, language: format },
    ...(CIRCUIT_FORMATS[format] === "qasm" ? [] : [{ name, file: `${name}.qasm`, language: "qasm2" as const }]),
  ]);
  checkOutput(out, ["manifest.json", ...Object.keys(RUNNERS), ...files.map(({ file }) => file)]);
  const progress = progressBar();
  // The manifest goes first and comes back last, so that one which is there describes the circuits beside it.
  await writeOutput(out, { "manifest.json": undefined });
  for (const [k, { name, file, language }] of files.entries()) {
    await writeOutput(out, { [file]: await program(name, language) });
    progress("circuits", (k + 1) / files.length);
  }
  await writeOutput(out, { ...RUNNERS, "manifest.json": toJson(manifest) });
  printResult(json, manifest, () => [
    `wrote ${manifest.circuits.length} circuits for ${manifest.plan.shots ? `${shown(manifest.plan.shots)} shots in all` : "exact shots"}, and ${join(out, "manifest.json")}`,
    `run them with ${Object.keys(RUNNERS)
      .map((script) => `python ${join(out, script)}`)
      .join(" or ")}`,
  ]);
}
