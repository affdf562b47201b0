import { InputError } from "../support/errors.js";
import type { Warn } from "../warnings/warning.js";
import { type PauliString, type PauliSum, pauliLabel } from "./pauli.js";

export interface RealTerm extends PauliString {
  readonly weight: number;
}

/** H = constant + Σ weight · string, with no identity among the strings. */
export interface Hamiltonian {
  readonly qubits: number;
  readonly constant: number;
  readonly terms: readonly RealTerm[];
}

/** Files print about twelve digits, so a Hermitian operator can come back with this much asymmetry. */
const PRINTING_ERROR = 1e-10;

/** Refuses a sum that is not Hermitian, and warns if it had to remove an asymmetry of rounding size. */
export function toHamiltonian({ qubits, terms }: PauliSum, warn: Warn = () => {}): Hamiltonian {
  const isIdentity = ({ x, z }: PauliString) => x === 0n && z === 0n;
  const size = (term: (typeof terms)[number]) => (isIdentity(term) && terms.length > 1 ? 0 : term.coefficient.abs());
  const largest = terms.reduce((most, term) => Math.max(most, size(term)), 0);
  let removed = 0;
  for (const term of terms) {
    const { im } = term.coefficient;
    if (Math.abs(im) > PRINTING_ERROR * largest)
      throw new InputError(
        `the Hamiltonian is not Hermitian: the Pauli string [${pauliLabel(term)}] has the imaginary ` +
          `coefficient ${im}. Check its coefficients, and that each term comes with its conjugate`,
      );
    removed += Math.abs(im);
  }
  if (removed > 0) warn({ code: "anti-hermitian-part-removed", removed });
  return {
    qubits,
    constant: terms.find(isIdentity)?.coefficient.re ?? 0,
    terms: terms
      .filter((term) => !isIdentity(term) && term.coefficient.re !== 0)
      .map(({ x, z, coefficient }) => ({ x, z, weight: coefficient.re })),
  };
}

/** Σ |weight|: a proven bound on the norm of the terms' sum. */
export const oneNorm = (terms: readonly RealTerm[]): number => terms.reduce((sum, t) => sum + Math.abs(t.weight), 0);
