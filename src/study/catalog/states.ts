// The `state` of a study.

import { z } from "zod";
import type { Circuit } from "../../circuits/gates.js";
import { QUBIT_ORDERS } from "../../formats/operators/terms.js";
import { readQasmCircuit } from "../../formats/programs/qasm-reader.js";
import type { Scalar } from "../../operators/scalar.js";
import { InputError, within } from "../../support/errors.js";
import type { Warn } from "../../warnings/warning.js";
import type { Inputs } from "../inputs.js";
import { validate } from "../schema/validate.js";
import { complex, lenient, list, path, scalarOf, whole } from "../schema/values.js";
import { occupiedIn, onHamiltonian } from "./given-states.js";

const NOT_NEGATIVE = "expected a temperature that is not negative";
const level = z.strictObject({
  level: whole(0).describe("The distinct energies count from 0; a degenerate level is averaged over"),
});
const temperature = z.strictObject({
  temperature: z
    .union([lenient(z.number().min(0, NOT_NEGATIVE)), z.literal("infinite")])
    .describe("kT, in the Hamiltonian's unit"),
});

export const stateSchema = z.union([
  z.literal("ground"),
  level,
  temperature,
  z.strictObject({ occupied: list(whole(0)) }),
  z.strictObject({
    bits: z.string().regex(/^[01]+$/, "expected zeros and ones"),
    qubitOrder: z.enum(QUBIT_ORDERS).optional(),
  }),
  z.strictObject({
    circuit: path,
    qubits: list(whole(0), 1).optional().describe("The circuit's qubit for each of the Hamiltonian's"),
  }),
  z.strictObject({ amplitudes: list(complex, 1) }),
]);

export type InitialState =
  | "ground"
  | { readonly level: number }
  | { readonly temperature: number | "infinite" }
  | { readonly occupied: readonly number[] }
  | { readonly amplitudes: readonly Scalar[] }
  | { readonly circuit: Circuit };

export const isInfinitelyHot = (state?: string | object): boolean =>
  typeof state === "object" && "temperature" in state && state.temperature === "infinite";

/** For the states of programs, which no study's schema has seen. */
export function checkState(state: InitialState = "ground"): void {
  if (typeof state !== "object") return;
  if ("level" in state) validate(level, state, ["state"]);
  if ("temperature" in state) validate(temperature, state, ["state"]);
}

/** `width` is the number of the Hamiltonian's qubits. */
export function buildState(spec: z.infer<typeof stateSchema>, inputs: Inputs, width: number): InitialState {
  if (typeof spec === "object" && "bits" in spec)
    return { occupied: occupiedIn(spec.bits, spec.qubitOrder, width, inputs.warn) };
  if (typeof spec === "string" || !("circuit" in spec || "amplitudes" in spec)) return spec;
  if ("circuit" in spec)
    return {
      circuit: inputs.read(spec.circuit, (contents, warn) =>
        onHamiltonian(readQasmCircuit(contents, warn), width, spec.qubits, warn),
      ),
    };
  return { amplitudes: within("state.amplitudes", () => spec.amplitudes.map(scalarOf)) };
}

/** The qubits of a run: the Hamiltonian's `width`, or more where the state has more. */
export function countQubits(state: InitialState | undefined, width: number, warn: Warn): number {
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
  if (qubits > width) warn({ code: "state-wider", qubits, width });
  if (qubits < width) warn({ code: "circuit-narrower", qubits, width });
  return Math.max(width, qubits);
}
