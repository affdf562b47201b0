import type { Counted } from "../../noise/pooling.js";
import { InputError, within } from "../../support/errors.js";
import { quoted } from "../../support/words.js";
import type { Warn } from "../../warnings/warning.js";
import { isRecord } from "../text/document.js";
import { countsByName, type Entry } from "./counts-by-name.js";

/** What is needed of a manifest to read its counts. */
interface Expected {
  readonly names: readonly string[];
  readonly fingerprint?: string;
  /** For all circuits, or for each. */
  readonly qubits: number | readonly number[];
  /** All qubits are measured, and a run is kept only if the system reads all zeros. */
  readonly verified: boolean;
  /** All qubits are measured, and the outcomes are wanted whole. */
  readonly whole?: boolean;
  /** For each circuit, the device's qubits. */
  readonly layouts?: readonly (readonly number[] | undefined)[];
}

/** Unless a result names its qubits, the ancilla is the highest bit that is measured, so the leftmost of a bit string. */
export function readCounts(document: unknown, expected: Expected, warn: Warn = () => {}): Counted[] {
  const entries = countsByName(document, expected, warn);
  const unequal: { name: string; shots: number; stated: number }[] = [];
  const widthAt = (k: number) => (typeof expected.qubits === "number" ? expected.qubits : expected.qubits[k]);
  const inIntegers = hasIntegerOutcomes(entries, widthAt, expected.verified || !!expected.whole);
  if (inIntegers) warn({ code: "integer-outcomes" });
  const counted = expected.names.map((name, k) =>
    within(`circuit ${name}`, (): Counted => {
      const { counts } = entries[k];
      const stated = unquoted(entries[k].shots);
      if (!isRecord(counts)) throw new InputError("its counts are missing");
      const qubits = widthAt(k);
      const bitsOf = (entries[k].qubits === undefined ? byPosition : byQubit)(
        entries[k],
        qubits,
        expected.verified || !!expected.whole,
        expected.layouts?.[k],
        expected.whole,
      );
      const kept = [0, 0];
      const outcomes: [string, number][] = [];
      let shots = 0;
      for (const [key, written] of Object.entries(counts)) {
        const count = unquoted(written);
        if (typeof count !== "number" || !Number.isSafeInteger(count) || count < 0)
          throw new InputError(
            `expected a whole number of shots for ${quoted(key)}, got ${JSON.stringify(count)}; quasi-probabilities carry no shot count`,
          );
        const bits = bitsOf(inIntegers ? BigInt(key).toString(2).padStart(qubits, "0") : key);
        shots += count;
        outcomes.push([bits, count]);
        if (!(expected.verified && bits.includes("1", 1))) kept[Number(bits[0])] += count;
      }
      if (shots === 0) throw new InputError("it has no shots");
      if (typeof stated === "number" && stated !== shots) unequal.push({ name, shots, stated });
      return { reading: [kept[0] / shots, kept[1] / shots], shots, ...(expected.whole && { outcomes }) };
    }),
  );
  if (unequal.length > 0) warn({ code: "shots-differ", ...unequal[0], others: unequal.length - 1 });
  return counted;
}

/** Some services write every number as a string. */
const unquoted = (value: unknown) =>
  typeof value === "string" && /^\d+(?:\.0*)?$/.test(value) ? Number(value) : value;

/**
 * Whether the keys are decimal, as in Qiskit's `int_outcomes`. One must be no bit string, and all must fit the qubits.
 * Where the ancilla alone might have been measured, one must also reach its bit.
 */
function hasIntegerOutcomes(entries: readonly Entry[], widthAt: (k: number) => number, verified: boolean): boolean {
  const keys = entries.flatMap(({ counts }, k) =>
    Object.keys(isRecord(counts) ? counts : {}).map((key) => ({ key, limit: 2 ** widthAt(k) })),
  );
  return (
    entries.every(({ qubits }) => qubits === undefined) &&
    keys.some(({ key }) => /[2-9]/.test(key)) &&
    keys.every(({ key, limit }) => /^(?:0|[1-9]\d*)$/.test(key) && Number(key) < limit) &&
    (verified || keys.some(({ key, limit }) => Number(key) >= limit / 2))
  );
}

/** Makes the function that turns an outcome into bits: the ancilla's first, and if `whole` all by falling qubit. */
type Decoder = (
  entry: Entry,
  qubits: number,
  verified: boolean,
  layout?: readonly number[],
  whole?: boolean,
) => (key: string) => string;

const byPosition: Decoder = ({ width }, qubits, verified) => {
  const allowed = verified ? [qubits] : [1, qubits];
  const stated = allowed.find((each) => each === width);
  if (width !== undefined && stated === undefined)
    throw new InputError(
      `expected outcomes of ${allowed.join(" or ")} bits, and the result has ${quoted(JSON.stringify(width))}; add no measurements to the circuits`,
    );
  const widths = stated ? [stated] : allowed;
  return (key) => {
    // Hexadecimal keys drop leading zeros, so they do not show how many qubits were measured.
    const hex = /^0x[\da-f]+$/i.test(key);
    const bits = hex ? BigInt(key).toString(2).padStart(widths[0], "0") : key.replaceAll(" ", "");
    if (hex && widths.length > 1 && bits.length > 1)
      throw new InputError(
        `the outcome ${quoted(key)} is of more than the ancilla, and does not show of how many bits; keep the result's header with its memory_slots, or give bit strings`,
      );
    if (!/^[01]+$/.test(bits) || !widths.includes(bits.length))
      throw new InputError(`expected an outcome of ${widths.join(" or ")} bits, got ${quoted(key)}`);
    return bits;
  };
};

/** A result may name the circuit's qubits, or the device's. */
const byQubit: Decoder = ({ qubits: given }, qubits, verified, layout, whole) => {
  const measured: unknown[] = Array.isArray(given) ? given : [];
  const fits = (names: readonly unknown[]) =>
    new Set(measured).size === measured.length &&
    measured.every((qubit) => names.includes(qubit)) &&
    (verified ? measured.length === qubits : measured.includes(names.at(-1)));
  const numberings = [[...Array(qubits).keys()], ...(layout ? [layout] : [])].filter(fits);
  const [ancilla, other] = new Set(numberings.map((names) => measured.indexOf(names.at(-1))));
  if (ancilla === undefined)
    throw new InputError(
      `expected ${verified ? "all" : "the last"} of the qubits 0 to ${qubits - 1} to be measured, got ${quoted(JSON.stringify(given))}`,
    );
  if (other !== undefined)
    throw new InputError(
      "the measured qubits may be the circuit's or the device's, which differ in the ancilla; give bit strings with the ancilla on the left",
    );
  const orders = numberings.map((names) => names.map((name) => measured.indexOf(name)).reverse());
  if (whole && new Set(orders.map(String)).size > 1)
    throw new InputError(
      "the measured qubits may be the circuit's or the device's, which differ in their order; give bit strings with the ancilla on the left",
    );
  return (key) => {
    if (!/^[01]+$/.test(key) || key.length !== measured.length)
      throw new InputError(`expected an outcome of ${measured.length} bits, got ${quoted(key)}`);
    if (whole) return orders[0].map((place) => key[place]).join("");
    return key[ancilla] + key.slice(0, ancilla) + key.slice(ancilla + 1);
  };
};
