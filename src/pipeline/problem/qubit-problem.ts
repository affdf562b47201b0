import { groupTerms, type TermGroup } from "../../circuits/formula.js";
import { type Operator, widthOf } from "../../operators/algebra.js";
import { popcount } from "../../operators/bits.js";
import { type Constraint, particleNumber } from "../../operators/charge.js";
import { type Hamiltonian, toHamiltonian } from "../../operators/hermitian.js";
import { encodingOf, type Relabelling, relabel, toQubits } from "../../operators/mapping.js";
import type { PauliSum } from "../../operators/pauli.js";
import { checkHamiltonianSize } from "../../operators/size.js";
import { checkState } from "../../study/catalog/states.js";
import type { ResolvedProblem } from "../../study/problem.js";
import { InputError, type Warn } from "../../support/errors.js";
import { largest } from "../../support/numbers.js";
import { type Combination, listSourceParts, type SourcePart } from "./correlators.js";

/**
 * A problem in the occupation basis, where particle numbers are sums of Z under every mapping. It is
 * emulated there; `encoding` leads to the qubits of the circuits.
 */
export interface QubitProblem extends Omit<ResolvedProblem, "hamiltonian" | "excitations" | "particles"> {
  readonly qubits: number;
  readonly hamiltonian: Hamiltonian;
  /** The Hamiltonian was given in ladder operators. */
  readonly fermions: boolean;
  /** Its terms by X mask. */
  readonly groups: readonly TermGroup[];
  readonly excitations: readonly SourcePart[];
  /** The curves that are wanted beside the total: channels, or the elements of a correlator. */
  readonly combinations?: readonly Combination[];
  readonly constraints: readonly Constraint[];
  /** Absent for Jordan-Wigner, where qubits are occupations. */
  readonly encoding?: { readonly encode: Relabelling; readonly decode: Relabelling };
}

function countQubits({ hamiltonian, state }: ResolvedProblem, warn: Warn): number {
  const width = Math.max(1, widthOf(hamiltonian));
  if (typeof state !== "object" || "level" in state || "temperature" in state) return width;
  if ("occupied" in state) {
    const outside = state.occupied.find((index) => !(Number.isInteger(index) && index >= 0 && index < width));
    if (outside !== undefined)
      throw new InputError(
        `state.occupied has ${outside}, but the Hamiltonian has ${width} qubits, numbered from 0; set hamiltonian.qubits for more`,
      );
    if (new Set(state.occupied).size < state.occupied.length) throw new InputError("state.occupied lists a mode twice");
    return width;
  }
  const qubits = "circuit" in state ? state.circuit.qubits : Math.log2(state.amplitudes.length);
  if ("amplitudes" in state && !(Number.isInteger(qubits) && qubits >= width))
    throw new InputError(
      `state.amplitudes has ${state.amplitudes.length} entries, expected ${2 ** width} for ${width} qubits`,
    );
  if (qubits > width) warn(`the state has ${qubits} qubits, and the Hamiltonian acts on the first ${width}`);
  if (qubits < width) warn(`the circuit has ${qubits} qubits, so the Hamiltonian's other ${width - qubits} start in 0`);
  return Math.max(width, qubits);
}

export function mapToQubits(problem: ResolvedProblem, warn: Warn): QubitProblem {
  const { excitations, particles, mapping, source, state } = problem;
  if (source && (state || excitations.length > 0))
    throw new InputError("this Hamiltonian brings its own source, so leave out `state` and `excitation`");
  checkState(state);
  checkHamiltonianSize(problem.hamiltonian);
  const qubits = countQubits(problem, warn);
  const widest = largest(excitations.map(({ operator }) => widthOf(operator)));
  if (widest > qubits)
    throw new InputError(
      `the excitation acts on qubit ${widest - 1}, but the Hamiltonian has ${qubits} qubits, numbered from 0`,
    );
  if (particles !== undefined && !startsFromEigenstate(problem))
    throw new InputError(
      "`particles` chooses the ground state's sector, and the state is not `ground`, a `level` or a `temperature`",
    );

  const stationary = problem.correlator
    ? "a correlator"
    : excitations.some(({ mirrored }) => mirrored) && "a spectral function";
  if (stationary && typeof state === "object" && !("level" in state || "temperature" in state))
    throw new InputError(`${stationary} needs a stationary state: \`ground\`, a \`level\` or a \`temperature\``);

  const encoding = mapping === "jordan-wigner" ? undefined : encodingOf(mapping, qubits);
  // A Pauli sum is taken to be on the mapping's qubits already.
  const inOccupations = (operator: Operator): PauliSum => ({
    ...(operator.kind === "pauli" && encoding ? relabel(operator, encoding.decode) : toQubits(operator)),
    qubits,
  });
  const hamiltonian = toHamiltonian(inOccupations(problem.hamiltonian), warn);
  const counted = particles === undefined ? [] : [particleNumber("particles", qubits, particles)];
  return {
    ...problem,
    qubits,
    hamiltonian,
    fermions: problem.hamiltonian.kind === "fermion",
    groups: groupTerms(hamiltonian.terms, "grouped"),
    ...listSourceParts(
      problem,
      inOccupations,
      hamiltonian.terms.every(({ x, z }) => popcount(x & z) % 2 === 0),
    ),
    constraints: [...(problem.constraints ?? []), ...counted],
    encoding,
  };
}

/** From the ground state or from levels above it, which have to be computed and have no circuit of their own. */
export const startsFromEigenstate = ({ source, state }: Pick<ResolvedProblem, "source" | "state">): boolean =>
  !source && (typeof state !== "object" || "level" in state || "temperature" in state);

/** The identity term, unless energies count from an initial energy, which only the sources know. */
export const fixedConstant = (problem: QubitProblem): number | undefined =>
  startsFromEigenstate(problem) && problem.excitations.length > 0 ? undefined : problem.hamiltonian.constant;
