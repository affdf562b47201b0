// Results that list their shots: those of Qiskit's SamplerV2, and those of Braket.
import { Unzlib } from "fflate/browser";
import { InputError } from "../../support/errors.js";
import { checkLimit, LIMITS } from "../../support/limits.js";
import { quoted } from "../../support/words.js";
import { feed, joined } from "../containers/packed.js";
import { isRecord } from "../text/document.js";

/** Qiskit's RuntimeEncoder puts each object in an envelope that names its type. */
export const unwrapped = (node: unknown): unknown => (isRecord(node) && "__type__" in node ? node.__value__ : node);

export function tallied(outcomes: Iterable<unknown>): Record<string, number> {
  const counts = new Map<string, number>();
  for (const outcome of outcomes) {
    if (typeof outcome !== "string")
      throw new InputError(
        `expected each shot's outcome as text, such as "0x1", got ${quoted(JSON.stringify(outcome))}`,
      );
    counts.set(outcome, (counts.get(outcome) ?? 0) + 1);
  }
  return Object.fromEntries(counts);
}

/** So little at a time that the limit is met before the memory is spent. */
const CHUNK = 4096;

function inflated(base64: string): Uint8Array {
  const parts: Uint8Array[] = [];
  let size = 0;
  const stream = new Unzlib((part) => {
    size += part.length;
    checkLimit("bytes of unpacked shots", size, LIMITS.fileBytes);
    parts.push(part);
  });
  try {
    const packed = Uint8Array.from(atob(base64), (character) => character.charCodeAt(0));
    feed(stream, packed, CHUNK);
  } catch (error) {
    throw error instanceof InputError ? error : new InputError("the packed shots of a SamplerV2 result are damaged");
  }
  return joined(parts);
}

/** A BitArray is a zipped .npy file of bytes, a row for each shot, the highest byte first. */
function* shotsOfBitArray(base64: string): Generator<string> {
  const bytes = inflated(base64);
  const start = 10 + bytes[8] + 256 * bytes[9];
  const header = String.fromCharCode(...bytes.subarray(1, start));
  const [, shots = 0, width = 0] = (/'shape': \((?:1, )*(\d+), (\d+)\)/.exec(header) ?? []).map(Number);
  if (
    !(header.startsWith("NUMPY\x01") && header.includes("u1'") && width > 0 && start + shots * width === bytes.length)
  )
    throw new InputError("expected the shots of one circuit in a SamplerV2 result, as an array of bytes");
  const [down, across] = header.includes("'fortran_order': True") ? [1, shots] : [width, 1];
  for (let shot = 0; shot < shots; shot++) {
    let outcome = "0x";
    for (let k = 0; k < width; k++) outcome += bytes[start + shot * down + k * across].toString(16).padStart(2, "0");
    yield outcome;
  }
}

/** The `data` of one SamplerV2 result, as IBM's REST API gives it or as RuntimeEncoder saves it. */
export function fromSampler(given: unknown): { counts: unknown; width?: unknown } {
  const data = unwrapped(given);
  const registers = Object.entries(isRecord(data) ? (isRecord(data.fields) ? data.fields : data) : {}).flatMap(
    ([name, value]) => {
      const bits = unwrapped(value);
      return isRecord(bits) && ("samples" in bits || "array" in bits) ? [{ name, bits }] : [];
    },
  );
  if (registers.length === 0) return { counts: undefined };
  const ours = registers.length === 1 ? registers[0] : registers.find(({ name }) => name === "c");
  if (!ours)
    throw new InputError(`expected the register c among ${quoted(registers.map(({ name }) => name).join(", "))}`);
  const { samples, array, num_bits: width } = ours.bits;
  const packed = unwrapped(array);
  if (Array.isArray(samples)) return { counts: tallied(samples), width };
  if (typeof packed === "string") return { counts: tallied(shotsOfBitArray(packed)), width };
  throw new InputError(`expected a list of samples in the register ${quoted(ours.name)}`);
}

export const isBraketResult = (node: unknown): node is Record<string, unknown> =>
  isRecord(node) && ("measuredQubits" in node || "measured_qubits" in node);

/** A task's results.json, or the fields of the SDK's result. Bits stand in the order of the measured qubits. */
export function fromBraket(result: Record<string, unknown>): { counts: unknown; qubits: unknown } {
  const { measurements, measurementProbabilities: shares, taskMetadata } = result;
  const qubits = result.measuredQubits ?? result.measured_qubits ?? [];
  if (Array.isArray(measurements))
    return { qubits, counts: tallied(measurements.map((shot) => (Array.isArray(shot) ? shot.join("") : shot))) };
  const shots = isRecord(taskMetadata) ? taskMetadata.shots : undefined;
  if (!isRecord(shares) || typeof shots !== "number")
    return { qubits, counts: result.measurement_counts ?? result.measurementCounts ?? result.counts };
  // Some devices give only each outcome's share of the shots. One that is no whole number is refused later.
  const whole = (count: number) => (Math.abs(count - Math.round(count)) < 0.01 ? Math.round(count) : count);
  const counts = Object.entries(shares).map(([key, share]) => [key, whole(Number(share) * shots)]);
  return { qubits, counts: Object.fromEntries(counts) };
}
