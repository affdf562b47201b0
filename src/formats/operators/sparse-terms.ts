// Terms that list their own qubits: Qiskit's sparse lists and SparseObservable, dictionaries of terms, and HamLib's JSON.
import { InputError } from "../../support/errors.js";
import { quoted } from "../../support/words.js";
import { parseComplex } from "../text/numbers.js";
import type { Grammar } from "./grammar.js";
import type { Notation } from "./notation.js";
import { IDENTITY, plus, scalar, type Term, type Value } from "./terms.js";

/** `"XZ", [0, 3],` */
const SPARSE_LABEL = /(["'])([^"'\n]*)\1\s*,\s*[[(]((?:[\d\s,]|np\.u?int\d{1,2}\(\d+\)){0,100000})[\])]\s*,/y;
/** `{"0": "X", "3": "Z"},` */
const HAMLIB_LABEL = /\{([^{}]*)\}\s*,/y;

/** The keys of dictionaries of terms: the whole key with its colon, and each factor in it. */
const KEYS = {
  // (Xq[0], Zq[3]):
  pytket: [/\(((?:[IXYZ]q\[\d+\](?:, )?)*)\)\s*:/y, /(?<letter>[IXYZ])q\[(?<qubit>\d+)/g],
  // ((0, 'X'), (3, 'Z')):
  openfermion: [/\(((?:\(\d+, ["'][XYZ]["']\),? ?){1,16384})\)\s*:/y, /(?<qubit>\d+), .(?<letter>.)/g],
  // frozenset({(cirq.LineQubit(0), cirq.X)}):
  cirq: [
    /frozenset\((?:\{((?:\(cirq\.LineQubit\(\d+\), cirq\.[XYZ]\),? ?){1,16384})\})?\)\s*:/y,
    /(?<qubit>\d+)\), cirq\.(?<letter>.)/g,
  ],
};

/** Qiskit's projectors, each (1 ± P)/2. */
const PROJECTORS = new Map<string, readonly [string, number]>([
  ["0", ["Z", 1]],
  ["1", ["Z", -1]],
  ["+", ["X", 1]],
  ["-", ["X", -1]],
  ["r", ["Y", 1]],
  ["l", ["Y", -1]],
]);

function factorOf([letter, qubit]: readonly string[], notation: Notation): Term[] {
  if (/^[IXYZ]$/.test(letter)) return [notation.pauli(letter, qubit)];
  const projector = PROJECTORS.get(letter);
  if (!projector) throw new InputError(`expected I, X, Y, Z or a projector 0, 1, +, -, r or l, got ${quoted(letter)}`);
  const [pauli, sign] = projector;
  return [
    { ...IDENTITY, re: 0.5 },
    { ...notation.pauli(pauli, qubit), re: sign / 2 },
  ];
}

function productOf(factors: readonly (readonly string[])[], { notation, products }: Grammar): Value {
  if (new Set(factors.map(([, qubit]) => Number(qubit))).size < factors.length)
    throw new InputError("a term names one qubit twice");
  return factors.reduce<Value>(
    (product, factor) => products.times(product, { terms: factorOf(factor, notation), scalar: false }),
    { terms: [IDENTITY], scalar: false },
  );
}

const factorsOf = (items: string[], pattern: RegExp) =>
  items.map((item) => {
    const { letter, qubit } = pattern.exec(item.trim())?.groups ?? {};
    if (!letter) throw new InputError(`expected a Pauli letter and its qubit, got ${quoted(item.trim())}`);
    return [letter, qubit];
  });

const itemsOf = (text: string, separator: string | RegExp) => (text.trim() ? text.trim().split(separator) : []);

/** An entry of one of those dictionaries, if one stands here. */
export function keyedEntry(grammar: Grammar): Value | undefined {
  const { tokens, products } = grammar;
  const kind = Object.values(KEYS).find(([key]) => tokens.ahead(key));
  if (!kind) return undefined;
  const written = tokens.take(kind[0])?.[1] ?? "";
  const factors = Array.from(written.matchAll(kind[1]), ({ groups = {} }) => [groups.letter, groups.qubit]);
  // pytket's coefficients are SymPy's, whose I is the imaginary unit.
  const sympy = kind === KEYS.pytket && tokens.take(/([-+*\d.e ]{0,80})I(?=\s*[,}])/y);
  const complex = sympy ? parseComplex(`${sympy[1]}j`) : undefined;
  const coefficient = complex ? scalar(complex.re, complex.im) : grammar.number("a coefficient");
  return products.times(coefficient, productOf(factors, grammar));
}

/** A sparse label or one of HamLib's, with the comma after it, if one stands here. */
export function sparseLabel(grammar: Grammar): Value | undefined {
  const { tokens } = grammar;
  const mapping = tokens.take(HAMLIB_LABEL);
  if (mapping) return productOf(factorsOf(itemsOf(mapping[1], ","), /^"(?<qubit>\d+)"\s*:\s*"(?<letter>.)"$/), grammar);
  const sparse = tokens.take(SPARSE_LABEL);
  if (!sparse) return undefined;
  const qubits = sparse[3].match(/\b\d+/g) ?? [];
  if (qubits.length !== sparse[2].length)
    throw new InputError(`the label ${quoted(sparse[2])} needs ${sparse[2].length} qubits, got ${qubits.length}`);
  return productOf(
    qubits.map((qubit, k) => [sparse[2][k], qubit]),
    grammar,
  );
}

/** `<SparseObservable with 1 term on 2 qubits: (4+0j)(X_1 X_0)>`, if one stands here. */
export function readSparseObservable(grammar: Grammar): Value | undefined {
  const { tokens, notation, products } = grammar;
  const header = tokens.take(/<SparseObservable with (\d+) terms? on (\d+) qubits?:/y);
  if (!header) return undefined;
  notation.declare(Number(header[2]));
  let sum: Value = { terms: [], scalar: false };
  let count = 0;
  do {
    const written = tokens.take(/(\([^()]*\))\(([^()]*)\)/y);
    if (!written) throw tokens.unexpected("a term such as (1+0j)(X_1 Z_0)");
    const { re, im } = parseComplex(written[1]);
    const product = productOf(factorsOf(itemsOf(written[2], /\s+/), /^(?<letter>.)_(?<qubit>\d+)$/), grammar);
    sum = plus(sum, products.times(scalar(re, im), product));
    count++;
  } while (tokens.accept("+"));
  tokens.expect(">");
  if (count !== Number(header[1]))
    throw new InputError(`the header announces ${header[1]} terms, and there are ${count}`);
  return sum;
}
