import type { Operator } from "../../operators/algebra.js";
import { ladderLabel } from "../../operators/fermion.js";
import { pauliLabel } from "../../operators/pauli.js";
import { fromIndexedPaulis, fromLadders, type ReadOptions, termsOfSum } from "./terms.js";

/** `0.5 [X0 Z1] + …` or `0.5 [2^ 0] + …`, as OpenFermion, Qulacs and older PennyLane print them. */
export function readOpenFermion(text: string, { qubits }: ReadOptions): Operator {
  const fermionic = /^\s*FermionOperator:|\[\s*\d/.test(text);
  const body = text.replace(/^(\s*)(?:Qubit|Fermion)Operator:/, "$1");
  const terms = termsOfSum(body, /\[([^[\]]*)\]/g, ([, label]) => label.replace(/\bI\d*\b/g, ""));
  return fermionic ? fromLadders(terms, qubits) : fromIndexedPaulis(terms, qubits);
}

/** As Python prints it. */
export const pythonComplex = ({ re, im }: { re: number; im: number }): string =>
  im === 0 ? `${re}` : `(${re}${im < 0 ? "" : "+"}${im}j)`;

/** The plain-text form that OpenFermion's `load_operator` reads. */
export function writeOpenFermion(operator: Operator): string {
  const terms = operator.terms.map(
    (term) =>
      `${pythonComplex(term.coefficient)} [${"ladders" in term ? ladderLabel(term.ladders) : pauliLabel(term)}]`,
  );
  return `${operator.kind === "pauli" ? "Qubit" : "Fermion"}Operator:\n${terms.join(" +\n") || "0 []"}\n`;
}
