import type { Operator } from "../../operators/algebra.js";
import { fromIndexedPaulis, type ReadOptions, termsOfSum } from "./terms.js";

/** `(0.5,0) X 0 Z 1 + …`, Qulacs' own spelling of a Pauli string. */
export function readQulacs(text: string, { qubits }: ReadOptions): Operator {
  const string = /\b(?:[IXYZ] \d+|I\b)(?: [IXYZ] \d+)*/g;
  return fromIndexedPaulis(
    termsOfSum(text, string, ([label]) => label.replace(/I(?: \d+)?/g, "").replace(/([XYZ]) /g, "$1")),
    qubits,
  );
}
