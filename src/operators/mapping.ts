import { Complex } from "complex.js";
import { InputError } from "../support/errors.js";
import type { Operator } from "./algebra.js";
import { bit, indicesOf, popcount } from "./bits.js";
import { jordanWigner } from "./jordan-wigner.js";
import type { PauliString, PauliSum } from "./pauli.js";

export const MAPPINGS = ["jordan-wigner", "bravyi-kitaev", "parity"] as const;
export type Mapping = (typeof MAPPINGS)[number];

/**
 * A relabelling of basis states that is linear over GF(2). It takes Pauli strings to Pauli strings one
 * to one, so a product formula has the same moments under every mapping.
 */
export interface Relabelling {
  /** The image of a basis state, or of an X mask. */
  state(bits: bigint): bigint;
  /** The image of a Z mask: the inverse transpose of `state`. */
  parity(bits: bigint): bigint;
}

/** Under every mapping, qubit j holds the parity of modes start(j)…j. */
const FIRST_MODE: Record<Mapping, (qubit: number) => number> = {
  "jordan-wigner": (qubit) => qubit,
  "bravyi-kitaev": (qubit) => qubit & (qubit + 1),
  parity: () => 0,
};

/** From occupations to the mapping's qubits, and back. */
export function encodingOf(mapping: Mapping, qubits: number): { encode: Relabelling; decode: Relabelling } {
  if (!MAPPINGS.includes(mapping))
    throw new InputError(`expected a mapping of ${MAPPINGS.join(", ")}, got "${mapping}"`);
  const first = FIRST_MODE[mapping];
  const all = Array.from({ length: qubits }, (_, j) => j);
  // The qubits form a forest: each holds its own mode and everything that its children hold.
  const children = all.map((j) => {
    const found: number[] = [];
    for (let child = j - 1; child >= first(j); child = first(child) - 1) found.push(child);
    return found;
  });
  const parent = new Array<number>(qubits).fill(-1);
  for (const j of all) for (const child of children[j]) parent[child] = j;
  const ancestry = new Array<bigint>(qubits);
  for (let j = qubits - 1; j >= 0; j--) ancestry[j] = bit(j) | (parent[j] < 0 ? 0n : ancestry[parent[j]]);
  const linear = (image: (j: number) => bigint) => {
    const images = all.map(image);
    return (bits: bigint) => indicesOf(bits).reduce((sum, j) => sum ^ images[j], 0n);
  };
  return {
    encode: {
      state: linear((j) => ancestry[j]),
      parity: linear((j) => children[j].reduce((mask, child) => mask | bit(child), bit(j))),
    },
    decode: {
      state: linear((j) => bit(j) | (parent[j] < 0 ? 0n : bit(parent[j]))),
      parity: linear((j) => bit(j + 1) - bit(first(j))),
    },
  };
}

/** The relabelled string, and the sign that it picks up. */
export function relabelString(string: PauliString, by: Relabelling): PauliString & { sign: number } {
  const x = by.state(string.x);
  const z = by.parity(string.z);
  return { x, z, sign: (popcount(string.x & string.z) - popcount(x & z)) & 2 ? -1 : 1 };
}

export function relabel(sum: PauliSum, by: Relabelling): PauliSum {
  const terms = sum.terms.map((term) => {
    const { x, z, sign } = relabelString(term, by);
    return { x, z, coefficient: new Complex(sign * term.coefficient.re, sign * term.coefficient.im) };
  });
  return { ...sum, terms };
}

/** Maps a fermion operator to qubits, in time linear in its terms. A Pauli sum is returned as it is. */
export function toQubits(operator: Operator, mapping: Mapping = "jordan-wigner"): PauliSum {
  if (operator.kind === "pauli") return operator;
  const sum = jordanWigner(operator);
  return mapping === "jordan-wigner" ? sum : relabel(sum, encodingOf(mapping, sum.qubits).encode);
}

/** All 2^qubits amplitudes under another labelling of the basis states. */
export function relabelAmplitudes(dense: Float64Array, by?: Relabelling): Float64Array {
  if (!by) return dense;
  const images = [0];
  while (2 * images.length < dense.length) {
    const flip = Number(by.state(BigInt(images.length)));
    for (const image of images.slice()) images.push(image ^ flip);
  }
  const result = new Float64Array(dense.length);
  images.forEach((image, index) => {
    result[2 * image] = dense[2 * index];
    result[2 * image + 1] = dense[2 * index + 1];
  });
  return result;
}
