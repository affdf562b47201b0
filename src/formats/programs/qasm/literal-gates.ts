// Qiskit's `pauli(XZ)` and `diagonal(1, 1j, …)`, whose parameters are a label and the entries of a matrix.

import { cx } from "../../../circuits/gates.js";
import { InputError } from "../../../support/errors.js";
import { quoted } from "../../../support/words.js";
import type { Amplitudes } from "./initialize.js";
import type { Operation } from "./modifiers.js";

/** Qiskit adds a number to the name of a second gate of a kind. */
export const findLiteralGate = (name: string): string | undefined =>
  /^(pauli|diagonal)(?:_\d+|_v\d+)?$/.exec(name)?.[1];

/** The last letter acts on the first operand. */
export function listPauliGates(parameters: readonly string[], qubits: number): Operation[] {
  const label = parameters.join().replace(/["']/g, "");
  if (!/^[IXYZ]+$/.test(label) || label.length !== qubits)
    throw new InputError(
      `pauli on ${qubits} qubits takes a label of as many letters I, X, Y or Z, got ${quoted(label)}`,
    );
  const names = { X: "x", Y: "y", Z: "z" } as const;
  return [...label]
    .reverse()
    .flatMap((letter, qubit) => (letter === "I" ? [] : [{ name: names[letter as keyof typeof names], qubit }]));
}

/** The first operand is the lowest bit. The phases are a sum over products of Z, each of which is one rotation. */
export function listDiagonalGates(entries: Amplitudes, qubits: number): Operation[] {
  if (entries.length !== 2 ** qubits || entries.some(({ re, im }) => !(Math.abs(Math.hypot(re, im) - 1) < 1e-6)))
    throw new InputError(`diagonal on ${qubits} qubits takes ${2 ** qubits} entries of modulus 1`);
  const angles = entries.map(({ re, im }) => Math.atan2(im, re));
  for (let bit = 1; bit < angles.length; bit *= 2)
    for (let k = 0; k < angles.length; k++)
      if (!(k & bit))
        [angles[k], angles[k + bit]] = [(angles[k] + angles[k + bit]) / 2, (angles[k] - angles[k + bit]) / 2];
  return angles.flatMap((angle, mask): Operation[] => {
    if (angle === 0) return [];
    if (mask === 0) return [{ name: "gphase", angle }];
    const [qubit, ...others] = [...Array(qubits).keys()].filter((k) => (mask >> k) & 1);
    const parity = others.map((control) => cx(control, qubit));
    return [...parity, { name: "rz", qubit, angle: -2 * angle }, ...parity];
  });
}
