// Which counts belong to which circuit. A name always outranks a position.
import { InputError } from "../../support/errors.js";
import { quoted } from "../../support/words.js";
import type { Warn } from "../../warnings/warning.js";
import { isRecord } from "../text/document.js";
import { fromBraket, fromSampler, isBraketResult, tallied, unwrapped } from "./sdk-results.js";

/** One circuit's counts, and what the file says of them. */
export interface Entry {
  readonly names: readonly string[];
  readonly counts: unknown;
  /** How many bits an outcome has, which a hexadecimal one does not show. */
  readonly width?: unknown;
  /** The qubit of each bit, from the left, where the file says so. */
  readonly qubits?: unknown;
  readonly shots?: unknown;
  /** Those of the export whose circuit was run, as far as the file or its parts state them. */
  readonly fingerprints?: readonly string[];
  /** It stood under a key, so its position means nothing. */
  readonly keyed?: boolean;
}

/** Where an experiment's result may carry its circuit's name. */
const NAME_PATHS = [
  ["header", "name"],
  ["header", "metadata", "name"],
  ["name"],
  ["metadata", "name"],
  ["metadata", "circuit_metadata", "name"],
];
/** And its export's fingerprint, which stands beside the name. */
const FINGERPRINT_PATHS = NAME_PATHS.map((path) => [...path.slice(0, -1), "fingerprint"]);
/** What Qiskit calls a circuit that was given no name. */
const AUTOMATIC = /^circuit-?\d+(?:[-_]\d+)*$/;
const MOST_WRAPPERS = 8;

/** A header may have been saved as a list of pairs, or as JSON within the JSON. */
function field(node: unknown, key: string): unknown {
  if (Array.isArray(node)) return node.find((pair) => Array.isArray(pair) && pair[0] === key)?.[1];
  if (typeof node !== "string") return isRecord(node) ? node[key] : undefined;
  try {
    return node.startsWith("{") ? JSON.parse(node)[key] : undefined;
  } catch {
    throw new InputError(`expected a header, got ${quoted(node)}`);
  }
}

const textsAt = (node: unknown, paths: readonly string[][]): string[] =>
  paths
    .map((path) => path.reduce(field, node))
    .flatMap((name) => (name === undefined || name === null || name === "" ? [] : [String(name)]));

const namesIn = (node: unknown): string[] => textsAt(node, NAME_PATHS);

/** Braket's results repeat the program that was sent, and with it any comments. */
function fingerprintsIn(node: unknown): string[] {
  const [source = ""] = textsAt(node, [["additionalMetadata", "action", "source"]]);
  const inComment = /fingerprint of the export: (\w+)/.exec(source)?.slice(1) ?? [];
  // Other programs may keep a fingerprint of their own in the same place.
  return [...textsAt(node, FINGERPRINT_PATHS), ...inComment].filter((text) => /^[\da-f]{16}$/.test(text));
}

/** The entries with the fingerprints that `node`, which holds them, states. */
function stamped(entries: Entry[], node: unknown): Entry[] {
  const stated = fingerprintsIn(unwrapped(node));
  return entries.map((entry) => ({ ...entry, fingerprints: [...stated, ...(entry.fingerprints ?? [])] }));
}

const isWrapper = (node: unknown): node is Record<string, unknown> =>
  isRecord(node) && ["results", "pub_results", "data", "counts"].some((key) => key in node);

/** The entries of a collection: a Result, a list or an object by name, of counts or of further results. */
function entriesOf(given: unknown, depth = 0): Entry[] {
  const node = unwrapped(given);
  if (depth > MOST_WRAPPERS) throw new InputError("the counts are nested too deeply");
  if (Array.isArray(node)) return node.flatMap((item) => stamped(entriesOfItem(item, depth + 1), item));
  if (!isRecord(node))
    throw new InputError(
      'expected counts such as {"m1-re": {"0": 510, "1": 490}, …}, or a list of them in the manifest\'s order',
    );
  const results = node.results ?? node.pub_results;
  if (Array.isArray(results)) return entriesOf(results, depth + 1);
  if (!("counts" in node))
    return Object.entries(node).flatMap(([name, item]) =>
      stamped(entriesOfItem(item, depth + 1), item).map((entry) => ({
        ...entry,
        names: [name, ...entry.names],
        keyed: true,
      })),
    );
  const entries = entriesOf(node.counts, depth + 1);
  // Names may stand in a list of their own, beside the list of counts.
  const beside = [node.names, node.circuits, node.headers].find(Array.isArray);
  if (!beside || !Array.isArray(node.counts)) return entries;
  if (beside.length !== entries.length)
    throw new InputError(`there are ${beside.length} names, and counts for ${entries.length} circuits`);
  return entries.map((entry, k) => ({
    ...stamped([entry], beside[k])[0],
    names: [...(typeof beside[k] === "string" ? [beside[k]] : namesIn(beside[k])), ...entry.names],
  }));
}

function entriesOfItem(given: unknown, depth: number): Entry[] {
  const item = unwrapped(given);
  if (Array.isArray(item) && item.length === 2 && typeof item[0] === "string")
    return [{ names: [item[0]], counts: item[1] }];
  if (isBraketResult(item)) return [{ names: namesIn(item), ...fromBraket(item) }];
  if (!isWrapper(item)) return [{ names: [], counts: item }];
  if (Array.isArray(item.results ?? item.pub_results)) return entriesOf(item, depth);
  const names = namesIn(item);
  if (item.success === false)
    throw new InputError(`the result${names[0] ? ` of ${quoted(names[0])}` : ""} says that its run failed`);
  const memory = field(item.data, "memory");
  const counts = item.counts ?? field(item.data, "counts") ?? (Array.isArray(memory) ? tallied(memory) : undefined);
  if (counts === undefined) return [{ names, shots: item.shots, ...fromSampler(item.data) }];
  return [{ names, counts, shots: item.shots, width: field(item.header, "memory_slots") ?? item.memory_slots }];
}

/** The entry of each of the manifest's circuits, in its order. */
export function countsByName(
  document: unknown,
  { names, fingerprint }: { names: readonly string[]; fingerprint?: string },
  warn: Warn,
): Entry[] {
  const entries = stamped(entriesOf(document), document);
  const foreign = entries.flatMap(({ fingerprints = [] }) => fingerprints).find((each) => each !== fingerprint);
  if (foreign)
    throw new InputError(
      `these counts are of another export's circuits: their fingerprint is ${foreign}, and the manifest${fingerprint ? `'s is ${fingerprint}` : " has none"}; give the manifest that they were measured with, or run this one's circuits`,
    );
  if (fingerprint && field(document, "format") === "fourier-moments/counts" && !field(document, "fingerprint"))
    warn({ code: "counts-without-fingerprint" });
  const isAutomatic = (name: string) => AUTOMATIC.test(name);
  if (entries.every((entry) => !entry.keyed && entry.names.every(isAutomatic))) {
    if (entries.length !== names.length)
      throw new InputError(`the manifest has ${names.length} circuits, and the list has counts for ${entries.length}`);
    const automatic = entries.find((entry) => entry.names.length > 0)?.names[0];
    if (automatic) warn({ code: "counts-in-order", automatic });
    return entries;
  }
  const known = new Set(names);
  // A circuit may go by the name of its file.
  const stem = (name: string) => (known.has(name) ? name : name.replace(/^.*[/\\]/s, "").replace(/\.\w+$/, ""));
  const found = new Map<string, Entry>();
  entries.forEach((entry, k) => {
    const [name, other] = new Set(entry.names.map(stem).filter((each) => known.has(each)));
    const stray = entry.names.find((each) => entry.keyed || !isAutomatic(each));
    if (!name)
      throw new InputError(
        stray === undefined
          ? `result ${k + 1} has no circuit's name, and others have; name all of them or none`
          : `the manifest has no circuit ${quoted(stray)}; use its names, such as ${names[0]}, or give a list of bare counts in its order`,
      );
    if (other) throw new InputError(`result ${k + 1} is named both ${name} and ${other}`);
    if (found.has(name)) throw new InputError(`circuit ${name} has counts twice; add them up, or remove one`);
    found.set(name, entry);
  });
  return names.map((name) => {
    const entry = found.get(name);
    if (!entry) throw new InputError(`circuit ${name}: its counts are missing`);
    return entry;
  });
}
