import type { Operator } from "../operators/algebra.js";
import type { Charge, Constraint } from "../operators/charge.js";
import type { FermionOperator } from "../operators/fermion.js";
import type { BasisVariations, FewBodySummary } from "./few-body/summary.js";

/** A source state that comes with its model, in place of a state and an excitation. */
export interface ModelSource {
  /** 2^qubits amplitudes as (re, im) pairs. Their squared norm is the strength. */
  readonly amplitudes: Float64Array;
  /** The energy of the state that was excited, to report. It does not move the energy origin. */
  readonly groundEnergy?: number;
}

/** A Hamiltonian with what else its physics fixes. */
export interface Model {
  readonly hamiltonian: Operator;
  /** The sector of the ground state. Without any, it is the lowest of all sectors. */
  readonly constraints?: readonly Constraint[];
  /** Numbers to report of the ground state where no constraint fixes them. */
  readonly labels?: readonly Omit<Constraint, "value">[];
  /**
   * The spatial symmetry that a file states, which chooses no sector. The irreps of the modes and the `wanted` one count
   * from 0, so that products are XORs; the file's ORBSYM counts from `first`.
   */
  readonly irrep?: { readonly modes: readonly number[]; readonly wanted: number; readonly first: number };
  /** Counts the protons, which tell a nucleus from its mirror. */
  readonly protons?: Charge;
  readonly source?: ModelSource;
  /** For a light nucleus, whose qubits hold only the final states. */
  readonly fewBody?: FewBodySummary;
  readonly basisVariations?: BasisVariations;
  /** Basis states that only fill a matrix up to a power of two. No source may have weight there. */
  readonly padding?: readonly number[];
  /** For axis labels: "MeV", "Ha". */
  readonly energyUnit?: string;
  /** J₊ and the sector's 2M, from which the ground state's J follows. */
  readonly angularMomentum?: { readonly raising: FermionOperator; readonly twiceM: number };
  /** Hermitian operators whose means in the ground state are reported. */
  readonly observables?: readonly { readonly name: string; readonly operator: FermionOperator }[];
}
