import { InputError } from "./errors.js";

/** Ceilings on input, each far above real use, so that a mistake is refused at once and never hangs. */
export const LIMITS = {
  fileBytes: 256 * 2 ** 20,
  terms: 5_000_000,
  qubits: 16_384,
  /** Terms times qubits, since every term holds masks as wide as the register. */
  hamiltonianSize: 500_000_000,
  excitationSize: 5_000_000_000,
  /** Momenta, and entries of `each` and `sum`. */
  excitations: 25_000,
  greenModes: 512,
  /** Channels times sources, in an emulation. */
  channelWeights: 50_000_000,
  modesInTerm: 16,
  moments: 1_000_000,
  points: 200_000,
  yamlAliases: 100,
  qasmGates: 2_000_000,
  circuitGates: 10_000_000,
  matrixSize: 2048,
  sweepPoints: 100_000,
} as const;

export function checkLimit(what: string, count: number, limit: number, remedy?: string): void {
  if (!(count <= limit))
    throw new InputError(
      `${count.toLocaleString("en-US")} ${what} exceed the limit of ${limit.toLocaleString("en-US")}${remedy ? `; ${remedy}` : ""}`,
    );
}
