import { groupTerms } from "../../src/circuits/formula.js";

export const productFormula = ({ qubits, constant, terms }, order, ordering = "grouped") => ({
  qubits,
  constant,
  groups: groupTerms(terms, ordering),
  order,
});

/** P(0) − P(1) of the last qubit. */
export const ancillaMean = (state) =>
  state.reduce((sum, part, k) => sum + (k < state.length / 2 ? 1 : -1) * part * part, 0);
