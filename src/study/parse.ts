import { folded, isRecord, readDocument, takesDigitsAsText, valueAt } from "../formats/text/document.js";
import { decodeText } from "../formats/text/text.js";
import { InputError, within } from "../support/errors.js";
import { quoted } from "../support/words.js";
import { notify, type WarningOptions } from "../warnings/warning.js";
import { numbersWithUnits, plainNumbers } from "./energies.js";
import { isPreset, PRESETS } from "./presets.js";
import { normalised } from "./schema/normalise.js";
import { choiceNamed } from "./schema/spellings.js";
import { type Study, studySchema } from "./schema/study.js";
import { validate } from "./schema/validate.js";

/** Any text is valid as `noise`, where it would name a file, so the schema cannot tell these. */
function withNoiseNamed(document: unknown): unknown {
  if (!isRecord(document)) return document;
  const preset = (name: string) => (/^(?:none|no|off)$/i.test(name) ? "none" : choiceNamed(name, Object.keys(PRESETS)));
  const { noise, ...rest } = document;
  if (typeof noise === "string")
    return preset(noise) === "none" ? rest : { ...document, noise: preset(noise) ?? noise };
  if (!isRecord(noise) || typeof noise.from !== "string") return document;
  return { ...document, noise: { ...noise, from: preset(noise.from)?.replace("none", "ideal") ?? noise.from } };
}

/** The document in the schema's spelling. Energies keep their units, since the Hamiltonian may yet be changed. */
const respelt = (document: unknown): unknown => withNoiseNamed(normalised(studySchema, document, plainNumbers));

/** A copy of the document, in the schema's spelling, with the dotted key set, or removed if the value is null. */
export function withKey(document: unknown, key: string, value: unknown): unknown {
  const parts = key.replace(/\[(\d+)\]/g, ".$1").split(".");
  if (parts.some((part) => !/^[$\w-]+$/.test(part) || part in Object.prototype))
    throw new InputError(`${quoted(key)} is not a study key`);
  const set = (node: unknown, depth: number): unknown => {
    if (depth === parts.length) return value;
    const written = parts[depth];
    const keys = isRecord(node) && !Object.hasOwn(node, written) ? Object.keys(node) : [];
    const part = keys.find((each) => folded(each) === folded(written)) ?? written;
    if (Array.isArray(node)) {
      if (!(Number(part) < node.length))
        throw new InputError(`${key}: expected an index below ${node.length}, got ${part}`);
      return node.with(Number(part), set(node[Number(part)], depth + 1));
    }
    // `noise: NAME` is short for `noise: {from: NAME}`.
    const { [part]: old, ...others } = isRecord(node)
      ? node
      : depth === 1 && folded(parts[0]) === "noise" && typeof node === "string"
        ? { from: node }
        : {};
    const inner = set(old, depth + 1);
    return inner === null ? others : { ...(isRecord(node) ? node : others), [part]: inner };
  };
  return respelt(set(document, 0));
}

/** Applies assignments such as `target.error=0.02`, whose values are YAML. */
export function withOverrides(document: unknown, assignments: readonly string[]): unknown {
  return assignments.reduce(
    (current, assignment) =>
      within(`--set ${assignment.slice(0, 60)}`, () => {
        const [, key, text] = /^([^=]+)=(.+)$/s.exec(assignment) ?? [];
        if (!key) throw new InputError("expected key.path=value");
        // Operator text often starts with a bracket, which YAML would take for a list.
        const isText = /\.terms$/i.test(key) || (takesDigitsAsText(key.trim()) && /^[\d.]+$/.test(text));
        return withKey(
          current,
          key.trim(),
          isText && !/^["']|^null$/.test(text) ? text : readDocument(decodeText(text)),
        );
      }),
    respelt(document),
  );
}

export function checkStudy(document: unknown): Study {
  const typed = respelt(document ?? {});
  const study = validate(studySchema, normalised(studySchema, typed, numbersWithUnits(typed)));
  if (!study.hamiltonian && !study.prior)
    throw new InputError("a study needs a `hamiltonian`, or a `prior` to plan from");
  return study;
}

/** A study from YAML or JSON. Each override is `key.path=value`, as for `--set`. */
export const parseStudy = (
  input: Uint8Array | string,
  overrides: readonly string[] = [],
  { onWarning }: WarningOptions = {},
): Study => checkStudy(withOverrides(readDocument(decodeText(input), notify(onWarning)), overrides));

/** With those of the entries within it. `seen` ends the circles that YAML's aliases can make. */
function filesOfExcitation(entry: unknown, seen = new Set<unknown>()): unknown[] {
  if (!isRecord(entry) || seen.has(entry)) return [];
  seen.add(entry);
  const matrices = [entry.matrix].flat().flatMap((matrix) => (isRecord(matrix) ? [matrix.up, matrix.down] : [matrix]));
  const inner = [entry.sum, entry.each, entry.left, entry.right].flat();
  return [
    entry.file,
    entry.twoBody,
    entry.orbits,
    ...matrices,
    ...inner.flatMap((each) => filesOfExcitation(each, seen)),
  ];
}

/** The paths that a study names, as it writes them. The document need not be a valid study. */
export function filesNamedBy(written: unknown): string[] {
  const document = respelt(written);
  const at = (...keys: string[]) => valueAt(document, ...keys);
  const noise = [at("noise"), at("noise", "from")].filter((name) => typeof name !== "string" || !isPreset(name));
  const paths = [
    at("hamiltonian", "file"),
    at("hamiltonian", "source"),
    at("hamiltonian", "orbits"),
    ...["potential", "triplet", "singlet"].map((key) => at("hamiltonian", key, "table")),
    at("state", "circuit"),
    ...filesOfExcitation(at("excitation")),
    ...noise,
  ];
  return [...new Set(paths.filter((path) => typeof path === "string"))];
}
