// What the writers of all languages share.
import type { Instruction, Program } from "../../circuits/barriers.js";
import { qubitsOf } from "../../circuits/gates.js";
import { InputError } from "../../support/errors.js";

export interface ProgramOptions {
  /** Qubits to measure into bits 0, 1, …; by default the last qubit alone. */
  readonly measured?: readonly number[];
  /** Lines of our own, never the user's text. */
  readonly comments?: readonly string[];
  readonly shots?: number;
  /** For a language whose results repeat it. */
  readonly metadata?: Readonly<Record<string, string>>;
}

export type Writer = (program: Program, options: Required<ProgramOptions>) => string;

/** Always with a point: OpenQASM 3 and Q# take no integer for an angle, and OpenQASM 2 no bare exponent. */
export function real(value: number): string {
  if (!Number.isFinite(value)) throw new InputError(`expected a finite angle, got ${value}`);
  return String(value).replace(/^(-?\d+)(e|$)/, "$1.0$2");
}

export type GateName = Instruction["name"] | "cz";
export const nameGate = (gate: Instruction): GateName => (gate.name === "cx" && gate.as) || gate.name;

export const wiresOf = (gate: Instruction): readonly number[] =>
  gate.name === "barrier" ? gate.qubits : qubitsOf(gate);

/** The gate's angle as text, if it has one. */
export const anglesOf = (gate: Instruction): string[] => ("angle" in gate ? [real(gate.angle)] : []);

const GATES_IN_PIECE = 1 << 16;

/** The gates' lines, joined in pieces so that millions of them fit on the heap. A repeated gate is spelled once. */
export function spellGates(gates: readonly Instruction[], spell: (gate: Instruction) => string): string[] {
  return Array.from({ length: Math.ceil(gates.length / GATES_IN_PIECE) }, (_, k) => {
    const known = new Map<Instruction, string>();
    const lines = gates.slice(k * GATES_IN_PIECE, (k + 1) * GATES_IN_PIECE).map((gate) => {
      const line = known.get(gate);
      return line ?? known.set(gate, spell(gate)).get(gate);
    });
    return lines.join("\n");
  });
}

/** Joins lines, and lists of lines. */
export const listing = (...parts: readonly (string | readonly string[])[]): string => `${parts.flat().join("\n")}\n`;
