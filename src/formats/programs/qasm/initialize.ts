// Qiskit's `initialize` and `state_preparation`, whose parameters are amplitudes with the first qubit in the lowest bit.
import type { Gate } from "../../../circuits/gates.js";
import { prepareState } from "../../../circuits/preparation/index.js";
import { runCircuit } from "../../../emulator/runtime/gate-level.js";
import { InputError } from "../../../support/errors.js";
import type { Warn } from "../../../warnings/warning.js";

export type Amplitudes = readonly { readonly re: number; readonly im: number }[];

export const takesAmplitudes = (name: string): boolean =>
  /^(?:initialize|state_preparation)(?:_\d+|_v\d+)?$/.test(name);

/** Amplitudes are printed with few digits. */
const ROUNDING = 5e-3;
export const MOST_CHECKED_QUBITS = 12;

function stateOf(parameters: Amplitudes) {
  const parts = parameters.flatMap(({ re, im }) => [re, im]);
  const norm = Math.sqrt(parts.reduce((total, part) => total + part * part, 0));
  return { amplitudes: Float64Array.from(parts, (part) => part / norm), norm };
}

/** For a file that does not define the gate. */
export function gatesPreparing(name: string, parameters: Amplitudes, qubits: number, warn: Warn): Gate[] {
  if (parameters.length !== 2 ** qubits)
    throw new InputError(`${name} on ${qubits} qubits takes ${2 ** qubits} amplitudes, got ${parameters.length}`);
  const { amplitudes, norm } = stateOf(parameters);
  if (!(Math.abs(norm - 1) < 10 * ROUNDING))
    throw new InputError(`the amplitudes of ${name} have the norm ${norm.toPrecision(6)}, expected 1`);
  if (Math.abs(norm - 1) > 1e-6) warn({ code: "initialize-normalised", name, norm });
  return prepareState({ qubits, basis: parameters.map((_, k) => BigInt(k)), amplitudes });
}

/** Qiskit writes one state's angles into the definition, which then ignores the amplitudes that it is called with. */
export function checkPrepared(name: string, parameters: Amplitudes, qubits: number, gates: Gate[], warn: Warn) {
  const [{ amplitudes: wanted }, made] = [stateOf(parameters), runCircuit({ qubits, gates })];
  let [re, im] = [0, 0];
  for (let k = 0; k < made.length; k += 2) {
    re += wanted[k] * made[k] + wanted[k + 1] * made[k + 1];
    im += wanted[k] * made[k + 1] - wanted[k + 1] * made[k];
  }
  const fidelity = re * re + im * im;
  if (!(1 - fidelity < ROUNDING ** 2)) warn({ code: "initialize-differs", name, fidelity });
}
