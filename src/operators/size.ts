// A Pauli string holds masks as wide as the register, so memory and time grow as terms times qubits.

import { InputError } from "../support/errors.js";
import { checkLimit, LIMITS } from "../support/limits.js";
import { type Operator, widthOf } from "./algebra.js";
import { ladderLabel } from "./fermion.js";

/** On this many qubits or fewer, the limit on terms is the only one. */
const NARROW = 1024;

function checkSize(what: string, terms: number, qubits: number, limit: number, remedy: string): void {
  if (qubits <= NARROW || terms * qubits <= limit) return;
  const [count, width, most] = [terms, qubits, limit].map((value) => value.toLocaleString("en-US"));
  throw new InputError(
    `${count} terms ${what} on ${width} qubits exceed the limit of ${most} terms times qubits; ${remedy}`,
  );
}

/** Before it is mapped to qubits, which is the work that this saves. */
export function checkHamiltonianSize(operator: Operator): void {
  const qubits = widthOf(operator);
  if (qubits <= NARROW) return;
  const terms =
    operator.kind === "pauli"
      ? operator.terms.length
      : new Set(operator.terms.map(({ ladders }) => ladderLabel(ladders))).size;
  checkSize("of the Hamiltonian", terms, qubits, LIMITS.hamiltonianSize, "use a smaller system");
}

/** `terms` are those of all the `operators` together. */
export function checkExcitationSize(operators: number, terms: number, qubits: number): void {
  const remedy = "list fewer momenta or entries, and divide the others among several studies";
  checkLimit("operators", operators, LIMITS.excitations, remedy);
  checkLimit("terms over all momenta and entries", terms, LIMITS.terms, remedy);
  checkSize("over all momenta and entries", terms, qubits, LIMITS.excitationSize, remedy);
}
