import type { Operator } from "../../operators/algebra.js";
import { bit } from "../../operators/bits.js";
import { fermionOperator } from "../../operators/fermion.js";
import { PauliCollector } from "../../operators/pauli.js";
import { InputError } from "../../support/errors.js";
import { checkLimit, LIMITS } from "../../support/limits.js";
import { quoted } from "../../support/words.js";
import { IDENTITY, type ReadOptions, type Term, termTimes } from "./terms.js";

export const OPERATOR_FORMATS = ["fermionic-op", "pennylane", "qiskit", "openfermion", "qulacs", "table"] as const;
export type OperatorFormat = (typeof OPERATOR_FORMATS)[number];

const KINDS = { letters: "a label of letters", numbered: "a numbered Pauli factor", ladders: "a ladder operator" };
type Kind = keyof typeof KINDS;

/** Makes the factors of one text, and holds them to one kind, one width of label, and the format that was asked for. */
export class Notation {
  /** The tool whose spelling came first. */
  format?: OperatorFormat;
  kind?: Kind;
  /** The mode of each of TRIQS's labels. */
  modes?: ReadonlyMap<string, number>;
  private example = "";
  private letterCount?: number;
  private declaredWidth?: number;

  constructor(private readonly options: ReadOptions & { readonly format?: OperatorFormat }) {}

  spelledAs(format: OperatorFormat, written: string): void {
    const asked = this.options.format;
    if (asked && asked !== format)
      throw new InputError(`the format is set to ${asked}, but ${quoted(written)} is ${format} text`);
    this.format ??= format;
  }

  holds(kind: Kind, written: string): void {
    if (this.kind === kind) return;
    if (this.kind)
      throw new InputError(
        `${KINDS[kind]}, ${quoted(written)}, cannot stand with ${KINDS[this.kind]}, ${quoted(this.example)}`,
      );
    this.kind = kind;
    this.example = written;
  }

  /** The text states its number of qubits or modes. */
  declare(width: number): void {
    if (!Number.isInteger(width) || width < 0) throw new InputError(`expected a whole number of qubits, got ${width}`);
    if (width !== (this.declaredWidth ?? width))
      throw new InputError(`the size is given as ${this.declaredWidth} and as ${width}`);
    checkLimit("qubits", width, LIMITS.qubits);
    this.declaredWidth = width;
  }

  /** One of I, X, Y and Z on a numbered qubit. */
  pauli(letter: string, qubit: string): Term {
    if (letter === "I") return IDENTITY;
    this.holds("numbered", letter + qubit);
    checkLimit("qubits", Number(qubit) + 1, LIMITS.qubits);
    const mask = bit(Number(qubit));
    return { re: 1, im: 0, x: letter === "Z" ? 0n : mask, z: letter === "X" ? 0n : mask, ladders: IDENTITY.ladders };
  }

  /** `X0 Z2`, or `X0Z2` */
  paulis(label: string): Term {
    let product = IDENTITY;
    for (const factor of label.match(/[IXYZ]\d+|I+\b|\S+/g) ?? []) {
      if (!/^(?:[IXYZ]\d+|I+)$/.test(factor))
        throw new InputError(`expected a Pauli factor such as X0, Y1 or Z2, got ${quoted(factor)}`);
      product = termTimes(product, this.pauli(factor[0], factor.slice(1)));
    }
    return product;
  }

  /** `IXZ` */
  letters(label: string): Term {
    this.holds("letters", label);
    this.letterCount ??= label.length;
    checkLimit("qubits", this.letterCount, LIMITS.qubits);
    if (!/^[IXYZ]+$/.test(label) || label.length !== this.letterCount)
      throw new InputError(`expected a label of ${this.letterCount} letters I, X, Y or Z, got ${quoted(label)}`);
    const reversed = this.options.qubitOrder === "left-to-right";
    let [x, z] = ["0b", "0b"];
    for (let k = 0; k < label.length; k++) {
      const letter = label[reversed ? label.length - 1 - k : k];
      x += letter === "X" || letter === "Y" ? "1" : "0";
      z += letter === "Z" || letter === "Y" ? "1" : "0";
    }
    return { re: 1, im: 0, x: BigInt(x), z: BigInt(z), ladders: IDENTITY.ladders };
  }

  /** `2^ 0`, or `+_2 -_0` */
  ladders(label: string): Term {
    this.holds("ladders", label);
    const ladders = (label.match(/\S+/g) ?? []).map((factor) => {
      if (!/^(?:\d+\^?|[-+]_\d+)$/.test(factor))
        throw new InputError(`expected a ladder operator such as 2^ or +_2, got ${quoted(factor)}`);
      const mode = Number.parseInt(factor[1] === "_" ? factor.slice(2) : factor, 10);
      checkLimit("qubits", mode + 1, LIMITS.qubits);
      return { mode, creates: factor[0] === "+" || factor.endsWith("^") };
    });
    return { re: 1, im: 0, x: 0n, z: 0n, ladders };
  }

  collect(terms: readonly Term[]): Operator {
    if (terms.length === 0) throw new InputError("found no terms");
    const { letterCount, declaredWidth } = this;
    if (letterCount && declaredWidth !== undefined && letterCount !== declaredWidth)
      throw new InputError(`the labels have ${letterCount} letters, but the size is given as ${declaredWidth}`);
    const width = this.options.qubits ?? declaredWidth ?? letterCount;
    // Adding zero turns −0 into 0.
    if (this.kind === "ladders")
      return fermionOperator(
        terms.map(({ ladders, re, im }) => [ladders, { re: re + 0, im: im + 0 }] as const),
        width,
      );
    const collector = new PauliCollector();
    for (const { x, z, re, im } of terms) collector.add(x, z, re, im);
    return collector.finish(width);
  }
}
