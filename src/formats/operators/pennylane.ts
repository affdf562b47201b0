import type { Operator } from "../../operators/algebra.js";
import { fromIndexedPaulis, type ReadOptions, termsOfSum } from "./terms.js";

const FACTOR = String.raw`(?:qml\.)?\b(?:Pauli)?(?:[XYZ]\((?:wires=)?\[?\d+\]?\)|I(?:dentity)?\((?:wires=)?[\d,\s[\]]*\))`;
const PRODUCT = String.raw`${FACTOR}(?:\s*@\s*${FACTOR})*`;
const TERM = new RegExp(String.raw`\(${PRODUCT}\)|${PRODUCT}`, "g");

/** `0.5 * (X(0) @ Z(1)) + …`, as PennyLane prints it. Wires must be numbers. */
export function readPennyLane(text: string, { qubits }: ReadOptions): Operator {
  // A long sum is printed inside one pair of brackets, on lines of their own.
  const trimmed = text.trimEnd();
  const body = /^\s*\(\n/.test(text) && trimmed.endsWith(")") ? trimmed.slice(0, -1).replace("(", " ") : text;
  const labelOf = ([product]: RegExpExecArray) =>
    [...product.matchAll(/([XYZ])\(\D*(\d+)/g)].map(([, letter, wire]) => letter + wire).join(" ");
  return fromIndexedPaulis(termsOfSum(body, TERM, labelOf), qubits);
}
