// States that are written for other qubits than the Hamiltonian's, or in another order.
import { type Circuit, moved, qubitsOf } from "../../circuits/gates.js";
import type { QasmCircuit } from "../../formats/programs/qasm-reader.js";
import { InputError } from "../../support/errors.js";
import { some } from "../../support/words.js";
import type { Warn } from "../../warnings/warning.js";

/** A register of more qubits than this, and than the Hamiltonian has, is taken for a device's. */
const WIDEST_KEPT = 20;

/**
 * The circuit with `wanted` as its first qubits, then the others that it uses. Without `wanted`, a narrow register
 * stays as it is; in a device's, the final measurements tell where a transpiler left the Hamiltonian's qubits.
 */
export function onHamiltonian(
  circuit: QasmCircuit,
  width: number,
  wanted: readonly number[] | undefined,
  warn: Warn,
): Circuit {
  const { qubits, gates, physical, measured, reordered } = circuit;
  const read = measured?.length === width ? measured : undefined;
  const kept = !wanted && !physical && qubits <= Math.max(width, WIDEST_KEPT);
  // By hand, too, qubits are measured in any order, so in a narrow register only the user knows what is meant.
  if (kept && read?.some((qubit, bit) => qubit !== bit)) warn({ code: "state-layout-not-followed", qubits: read });
  else if (!wanted && !read && reordered) warn({ code: "state-layout-not-followed" });
  if (kept) return { qubits, gates };
  if (
    wanted &&
    (wanted.length !== width || new Set(wanted).size < width || wanted.some((each) => each >= qubits && !physical))
  )
    throw new InputError(
      `state.qubits must list ${width} different qubits of the circuit's ${qubits}, one for each of the Hamiltonian's, got [${some(wanted)}]`,
    );
  const used = [...new Set(gates.flatMap(qubitsOf))].sort((a, b) => a - b);
  const elsewhere = used.length === width && used[0] >= width ? used : undefined;
  const first = wanted ?? read ?? elsewhere ?? [...Array(width).keys()];
  const others = used.filter((qubit) => !first.includes(qubit));
  if (!wanted && !read && used.length > 0 && others.length === used.length)
    throw new InputError(
      `the circuit acts on the qubits ${some(used)}, and the Hamiltonian on the first ${width}; list the circuit's qubit for each of the Hamiltonian's in state.qubits`,
    );
  if (!wanted) warn({ code: "idle-qubits-left-out", qubits: first, asMeasured: read !== undefined });
  if (others.length > 0) warn({ code: "extra-qubits", others });
  const places = new Map([...first, ...others].map((qubit, place) => [qubit, place]));
  return { qubits: places.size, gates: gates.map((gate) => moved(gate, (qubit) => places.get(qubit) as number)) };
}

/** The places of the ones. As in Qiskit's labels, qubit 0 is on the right unless the order is given. */
export function occupiedIn(bits: string, order: string | undefined, width: number, warn: Warn): number[] {
  if (bits.length !== width)
    throw new InputError(`state.bits has ${bits.length} digits, and the Hamiltonian has ${width} qubits`);
  const reversed = [...bits].reverse().join("");
  const occupied = [...(order === "left-to-right" ? bits : reversed)].flatMap((bit, k) => (bit === "1" ? [k] : []));
  if (!order && reversed !== bits) warn({ code: "bit-order-assumed", bits, occupied });
  return occupied;
}
