import type { Reading } from "../noise/estimate.js";
import { InputError, within } from "../support/errors.js";
import { isRecord } from "./document.js";
import { quoted } from "./text.js";

/** What is needed of a manifest to read its counts. */
interface Expected {
  readonly names: readonly string[];
  readonly qubits: number;
  /** All qubits are measured, and a run is kept only if the system reads all zeros. */
  readonly verified: boolean;
}

/** The counts of each circuit by name, from a list in the manifest's order, an object by name, or a Qiskit Result. */
function byName(document: unknown, names: readonly string[]): Map<string, unknown> {
  if (isRecord(document) && Array.isArray(document.results))
    return byName(
      document.results.map((result) => (isRecord(result) && isRecord(result.data) ? result.data.counts : undefined)),
      names,
    );
  if (isRecord(document) && "counts" in document) return byName(document.counts, names);
  if (isRecord(document))
    return new Map(Object.entries(document).map(([key, counts]) => [key.replace(/\.\w+$/, ""), counts]));
  if (!Array.isArray(document))
    throw new InputError(
      'expected counts such as {"m1-re": {"0": 510, "1": 490}, …}, or a list of them in the manifest\'s order',
    );
  if (document.length !== names.length)
    throw new InputError(`the manifest has ${names.length} circuits, and the list has counts for ${document.length}`);
  return new Map(names.map((name, k) => [name, document[k]]));
}

/** Qiskit-style counts. The ancilla is the highest bit that is measured, so the leftmost of a bit string. */
export function readCounts(document: unknown, expected: Expected): { reading: Reading; shots: number }[] {
  const all = byName(document, expected.names);
  const known = new Set(expected.names);
  const stray = [...all.keys()].find((name) => !known.has(name));
  if (stray !== undefined) throw new InputError(`the manifest has no circuit ${quoted(stray)}`);
  return expected.names.map((name) =>
    within(`circuit ${name}`, () => {
      const counts = all.get(name);
      if (!isRecord(counts)) throw new InputError("its counts are missing");
      const kept = [0, 0];
      let shots = 0;
      for (const [key, count] of Object.entries(counts)) {
        if (typeof count !== "number" || !Number.isSafeInteger(count) || count < 0)
          throw new InputError(
            `expected a whole number of shots for ${quoted(key)}, got ${JSON.stringify(count)}; quasi-probabilities carry no shot count`,
          );
        const bits = bitsOf(key, expected);
        shots += count;
        if (!(expected.verified && bits.includes("1", 1))) kept[Number(bits[0])] += count;
      }
      if (shots === 0) throw new InputError("it has no shots");
      return { reading: [kept[0] / shots, kept[1] / shots], shots };
    }),
  );
}

function bitsOf(key: string, { qubits, verified }: Expected): string {
  const width = verified ? qubits : 1;
  const hex = /^0x[\da-f]+$/i.test(key);
  const bits = hex ? BigInt(key).toString(2).padStart(width, "0") : key.replaceAll(" ", "");
  // Hexadecimal keys drop leading zeros, so they do not show how many qubits were measured.
  if (!/^[01]+$/.test(bits) || !(bits.length === width || (bits.length === qubits && !hex)))
    throw new InputError(`expected an outcome of ${verified ? qubits : `1 or ${qubits}`} bits, got ${quoted(key)}`);
  return bits;
}
