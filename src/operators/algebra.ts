import { InputError } from "../support/errors.js";
import { checkLimit, LIMITS } from "../support/limits.js";
import { type FermionOperator, fermionOperator } from "./fermion.js";
import { multiplyStrings, PauliCollector, type PauliSum } from "./pauli.js";
import { type Scalar, timesPowerOfI, toComplex } from "./scalar.js";

export type Operator = PauliSum | FermionOperator;

/** Qubits of a Pauli sum, or modes of a fermion operator. */
export const widthOf = (operator: Operator): number => (operator.kind === "pauli" ? operator.qubits : operator.modes);

function mixedKinds(): never {
  throw new InputError("expected operators of one kind, got a Pauli sum and a fermion operator; use toQubits first");
}

function plus(a: Operator, b: Operator): Operator {
  const width = Math.max(widthOf(a), widthOf(b));
  if (a.kind === "fermion" && b.kind === "fermion") return { ...a, modes: width, terms: [...a.terms, ...b.terms] };
  if (a.kind !== "pauli" || b.kind !== "pauli") return mixedKinds();
  const sum = new PauliCollector();
  for (const { x, z, coefficient } of [...a.terms, ...b.terms]) sum.add(x, z, coefficient.re, coefficient.im);
  return sum.finish(width);
}

function times(a: Operator, b: Operator): Operator {
  const width = Math.max(widthOf(a), widthOf(b));
  if (a.kind === "fermion" && b.kind === "fermion") {
    checkLimit("fermion terms", a.terms.length * b.terms.length, LIMITS.terms);
    return fermionOperator(
      a.terms.flatMap((l) =>
        b.terms.map((r) => [[...l.ladders, ...r.ladders], l.coefficient.mul(r.coefficient)] as const),
      ),
      width,
    );
  }
  if (a.kind !== "pauli" || b.kind !== "pauli") return mixedKinds();
  const product = new PauliCollector();
  for (const left of a.terms)
    for (const right of b.terms) {
      const { x, z, power } = multiplyStrings(left, right);
      const { re, im } = left.coefficient.mul(right.coefficient);
      product.add(x, z, ...timesPowerOfI(re, im, power));
    }
  return product.finish(width);
}

export const add = <T extends Operator>(first: T, ...rest: T[]): T => rest.reduce<Operator>(plus, first) as T;

/** The product as written: the last factor acts first. */
export const multiply = <T extends Operator>(first: T, ...rest: T[]): T => rest.reduce<Operator>(times, first) as T;

export function scale<T extends Operator>(operator: T, factor: Scalar): T {
  const by = toComplex(factor);
  const terms = by.isZero() ? [] : operator.terms.map((term) => ({ ...term, coefficient: term.coefficient.mul(by) }));
  return { ...operator, terms };
}

export function adjoint<T extends Operator>(operator: T): T {
  const terms = operator.terms.map((term) => ({
    ...term,
    coefficient: term.coefficient.conjugate(),
    ...("ladders" in term && {
      ladders: term.ladders.map(({ mode, creates }) => ({ mode, creates: !creates })).reverse(),
    }),
  }));
  return { ...operator, terms };
}

export const commutator = <T extends Operator>(a: T, b: T): T => add(multiply(a, b), scale(multiply(b, a), -1));
