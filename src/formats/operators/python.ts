// The part of the grammar that is Python: lists of labelled terms, and the constructors that take them.
import { InputError } from "../../support/errors.js";
import { checkLimit, LIMITS } from "../../support/limits.js";
import { quoted } from "../../support/words.js";
import { NUMBER_TYPE } from "../text/numbers.js";
import type { Grammar } from "./grammar.js";
import { keyedEntry, sparseLabel } from "./sparse-terms.js";
import { IDENTITY, plus, type Term, termTimes, type Value } from "./terms.js";
import type { Tokens } from "./tokens.js";

const CLOSING: Record<string, string> = { "[": "]", "(": ")", "{": "}" };
const ARRAY = /(?:(?:np\.|numpy\.)?(?:as)?array|PauliList|list)\(/y;
export const NUMPY_ARRAY = /(?:np\.|numpy\.)?(?:as)?array\(/y;
const SCALED_ARRAY = /[^[\],]{0,200}?array\(/y;
const DTYPE = new RegExp(String.raw`dtype\s*=\s*(?:${NUMBER_TYPE}|(?:float|complex)\d*|object)\b`, "y");

/** Reads a bracket, the items in it and its closing. Commas may be missing only after a bracketed item. */
export function eachItem(tokens: Tokens, item: () => void): void {
  const opening = tokens.take(/[[({]/y)?.[0];
  if (!opening) throw tokens.unexpected("a list");
  while (!tokens.accept(CLOSING[opening])) {
    const bracketed = tokens.ahead(/[[(]\s*["']/y);
    item();
    if (!tokens.accept(",") && !bracketed && !tokens.sees(CLOSING[opening]))
      throw tokens.unexpected(`"," or "${CLOSING[opening]}"`);
  }
}

/** A list, an array of one, or a single item. */
function sequence<T>(tokens: Tokens, item: () => T): T[] {
  const items: T[] = [];
  const wrapped = tokens.take(ARRAY);
  if (wrapped || tokens.ahead(/\[|\((?=\s*["']|[^()]*,)/y))
    eachItem(tokens, () => checkLimit("terms", items.push(item()), LIMITS.terms));
  else items.push(item());
  if (wrapped && tokens.accept(",")) tokens.take(DTYPE);
  if (wrapped) tokens.expect(")");
  return items;
}

function label({ tokens, notation }: Grammar): Term {
  if (tokens.next.kind !== "string") throw tokens.unexpected('a label in quotes, such as "IZ"');
  const text = tokens.advance().text.slice(1, -1);
  const fermionic = notation.kind === "ladders" || /^\s*(?:[-+]_|$)/.test(text);
  notation.spelledAs(fermionic ? "fermionic-op" : "qiskit", text);
  return fermionic ? notation.ladders(text) : notation.letters(text);
}

const coefficient = (grammar: Grammar): Term => grammar.number("a coefficient").terms[0];

/** A list of numbers, or a NumPy array with any factors on it. */
function readNumbers(grammar: Grammar): Term[] {
  const list = () => sequence(grammar.tokens, () => coefficient(grammar));
  if (!grammar.tokens.ahead(SCALED_ARRAY)) return list();
  let entries: Term[] | undefined;
  // A ladder operator stands in for the array, so that the grammar shows whether the result is linear in it.
  grammar.readArray = () => {
    grammar.readArray = undefined;
    entries = list();
    return { terms: [{ ...IDENTITY, ladders: [{ mode: 0, creates: true }] }], scalar: false };
  };
  const [factor, more] = grammar.sum().terms;
  grammar.readArray = undefined;
  if (!entries || more || factor.ladders.length !== 1 || factor.x || factor.z)
    throw new InputError("an array of coefficients can only be multiplied or divided by numbers");
  return entries.map((entry) => termTimes({ ...factor, ladders: [] }, entry));
}

const labelled = (grammar: Grammar): Value => ({ terms: [label(grammar)], scalar: false });

/** `("IZ", 0.5)`, `["IZ", 0.5]`, `(0.5, "IZ")` or `"IZ": 0.5` */
function entry(grammar: Grammar): Value {
  const { tokens, products } = grammar;
  const keyed = keyedEntry(grammar);
  if (keyed) return keyed;
  const opening = tokens.take(/[[(]/y)?.[0];
  const sparse = opening ? sparseLabel(grammar) : undefined;
  const leading = opening && !sparse && tokens.next.kind !== "string" ? grammar.number("a coefficient") : undefined;
  if (leading) tokens.expect(",");
  const product = sparse ?? labelled(grammar);
  if (!sparse && !leading && !tokens.accept(":") && !tokens.accept(","))
    throw tokens.unexpected("a coefficient after the label");
  const value = products.times(leading ?? grammar.number("a coefficient"), product);
  if (opening) {
    tokens.accept(",");
    if (!tokens.accept(CLOSING[opening])) throw tokens.unexpected("one coefficient after the label");
  }
  return value;
}

function withCommas<T>(tokens: Tokens, read: () => T): T {
  const before = tokens.inList;
  tokens.inList = true;
  const result = read();
  tokens.inList = before;
  return result;
}

/** `[("IZ", 0.5), …]` or `{"IZ": 0.5, …}` */
export function readList(grammar: Grammar): Value {
  const { tokens } = grammar;
  const sum: Value = { terms: [], scalar: false };
  withCommas(tokens, () => eachItem(tokens, () => void plus(sum, entry(grammar))));
  return sum;
}

/** Reads one argument, and gives the operator as it is with that argument. */
type Parameter = (grammar: Grammar, sofar: Value) => Value;

const labels: Parameter = (grammar) => ({ terms: sequence(grammar.tokens, () => label(grammar)), scalar: false });
const coefficients: Parameter = (grammar, { terms }) => {
  const factors = readNumbers(grammar);
  if (factors.length !== terms.length)
    throw new InputError(`the SparsePauliOp has ${terms.length} labels and ${factors.length} coefficients`);
  return { terms: terms.map((term, k) => termTimes(factors[k], term)), scalar: false };
};
const weights: Parameter = (grammar) => ({
  terms: readNumbers(grammar),
  scalar: false,
});
const weighted: Parameter = (grammar, { terms }) => {
  const parts = sequence(grammar.tokens, () => grammar.sum());
  if (parts.length !== terms.length)
    throw new InputError(`the Hamiltonian has ${terms.length} coefficients and ${parts.length} observables`);
  return parts.reduce((sum, part, k) => plus(sum, grammar.products.times({ terms: [terms[k]], scalar: true }, part)), {
    terms: [],
    scalar: false,
  });
};
const operator: Parameter = (grammar) => ({ terms: grammar.sum().terms, scalar: false });
const factor: Parameter = (grammar, sofar) => grammar.products.times(grammar.number("coeff"), sofar);
const fermionList: Parameter = (grammar) => {
  grammar.notation.holds("ladders", "FermionicOp");
  return readList(grammar);
};
/** The `'X0 Z1'` or `'2^ 0'` of OpenFermion's constructors. */
const spelled =
  (kind: "paulis" | "ladders"): Parameter =>
  ({ tokens, notation }) => {
    if (tokens.next.kind !== "string") throw tokens.unexpected("a term in quotes, such as 'X0 Z1' or '2^ 0'");
    return { terms: [notation[kind](tokens.advance().text.slice(1, -1))], scalar: false };
  };
const size: Parameter = (grammar, sofar) => {
  if (!grammar.tokens.accept("None")) grammar.notation.declare(grammar.number("the size").terms[0].re);
  return sofar;
};
/** An argument that cannot change the operator. */
const setting =
  (allowed: RegExp): Parameter =>
  ({ tokens }, sofar) => {
    if (!tokens.take(allowed)) throw tokens.unexpected("a setting such as True or complex");
    return sofar;
  };
const flag = setting(/(?:True|False)\b/y);
const dtype = setting(new RegExp(String.raw`(?:${NUMBER_TYPE}|object)\b`, "y"));

/** Each one's parameters in Python's order. The first gives the terms. */
export const CONSTRUCTORS = new Map<string, Readonly<Record<string, Parameter>>>([
  ["SparsePauliOp", { data: labels, coeffs: coefficients, ignore_pauli_phase: flag, copy: flag }],
  ["SparsePauliOp.from_list", { obj: readList, dtype, num_qubits: size }],
  ["SparsePauliOp.from_sparse_list", { obj: readList, num_qubits: size, do_checks: flag, dtype }],
  ["SparseObservable.from_sparse_list", { iter: readList, num_qubits: size }],
  ["SparseObservable.from_list", { iter: readList, num_qubits: size }],
  ["PauliSumOp", { primitive: operator, coeff: factor }],
  ["PauliSumOp.from_list", { pauli_list: readList, coeff: factor, dtype }],
  ["QubitOperator", { term: spelled("paulis"), coefficient: factor }],
  ["FermionOperator", { term: spelled("ladders"), coefficient: factor }],
  ["cirq.PauliSum", { linear_dict: operator }],
  ["cirq.LinearDict", { terms: readList }],
  ["qml.Hamiltonian", { coeffs: weights, observables: weighted }],
  ["FermionicOp", { data: fermionList, num_spin_orbitals: size, register_length: size, copy: flag, validate: flag }],
]);

/** The arguments, after the name. */
export function readConstructor(grammar: Grammar, name: string): Value {
  const { tokens } = grammar;
  const parameters = CONSTRUCTORS.get(name) ?? {};
  const keys = Object.keys(parameters);
  const given = new Set<string>();
  let value: Value = { terms: [], scalar: false };
  if (!tokens.ahead(/\(/y)) throw tokens.unexpected(`"(" after ${name}`);
  withCommas(tokens, () =>
    eachItem(tokens, () => {
      const key = tokens.take(/(\w+)\s*=/y)?.[1] ?? keys[given.size] ?? tokens.next.text;
      if (!keys.includes(key) || given.has(key) || (given.size === 0 && key !== keys[0]))
        throw new InputError(
          `${name} takes ${[keys[0], keys.slice(1).join(", ")].filter(Boolean).join(" and then ")}, each once; got ${quoted(key)}`,
        );
      given.add(key);
      value = parameters[key](grammar, value);
    }),
  );
  if (given.size === 0 || (keys.includes("observables") && !given.has("observables")))
    throw new InputError(`${name} has no terms`);
  tokens.take(/\.simplify\(\)/y);
  return value;
}
