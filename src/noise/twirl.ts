import { barrierOn, type Instruction, type Program } from "../circuits/barriers.js";
import type { Random } from "../support/random.js";

/** A Pauli up to its phase is two bits, so that a product is an exclusive or. */
const [X, Z] = [1, 2];
const NAMES = [undefined, "x", "z", "y"] as const;

/**
 * One random instance: each cx stands between a Pauli pair and the pair that undoes it, and between barriers that
 * keep them apart. It equals the program up to a global phase. Paulis that meet on a qubit become one gate.
 * `corrections` are further pairs, one after each cx, that nothing undoes.
 */
export function twirled({ qubits, gates }: Program, random: Random, corrections: readonly number[] = []): Program {
  const written: Instruction[] = [];
  const owed = new Array<number>(qubits).fill(0);
  let done = 0;
  const pay = (qubit: number, pauli = 0) => {
    const name = NAMES[owed[qubit] ^ pauli];
    if (name) written.push({ name, qubit });
    owed[qubit] = 0;
  };
  gates.forEach((gate, k) => {
    if (gate.name === "cx") {
      const pair = Math.floor(16 * random());
      const [control, target] = [pair & 3, pair >> 2];
      pay(gate.control, control);
      pay(gate.target, target);
      written.push(barrierOn(gate), gate, barrierOn(gate));
      // A cx spreads X forwards, and Z backwards. A cz puts a Z beside each X.
      owed[gate.control] = control ^ (gate.as ? Z * (target & X) : target & Z);
      owed[gate.target] = target ^ (gate.as ? Z * (control & X) : control & X);
      const correction = corrections[done++] ?? 0;
      owed[gate.control] ^= correction & 3;
      owed[gate.target] ^= correction >> 2;
    } else if (gate.name !== "barrier") {
      pay(gate.qubit);
      written.push(gate);
    } else if (gate.qubits.length > 2 || gates[k - 1]?.name !== "cx") written.push(gate);
  });
  for (let qubit = 0; qubit < qubits; qubit++) pay(qubit);
  return { qubits, gates: written };
}
