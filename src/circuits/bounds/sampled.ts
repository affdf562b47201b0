// On a small sector, the error itself is computed at a few step lengths, and Riesz's lemma bounds it between them.

import type { Matrix } from "../../numerics/hermitian.js";
import { adjoint, type Element, eigenvalues, identityMatrix, times, zeroMatrix } from "../../numerics/hermitian.js";
import { type Order, sweepsOf, type TermGroup } from "../formula.js";
import { majorantNorm, sectorElements } from "./sector-elements.js";

export const MOST_SAMPLED_STATES = 72;
/** Multiplications of complex numbers, for one order. */
const MOST_WORK = 1.6e7;
/** The share by which the gaps between the samples may raise the number of steps. */
const SLACK = 1.08;

/** Each element of a step is a sum of exp(iωτ), where no |ω| is above the heaviest path through its rotations. */
function highestFrequency(elements: readonly Element[], size: number, order: Order): number {
  const paths = new Float64Array(size);
  const sizes = elements.map(({ re, im }) => Math.hypot(re, im));
  for (const { weight, reversed } of sweepsOf(order))
    for (let turn = 0; turn < elements.length; turn++) {
      const k = reversed ? elements.length - 1 - turn : turn;
      const { row, column } = elements[k];
      paths[row] = paths[column] = Math.max(paths[row], paths[column]) + Math.abs(weight) * sizes[k];
    }
  return Math.max(...paths);
}

/** matrix ← exp(−i · time · element and its conjugate) · matrix */
function rotate({ size, re, im }: Matrix, element: Element, time: number): void {
  const length = Math.hypot(element.re, element.im);
  if (length === 0) return;
  const cos = Math.cos(length * time);
  const p = (Math.sin(length * time) * element.im) / length;
  const q = (-Math.sin(length * time) * element.re) / length;
  for (let i = element.row * size, j = element.column * size, end = i + size; i < end; i++, j++) {
    const a = re[i];
    const b = im[i];
    const c = re[j];
    const d = im[j];
    re[i] = cos * a + p * c - q * d;
    im[i] = cos * b + p * d + q * c;
    re[j] = cos * c - p * a - q * b;
    im[j] = cos * d - p * b + q * a;
  }
}

function stepOf(elements: readonly Element[], size: number, order: Order, length: number): Matrix {
  if (order > 2) {
    // Four of Suzuki's five factors are the same.
    const share = 1 / (4 - 4 ** (1 / (order - 1)));
    const inner = (factor: number) => stepOf(elements, size, order === 6 ? 4 : 2, factor * length);
    const outer = inner(share);
    const twice = times(outer, outer);
    return times(twice, times(inner(1 - 4 * share), twice));
  }
  const step = identityMatrix(size);
  for (const { weight, reversed } of sweepsOf(order))
    for (const element of reversed ? elements.toReversed() : elements) rotate(step, element, weight * length);
  return step;
}

/** exp(−i · time · H) by its series, for ‖H‖ · time ≤ 1. */
function exactStep(elements: readonly Element[], size: number, time: number): Matrix {
  const generator = zeroMatrix(size);
  for (const { row, column, re, im } of elements) {
    generator.re[row * size + column] += time * im;
    generator.im[row * size + column] -= time * re;
    if (row === column) continue;
    generator.re[column * size + row] -= time * im;
    generator.im[column * size + row] -= time * re;
  }
  let step = identityMatrix(size);
  for (let power = 18; power > 0; power--) {
    step = times(generator, step);
    for (let k = 0; k < size * size; k++) {
      step.re[k] = step.re[k] / power + (k % (size + 1) === 0 ? 1 : 0);
      step.im[k] /= power;
    }
  }
  return step;
}

function distance(a: Matrix, b: Matrix): number {
  const difference = { size: a.size, re: a.re.map((v, k) => v - b.re[k]), im: a.im.map((v, k) => v - b.im[k]) };
  const { values, error } = eigenvalues(times(adjoint(difference), difference));
  return Math.sqrt(values[a.size - 1] + error);
}

/** Infinity where too few samples can be afforded to prove less than `ceiling`. */
export function sampledConstant(
  groups: readonly TermGroup[],
  states: readonly number[],
): (order: Order, ceiling: number) => number {
  const size = states.length;
  const elements = sectorElements(groups, states);
  const norm = majorantNorm(
    elements,
    elements.map(({ re, im }) => Math.hypot(re, im)),
    size,
  );
  return (order, ceiling) => {
    if (norm === 0) return 0;
    const angle = Math.acos(SLACK ** -order);
    const gap = angle / Math.max(norm, highestFrequency(elements, size, order));
    const [sweeps, products] = { 1: [2, 5], 2: [2, 3], 4: [4, 6], 6: [8, 12] }[order];
    const samples = Math.floor(MOST_WORK / (3 * sweeps * elements.length * size + products * size ** 3 + 5000));
    const beyond = (count: number) => 2 / (2 * count * gap) ** (order + 1);
    if (beyond(samples) >= ceiling) return Infinity;
    let exact = exactStep(elements, size, gap);
    const stride = times(exact, exact);
    // A row of the step meets this many rotations, and each may be off by a few roundings.
    const rotations = ((2 * elements.length * sweepsOf(order).length) / size + size) * Math.sqrt(size);
    let [between, count] = [0, 0];
    for (; count < samples && between < beyond(count); count++) {
      const length = (2 * count + 1) * gap;
      let error = distance(stepOf(elements, size, order, length), exact);
      // A symmetric formula's error is even in τ.
      if (order === 1) error = Math.max(error, distance(stepOf(elements, size, order, -length), adjoint(exact)));
      const rounding = 4 * Number.EPSILON * rotations * (count + 1);
      between = Math.max(between, (error + rounding) / length ** (order + 1) / Math.cos(angle));
      exact = times(stride, exact);
    }
    return Math.max(between, beyond(count));
  };
}
