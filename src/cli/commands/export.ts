import { existsSync } from "node:fs";
import { join } from "node:path";
import { exportStudy } from "../../api/entry.js";
import { writeOperator } from "../../formats/operators/index.js";
import { CIRCUIT_FORMATS, type CircuitFormat } from "../../formats/programs/programs.js";
import { RUNNERS } from "../../formats/programs/runners/index.js";
import { MANIFEST, writeExport } from "../../node/export-folder.js";
import { checkOutput, readStored } from "../../node/output.js";
import type { Part } from "../../numerics/moments.js";
import { toQubits } from "../../operators/mapping.js";
import { circuitName } from "../../pipeline/circuits/export.js";
import { withEnvironment } from "../../pipeline/environment.js";
import { shown } from "../../report/summary/line.js";
import { buildProblem } from "../../study/problem.js";
import { InputError } from "../../support/errors.js";
import { print, printResult, printWarning, progressBar, shellWord, toJson } from "../terminal.js";
import { type Flags, withStudy } from "./common.js";
import { checkManifestSize, checkPlannedSize } from "./export-size.js";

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
    const problem = withEnvironment(options, (env) => buildProblem(study, env));
    if (!problem) throw new InputError("there is no `hamiltonian` to export");
    return writeOperator(toQubits(problem.system.operator(), problem.mapping), format);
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
  if (out) checkOutput(out, [MANIFEST, ...Object.keys(RUNNERS)]);
  const { manifest, program } = withStudy(path, flags, (study, options) => {
    checkPlannedSize(study, options, format, moment);
    return exportStudy(study, { ...options, format, preparation, instances });
  });
  // quantum-circuit's parser library sets off a warning of Node's that is no concern of the user's.
  process.removeAllListeners("warning");
  if (!out) {
    const text = await program(circuitName(moment ?? 1, part, 1, flags.source));
    return print(json ? toJson({ format, moment, part, text }) : text);
  }
  checkManifestSize(manifest);
  const files = new Map<string, () => string | Promise<string>>();
  // The longest first, so that one past its format's limit is met at once.
  for (const { name, file } of manifest.circuits.toSorted((a, b) => b.moment * b.fold - a.moment * a.fold)) {
    // The scripts read OpenQASM, so that stands beside any other format.
    files.set(file, () => program(name));
    if (!files.has(`${name}.qasm`)) files.set(`${name}.qasm`, () => program(name, "qasm2"));
  }
  for (const [name, text] of Object.entries({ ...RUNNERS, [MANIFEST]: toJson(manifest) })) files.set(name, () => text);
  const progress = progressBar();
  const removed = await writeExport(out, files, (fraction) => progress("circuits", fraction));
  const counts = join(out, "counts.json");
  if (existsSync(counts) && readStored(counts)?.fingerprint !== manifest.fingerprint)
    printWarning(`${counts} was there before this export, and is left as it is; move it before you run these circuits`);
  printResult(json, manifest, () => [
    `wrote ${manifest.circuits.length} circuits for ${manifest.plan.shots ? `${shown(manifest.plan.shots)} shots in all` : "exact shots"}, and ${join(out, "manifest.json")}`,
    ...(removed > 0 ? [`removed ${removed} circuit files of an earlier export`] : []),
    `run them with ${Object.keys(RUNNERS)
      .map((script) => `python ${shellWord(join(out, script))}`)
      .join(" or ")}`,
  ]);
}
