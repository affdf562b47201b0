// The makers and the algebra of operators, behind checks of their arguments.

import { z } from "zod";
import { isRecord } from "../formats/text/document.js";
import type { Operator } from "../operators/algebra.js";
import * as algebra from "../operators/algebra.js";
import * as fermion from "../operators/fermion.js";
import * as mappings from "../operators/mapping.js";
import * as pauli from "../operators/pauli.js";
import type { Scalar } from "../operators/scalar.js";
import { check, refuse, takeOperator } from "./arguments.js";

const isScalar = (value: unknown) =>
  typeof value === "number" || (isRecord(value) && typeof value.re === "number" && typeof value.im === "number");

const width = z.int().min(0).optional();

/** Term by term, so that a generator is read once, and a limit stops it early. */
function* takeTerms<Term>(
  terms: Iterable<Term>,
  example: string,
  isProduct: (label: unknown) => boolean,
): Iterable<Term> {
  if (typeof terms !== "object" || typeof terms?.[Symbol.iterator] !== "function")
    refuse("terms", `a list such as [${example}]`, terms);
  let index = 0;
  for (const term of terms) {
    if (!(Array.isArray(term) && isProduct(term[0]) && isScalar(term[1])))
      refuse(`terms[${index}]`, `a label and a coefficient, such as ${example}`, term);
    index++;
    yield term;
  }
}

const isText = (label: unknown) => typeof label === "string";
const isLadders = (label: unknown) => isText(label) || (Array.isArray(label) && label.every(isRecord));

/** A Pauli sum from labels and coefficients: `pauliSum([["X0 X1", 0.5], ["", 2]])`. Repeated qubits multiply. */
export const pauliSum: typeof pauli.pauliSum = (terms, qubits) => {
  check("qubits", width, qubits);
  return pauli.pauliSum(takeTerms(terms, '["X0 Z1", 0.5]', isText), qubits);
};

/** A fermion operator from OpenFermion's labels, or from ladder lists: `fermionOperator([["0^ 1", -1], ["1^ 0", -1]])`. */
export const fermionOperator: typeof fermion.fermionOperator = (terms, modes) => {
  check("modes", width, modes);
  return fermion.fermionOperator(takeTerms(terms, '["2^ 0", 0.5]', isLadders), modes);
};

const takeAll = <T extends Operator>(name: string, operators: readonly T[]) =>
  operators.map((operator, k) => takeOperator(`argument ${k + 1} of ${name}`, operator)) as [T, ...T[]];

export const add = <T extends Operator>(first: T, ...rest: T[]): T => algebra.add(...takeAll("add", [first, ...rest]));

/** The product as written: the last factor acts first. */
export const multiply = <T extends Operator>(first: T, ...rest: T[]): T =>
  algebra.multiply(...takeAll("multiply", [first, ...rest]));

export function commutator<T extends Operator>(a: T, b: T): T {
  const [left, right] = takeAll("commutator", [a, b]);
  return algebra.commutator(left, right);
}

export function scale<T extends Operator>(operator: T, factor: Scalar): T {
  const taken = takeOperator("operator", operator);
  if (!isScalar(factor)) refuse("factor", "a number or {re, im}", factor);
  return algebra.scale(taken, factor);
}

export const adjoint = <T extends Operator>(operator: T): T => algebra.adjoint(takeOperator("operator", operator));

export const toQubits: typeof mappings.toQubits = (operator, mapping) => {
  check("mapping", z.enum(mappings.MAPPINGS).optional(), mapping);
  return mappings.toQubits(takeOperator("operator", operator), mapping);
};
