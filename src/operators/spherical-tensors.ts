// Tells a spherical tensor by its commutators with J₊ and J₋.

import { largest, sum } from "../support/numbers.js";
import { add, adjoint, scale } from "./algebra.js";
import { commute, multiplyStrings, PauliCollector, type PauliSum } from "./pauli.js";
import { timesPowerOfI } from "./scalar.js";

/** Beside an operator's norm, what rounding leaves of a commutator that vanishes. */
const VANISHES = 1e-10;
/** Commutators of larger operators cost more than the other M states do. */
const MOST_PRODUCTS = 2e6;

const normOf = ({ terms }: PauliSum) => Math.sqrt(sum(terms.map(({ coefficient }) => coefficient.abs() ** 2)));

/** From the few pairs of strings that anticommute, and not from two whole products. */
function commutatorOf(a: PauliSum, b: PauliSum): PauliSum {
  const collector = new PauliCollector();
  for (const left of a.terms)
    for (const right of b.terms) {
      if (commute(left, right)) continue;
      const { x, z, power } = multiplyStrings(left, right);
      const { re, im } = left.coefficient.mul(right.coefficient);
      collector.add(x, z, ...timesPowerOfI(2 * re, 2 * im, power));
    }
  return collector.finish(Math.max(a.qubits, b.qubits));
}

/** Whether the response of the operator is the same from every M of a multiplet, by `findHighestComponent`. */
export const isSummedOverComponents = (operator: PauliSum, raising: PauliSum): boolean =>
  operator.terms.length === 0 || findHighestComponent(operator, raising) !== undefined;

/**
 * Where the operator is the sum of all components of one spherical tensor, each with a phase of its own: the highest
 * of them, times the root of their number. Commutators with J₊ lead to it, and those with J₋ from there to the others.
 */
export function findHighestComponent(operator: PauliSum, raising: PauliSum): PauliSum | undefined {
  if (operator.terms.length === 0 || operator.terms.length * raising.terms.length > MOST_PRODUCTS) return undefined;
  const unit = scale(operator, 1 / normOf(operator));
  const ladder = (by: PauliSum, start: PauliSum): PauliSum[] => {
    const next = commutatorOf(by, start);
    const norm = normOf(next);
    if (norm < VANISHES) return [start];
    const cut = 1e-13 * largest(next.terms.map(({ coefficient }) => coefficient.abs()));
    const terms = next.terms.filter(({ coefficient }) => coefficient.abs() > cut);
    return [start, ...ladder(by, scale({ ...next, terms }, 1 / norm))];
  };
  const raised = ladder(raising, unit);
  const components = ladder(adjoint(raising), raised[raised.length - 1]);
  if (components.length !== raised.length) return undefined;
  // Unit operators u and c have ‖u + c‖² = 2 + 2 Re⟨c|u⟩. Equal overlaps of this size leave nothing over.
  const isSum = components.every((component) => {
    const [re, im] = [1, { re: 0, im: 1 }].map((phase) => normOf(add(unit, scale(component, phase))) ** 2 / 2 - 1);
    return Math.abs(components.length * (re * re + im * im) - 1) < VANISHES;
  });
  if (!isSum) return undefined;
  return components.length > 1 ? scale(components[0], normOf(operator)) : operator;
}
