// From the files that a user drops to a study for them. Each is told by its contents.

import { stringify } from "yaml";
import { isCalibrationCsv } from "../../formats/devices/ibm-csv.js";
import { isBackendFile } from "../../formats/devices/ibm-properties.js";
import { isIonqFile } from "../../formats/devices/ionq.js";
import { isTensorSnt } from "../../formats/interactions/imsrg.js";
import { readSnt } from "../../formats/interactions/snt.js";
import { isRecord, readDocument } from "../../formats/text/document.js";
import { decodeText } from "../../formats/text/text.js";
import { kindOfStored } from "../../results/stored.js";
import { exampleExcitation } from "../../study/catalog/excitations.js";
import { detectFileKind, isBinary, opened } from "../../study/catalog/file-kinds.js";
import { buildHamiltonian } from "../../study/catalog/hamiltonians.js";
import { inputsOf } from "../../study/inputs.js";
import { filesNamedBy } from "../../study/parse.js";
import { channelsSchema } from "../../study/schema/noise.js";
import { InputError, within } from "../../support/errors.js";
import { baseName, type Project, stemOf } from "./project.js";
import { documentIn, withChanges } from "./text.js";

interface Dropped {
  readonly name: string;
  readonly contents: Uint8Array;
}

type Role = "stored" | "study" | "noise" | "circuit" | "probe" | "orbits" | "hamiltonian";

function roleOf({ name, contents }: Dropped): Role {
  if (isBinary(contents)) return "hamiltonian";
  const text = decodeText(contents);
  if (/^\s*<(?:!doctype|\?xml|html|svg)\b/i.test(text))
    throw new InputError("this is a page or a figure; for a stored run, open the result.json beside it");
  if (isCalibrationCsv(text)) return "noise";
  if (/^\s*OPENQASM\b/m.test(text.slice(0, 4096))) return "circuit";
  const kind = detectFileKind(text, { file: name });
  if (kind === "imsrg" || (kind === "snt" && isTensorSnt(text))) return "probe";
  if (kind === "orbits") return "orbits";
  if (["fcidump", "snt", "int", "symmer"].includes(kind)) return "hamiltonian";
  // A study that is not valid YAML belongs in the editor, where its fault is shown.
  if (/^(?:hamiltonian|prior):/m.test(text)) return "study";
  const document = /^\s*\{|^\w+:/m.test(text.slice(0, 4096)) ? documentIn(text) : undefined;
  if (kindOfStored(document)) return "stored";
  if (!isRecord(document)) return "hamiltonian";
  // IBM's configuration of a device has a key `hamiltonian` too.
  if (isBackendFile(document) || isIonqFile(document)) return "noise";
  if ("hamiltonian" in document || "prior" in document) return "study";
  return Object.keys(document).some((key) => key in channelsSchema.shape) ? "noise" : "hamiltonian";
}

/** The file says nothing of the probe, or of a nucleus's nucleons, so the study marks what was chosen for the user. */
function studyOfHamiltonian({ name, contents }: Dropped, orbits?: Dropped): string {
  const { kind } = within(name, () => opened(contents, { file: name }));
  if (kind === "int" && !orbits) throw new InputError(`${name}: open it together with its orbits, a .sps or .sp file`);
  const hasNeutrons =
    kind === "int" || (kind === "snt" && within(name, () => readSnt(contents)).orbits.some(({ proton }) => !proton));
  const nucleons = ["snt", "int"].includes(kind)
    ? { protons: hasNeutrons ? 0 : 2, neutrons: hasNeutrons ? 2 : 0 }
    : undefined;
  const model = buildHamiltonian(
    { file: name, orbits: orbits?.name, ...nucleons },
    inputsOf({ [name]: contents, ...(orbits && { [orbits.name]: orbits.contents }) }, () => {}),
  );
  const excitation =
    kind === "fcidump"
      ? "{ operator: remove, mode: 0 }"
      : kind !== "matrix" && exampleExcitation(model).replace(/^\{(.*)\}$/, "{ $1 }");
  const quoted = (text: string) => stringify(text, { lineWidth: 0, blockQuote: false }).trim();
  return [
    "version: 1",
    `title: ${quoted(name)}`,
    "hamiltonian:",
    `  file: ${quoted(name)}`,
    orbits && `  orbits: ${quoted(orbits.name)}`,
    nucleons && `  protons: ${nucleons.protons} # choose the valence nucleons\n  neutrons: ${nucleons.neutrons}`,
    kind === "fcidump" && "  # frozen: 1 # these two choose an active space\n  # active: 4",
    kind === "matrix" && "  # source: vector.csv # the state whose spectrum is wanted",
    excitation && `excitation: ${excitation} # choose the probe`,
    "target:\n  error: 0.02\n",
  ]
    .filter(Boolean)
    .join("\n");
}

function studyOfStored({ contents }: Dropped): { text: string; kind?: string } {
  const document = readDocument(decodeText(contents));
  const kind = kindOfStored(document);
  if (!isRecord(document) || !isRecord(document.study)) throw new InputError(`this ${kind} holds no study`);
  return { text: stringify(document.study), kind };
}

export interface Opened {
  readonly project: Project;
  /** What was made of each file. */
  readonly notes: readonly string[];
  /** A result, to be shown in place of a run. */
  readonly stored?: Uint8Array;
}

/**
 * A study, stored file or Hamiltonian starts a new study. A calibration, noise file, circuit or IMSRG operator joins
 * that, or the current one. A file that the study names already is only supplied.
 */
export function studyFor({ current, dropped }: { current: Project; dropped: readonly Dropped[] }): Opened {
  const roles = new Map(dropped.map((file) => [file, within(file.name, () => roleOf(file))]));
  const withRole = (...wanted: Role[]) => dropped.filter((file) => wanted.some((role) => role === roles.get(file)));
  const only = (what: string, files: readonly Dropped[]): Dropped | undefined => {
    if (files.length > 1)
      throw new InputError(`${files.map(({ name }) => name).join(", ")}: open one ${what} at a time`);
    return files[0];
  };
  let { name, text } = current;
  let stored: Uint8Array | undefined;
  const notes: string[] = [];
  const lead = only("study or result", withRole("study", "stored"));
  if (lead) {
    const found = roles.get(lead) === "stored" ? within(lead.name, () => studyOfStored(lead)) : undefined;
    [name, text] = [found ? "study" : stemOf(lead.name), found?.text ?? decodeText(lead.contents)];
    if (found?.kind === "result") stored = lead.contents;
    notes.push(found ? `${lead.name} is a stored ${found.kind}, and this is its study.` : `${lead.name} is the study.`);
  }
  const named = filesNamedBy(documentIn(text)).map(baseName);
  const unnamed = (role: Role) => withRole(role).filter((file) => !named.includes(file.name));
  for (const file of dropped) if (named.includes(file.name)) notes.push(`${file.name} is a file that the study names.`);
  if (lead)
    for (const file of dropped.filter((each) => each !== lead && !named.includes(each.name)))
      notes.push(`${file.name} is not used, since the study does not name it.`);
  else {
    const hamiltonian = only("Hamiltonian", unnamed("hamiltonian"));
    const joining = hamiltonian ? withRole : unnamed;
    const orbits = only("file of orbits", joining("orbits"));
    if (orbits && !hamiltonian)
      throw new InputError(`${orbits.name}: open these orbits together with their .int interaction`);
    if (hamiltonian) {
      [name, text] = [stemOf(hamiltonian.name), studyOfHamiltonian(hamiltonian, orbits)];
      notes.push(`${hamiltonian.name} is the Hamiltonian of a new study; its comments mark what is yours to choose.`);
    }
    const probes = joining("probe");
    const twoBody = probes.length === 2 ? probes.find((file) => file.name.endsWith("_2b.op")) : undefined;
    const probe = only(
      "operator",
      probes.filter((file) => file !== twoBody),
    );
    if (probe) {
      text = withChanges(text, { excitation: { file: probe.name, ...(twoBody && { twoBody: twoBody.name }) } });
      notes.push(`${probe.name}${twoBody ? `, with ${twoBody.name},` : ""} is now the study's excitation.`);
    }
    const noise = only("noise file or calibration", joining("noise"));
    const circuit = only("circuit", joining("circuit"));
    if (noise) {
      text = withChanges(text, { noise: { from: noise.name } });
      notes.push(`${noise.name} is now the study's noise.`);
    }
    if (circuit) {
      text = withChanges(text, { state: { circuit: circuit.name } });
      notes.push(`${circuit.name} now prepares the study's state.`);
    }
  }
  // An example's files must not stand in for those of the same name that another study asks for.
  const kept = lead ? {} : current.files;
  const files = { ...kept, ...Object.fromEntries(dropped.map((file) => [file.name, file.contents])) };
  return { project: { name, text, files }, notes, stored };
}
