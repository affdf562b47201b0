// Infinite temperature for Hadamard tests, which read energies from a fixed origin and so need a pure state.

import { groupTerms } from "../../circuits/formula.js";
import { cx, type Gate } from "../../circuits/gates.js";
import { numberBasisStates } from "../../noise/basis-states.js";
import { maskOf, popcount } from "../../operators/bits.js";
import { limitsSpace } from "../../operators/charge.js";
import { toComplex } from "../../operators/scalar.js";
import { type InitialState, isInfinitelyHot } from "../../study/catalog/states.js";
import { InputError } from "../../support/errors.js";
import { brokenCharges } from "../../symmetry/charges.js";
import type { QubitProblem } from "./qubit-problem.js";

/** The pairs of a sector are written out as amplitudes. */
const MOST_CONSTRAINED_QUBITS = 10;

/**
 * Each qubit is paired with a partner, which leaves it in a random basis state. The partners evolve by −Hᵀ, so an
 * excitation's lines lie at the differences of H's energies. Any other problem is returned as it is.
 */
export function purify(problem: QubitProblem): QubitProblem {
  if (!isInfinitelyHot(problem.state)) return problem;
  const { qubits, constraints, encoding } = problem;
  checkEnsemble(problem);
  const refuse = (need: string) => new InputError(`Hadamard tests at state.temperature: infinite need ${need}`);
  if (encoding) throw refuse("mapping: jordan-wigner");
  if (constraints.length > 0 && qubits > MOST_CONSTRAINED_QUBITS)
    throw refuse(`at most ${MOST_CONSTRAINED_QUBITS} qubits where particle numbers are fixed, and there are ${qubits}`);
  const { terms } = problem.hamiltonian;
  const partners = terms.map(({ x, z, weight }) => ({
    x: x << BigInt(qubits),
    z: z << BigInt(qubits),
    weight: popcount(x & z) % 2 ? weight : -weight,
  }));
  const hamiltonian = { qubits: 2 * qubits, constant: 0, terms: [...terms, ...partners] };
  const written = hamiltonian.terms.map(({ x, z, weight }) => ({ x, z, coefficient: toComplex(weight) }));
  return {
    ...problem,
    qubits: 2 * qubits,
    structure: { kind: "terms", operator: { kind: "pauli", qubits: 2 * qubits, terms: written } },
    hamiltonian,
    groups: groupTerms(hamiltonian.terms, "grouped"),
    state: pairUp(problem),
    constraints: [],
    protons: undefined,
    smaller: undefined,
  };
}

/** Refuses a problem whose basis states are not all states of the system. */
export function checkEnsemble({ padding, groups, constraints, angularMomentum }: QubitProblem): void {
  const [broken] = brokenCharges(groups, constraints);
  const reason =
    padding?.length || constraints.some(limitsSpace)
      ? "some of them lie outside this system's matrix, truncation or encoding"
      : angularMomentum
        ? "a nucleus is held in one M sector"
        : broken && "the Hamiltonian does not conserve the particle numbers that are fixed";
  if (reason) throw new InputError(`state.temperature: infinite averages over basis states, and ${reason}`);
}

function pairUp({ qubits, constraints }: QubitProblem): InitialState {
  if (constraints.length === 0) {
    const gates = Array.from({ length: qubits }, (_, qubit): Gate[] => [
      { name: "h", qubit },
      cx(qubit, qubits + qubit),
    ]);
    return { circuit: { qubits: 2 * qubits, gates: gates.flat() } };
  }
  const { count, at } = numberBasisStates({ qubits, constraints });
  const amplitudes = new Array<number>(4 ** qubits).fill(0);
  for (let k = 0; k < count; k++) amplitudes[Number(maskOf(at(k))) * (1 + 2 ** qubits)] = 1 / Math.sqrt(count);
  return { amplitudes };
}
