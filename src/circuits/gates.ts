import type { Part } from "../support/moments.js";

/** Gates of OpenQASM's qelib1, with cx the only one on two qubits. rz(θ) is exp(−iθZ/2), and likewise rx and ry. */
export type Gate =
  | { readonly name: "h" | "x" | "y" | "z" | "s" | "sdg" | "t" | "tdg"; readonly qubit: number }
  | { readonly name: "rx" | "ry" | "rz"; readonly qubit: number; readonly angle: number }
  | { readonly name: "cx"; readonly control: number; readonly target: number };

/** Gates in the order of time, on qubits that start in |0⟩. */
export interface Circuit {
  readonly qubits: number;
  readonly gates: readonly Gate[];
}

/**
 * The Hadamard tests of all moments. The one for mₙ is `opening`, n − 1 times `period`, then
 * `closing[part]`, after which P(0) − P(1) on the ancilla, the last qubit, is that part of mₙ.
 * Sharing the prefix keeps emulation and gate counts linear in N.
 */
export interface HadamardTests {
  /** The ancilla included. */
  readonly qubits: number;
  /** Prepares the source state before `opening`, and leaves the ancilla alone. Empty if it is taken as given. */
  readonly preparation: readonly Gate[];
  readonly opening: readonly Gate[];
  readonly period: readonly Gate[];
  readonly closing: Readonly<Record<Part, readonly Gate[]>>;
}
