// An input file that was given in place of a study.
import { isCalibrationCsv } from "../formats/devices/ibm-csv.js";
import { isBackendFile } from "../formats/devices/ibm-properties.js";
import { isIonqFile } from "../formats/devices/ionq.js";
import { isFcidump } from "../formats/interactions/fcidump.js";
import { isImsrgOperator, isTensorSnt } from "../formats/interactions/imsrg.js";
import { isSnt } from "../formats/interactions/snt.js";
import { isSymmer } from "../formats/operators/symmer.js";
import { folded, isRecord, readDocument } from "../formats/text/document.js";
import { decodeText } from "../formats/text/text.js";
import { InputError } from "../support/errors.js";
import { studySchema } from "./schema/study.js";

function attempt<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

const STUDY_KEYS = Object.keys(studySchema.shape).map(folded);

/** What the file is and the study that would use it, unless it was meant as a study. */
export function studyNeededBy(name: string, contents: Uint8Array): string | undefined {
  const text = attempt(() => decodeText(contents)) ?? "";
  const file = /^[\w.-]+$/.test(name) ? name : JSON.stringify(name);
  const needs = (kind: string, ...lines: string[]) =>
    `this is ${kind}, not a study. Save this beside it as study.yaml, adapt it, and give that file instead:\n  ${lines.join("\n  ")}`;
  const start = text.slice(0, 65_536);
  const document = /^\s*[[{]/.test(start) ? attempt(() => readDocument(text)) : undefined;
  if (isRecord(document) && String(document.format).startsWith("fourier-moments/"))
    return "this file was written by fourier-moments, and is not a study; `reconstruct` reads a result or a manifest";
  if (isCalibrationCsv(start) || isBackendFile(document) || isIonqFile(document))
    return needs("a calibration", "hamiltonian: {model: triton}", `noise: ${file}`);
  if (isSymmer(start) && isRecord(document) && "data" in document)
    return needs("a molecule of Symmer's", `hamiltonian: {file: ${file}}`, 'excitation: {terms: "Z0"}');
  const keys = isRecord(document)
    ? Object.keys(document)
    : (start.match(/(?<=^|[{,])[ \t"]{0,9}\w+(?="? ?[:=])/gm) ?? []);
  if (/\.ya?ml$/i.test(name) || keys.some((key) => STUDY_KEYS.includes(folded(key.replace('"', ""))))) return undefined;
  if (/^OPENQASM/m.test(start) || /\.qasm$/i.test(name))
    return needs("an OpenQASM circuit", 'hamiltonian: {terms: "Z0"}', `state: {circuit: ${file}}`);
  if (isFcidump(text)) return needs("an FCIDUMP", `hamiltonian: {file: ${file}}`, 'excitation: {terms: "1 [0^ 0]"}');
  const nucleus = (files: string) => `hamiltonian: {file: ${files}, protons: 2, neutrons: 2}  # the valence nucleons`;
  if (isImsrgOperator(start) || (isSnt(text) && isTensorSnt(text)))
    return needs("a shell-model operator", nucleus("interaction.snt"), `excitation: {file: ${file}}`);
  if (/\.sps?$/i.test(name))
    return needs("a list of orbits", nucleus(`interaction.int, orbits: ${file}`), "excitation: {operator: e2}");
  const isInt = /\.int(?:\.gz)?$/i.test(name);
  if (isInt || isSnt(text) || /\.snt$/i.test(name))
    return needs(
      "a shell-model interaction",
      nucleus(isInt ? `${file}, orbits: sd.sps` : file),
      "excitation: {operator: e2}",
    );
  if (contents.length === 0 || (isRecord(document) && Object.keys(document).length < 2)) return undefined;
  return needs("perhaps an operator or a matrix", `hamiltonian: {file: ${file}}`, 'excitation: {terms: "Z0"}');
}
