import { InputError } from "./errors.js";

/** Ceilings on input, each far above real use, so that a mistake is refused at once and never hangs. */
export const LIMITS = {
  fileBytes: 256 * 2 ** 20,
  terms: 5_000_000,
  qubits: 16_384,
  modesInTerm: 16,
  moments: 1_000_000,
  points: 200_000,
  yamlAliases: 100,
  qasmGates: 2_000_000,
  circuitGates: 10_000_000,
  matrixSize: 2048,
  sweepPoints: 100_000,
} as const;

export function checkLimit(what: string, count: number, limit: number): void {
  if (!(count <= limit))
    throw new InputError(
      `${count.toLocaleString("en-US")} ${what} exceed the limit of ${limit.toLocaleString("en-US")}`,
    );
}
