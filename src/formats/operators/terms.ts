import type { Operator } from "../../operators/algebra.js";
import { fermionOperator } from "../../operators/fermion.js";
import { PauliCollector, pauliSum } from "../../operators/pauli.js";
import type { Scalar } from "../../operators/scalar.js";
import { InputError } from "../../support/errors.js";
import { checkLimit, LIMITS } from "../../support/limits.js";
import { parseComplex } from "../numbers.js";
import { faultAt, lineAt, quoted } from "../text.js";

/** Where qubit 0 stands in a label such as `IXZ`. Qiskit has it on the right. */
export const QUBIT_ORDERS = ["right-to-left", "left-to-right"] as const;
export type QubitOrder = (typeof QUBIT_ORDERS)[number];

export interface ReadOptions {
  readonly qubits?: number;
  readonly qubitOrder?: QubitOrder;
}

/** A term as written, and where. */
export interface WrittenTerm {
  readonly label: string;
  readonly coefficient: string;
  readonly negated?: boolean;
  line(): number;
}

/** Hands the terms to `build`, and names the line of the one at which anything fails. */
function building<T>(terms: Iterable<WrittenTerm>, build: (terms: Iterable<readonly [string, Scalar]>) => T): T {
  let current: WrittenTerm | undefined;
  function* parsed() {
    let count = 0;
    for (const term of terms) {
      checkLimit("terms", ++count, LIMITS.terms);
      current = term;
      const { re, im } = parseComplex(term.coefficient);
      yield [term.label, term.negated ? { re: -re, im: -im } : { re, im }] as const;
      current = undefined;
    }
    if (count === 0) throw new InputError("found no terms");
  }
  try {
    return build(parsed());
  } catch (error) {
    if (error instanceof InputError && current) error.message = `line ${current.line()}: ${error.message}`;
    throw error;
  }
}

/** From labels such as `X0 Z2`. */
export const fromIndexedPaulis = (terms: Iterable<WrittenTerm>, qubits?: number): Operator =>
  building(terms, (all) => pauliSum(all, qubits));

/** From labels such as `2^ 0`. */
export const fromLadders = (terms: Iterable<WrittenTerm>, modes?: number): Operator =>
  building(terms, (all) => fermionOperator(all, modes));

/** From labels such as `IXZ`. */
export function fromLetterLabels(terms: Iterable<WrittenTerm>, { qubits, qubitOrder }: ReadOptions): Operator {
  return building(terms, (all) => {
    const collector = new PauliCollector();
    let width: number | undefined;
    for (const [label, coefficient] of all) {
      width ??= label.length;
      checkLimit("qubits", width, LIMITS.qubits);
      if (!/^[IXYZ]+$/.test(label) || label.length !== width)
        throw new InputError(`expected a label of ${width} letters I, X, Y or Z, got ${quoted(label)}`);
      const letters = qubitOrder === "left-to-right" ? [...label].reverse().join("") : label;
      const mask = (set: RegExp) => BigInt(`0b${letters.replace(set, "1").replace(/[IXYZ]/g, "0")}`);
      const { re, im } = typeof coefficient === "number" ? { re: coefficient, im: 0 } : coefficient;
      collector.add(mask(/[XY]/g), mask(/[YZ]/g), re, im);
    }
    return collector.finish(qubits ?? width);
  });
}

/** The terms of a printed sum: whatever stands between two matches of `operator` is a sign and a coefficient. */
export function* termsOfSum(
  text: string,
  operator: RegExp,
  labelOf: (match: RegExpExecArray) => string,
): Generator<WrittenTerm> {
  let end = 0;
  for (const match of text.matchAll(operator)) {
    const line = () => lineAt(text, match.index);
    const gap = text.slice(end, match.index);
    const written = gap.trim().replace(/\*$/, "").trimEnd();
    if (end > 0 && !/^[-+]/.test(written) && !gap.includes("\n"))
      throw faultAt(line(), "expected + or − between two terms");
    const unsigned = written.replace(/^\+\s*/, "");
    // A detached sign belongs to the whole coefficient; one on a bare literal, to its real part alone.
    const negated = /^-(?:\s|\(|$)/.test(unsigned);
    yield { label: labelOf(match), coefficient: (negated ? unsigned.slice(1).trim() : unsigned) || "1", negated, line };
    end = match.index + match[0].length;
  }
  const rest = text.slice(end).trim();
  if (rest) {
    const cause = rest === "+" ? "the sum ends with +; is the file cut short?" : `expected a term, got ${quoted(rest)}`;
    throw faultAt(lineAt(text, text.indexOf(rest, end)), cause);
  }
}
