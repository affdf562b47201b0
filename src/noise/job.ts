import type { Operation } from "./operations.js";

/** A family of noisy circuits that share their prefix. The ancilla is the last qubit. */
export interface NoisyJob {
  readonly qubits: number;
  /** The system's amplitudes at the start, if it is not |0…0⟩. */
  readonly start?: Float64Array;
  readonly opening: readonly Operation[];
  readonly cycle: readonly Operation[];
  /** The cycles of each circuit, never falling. */
  readonly cycles: readonly number[];
  /** Follows the cycles, as many times as they ran. Only the ancilla's I and Z are then returned. */
  readonly unwinding?: readonly Operation[];
  readonly closing: readonly Operation[];
  /**
   * Which runs are kept: all, those in which the system is back in `start`, or those in which each
   * system qubit reads 0, which it does with the given probabilities from 0 and from 1.
   */
  readonly keep: "all" | "start" | readonly (readonly [number, number])[];
}

/** The ancilla's ⟨I⟩, ⟨X⟩, ⟨Z⟩ and ⟨Y⟩ over the runs that are kept, not normalised. */
export type AncillaState = readonly number[];
