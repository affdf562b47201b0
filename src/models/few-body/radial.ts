// The means of a force over a Gaussian distribution of r, as a table in the distribution's width σ.

import { InputError } from "../../support/errors.js";
import { type Force, isCentral } from "./forces.js";

/** For each part of the force: three pairs of vectors are the most that two functions bring. */
export const POWERS = 4;
/** Row k is at σ/(σ + MIDDLE) = k/ROWS, which needs no logarithm, and in which σ⟨V⟩ is smooth even for 1/r. */
export const ROWS = 2048;
export const MIDDLE = 1.5;
/** In fm. No function is wider. */
const WIDEST = 100;

/** The trapezoid rule in log r converges exponentially for a smooth force. */
const STEP = 0.02;
const [NEAREST, FARTHEST] = [1e-7, 10 * WIDEST];
/** How far the rule's even and odd points may disagree. */
const ROUGHEST = 2e-3;

function sample(radial: (r: number) => number, radii: Float64Array): Float64Array {
  const values = radii.map((r) => radial(r));
  if (Math.abs(values[0]) * NEAREST ** 2 > 1e-3)
    throw new InputError("the force is too singular at r = 0; it may grow as 1/r at most");
  let [size, alternating] = [0, 0];
  values.forEach((value, k) => {
    const term = value * radii[k] ** 3 * Math.exp(-radii[k] / 2);
    size += Math.abs(term);
    alternating += k % 2 ? term : -term;
  });
  if (Math.abs(alternating) > ROUGHEST * size)
    throw new InputError("the force has a step, a pole or a peak that is too sharp for Gaussians; smooth it");
  return values;
}

/**
 * With ρ = r/σ, let tʲ stand for ⟨ρ²ʲV⟩/(2j + 1)!! in a central part, ⟨ρ²ʲ⁺²V⟩/(2j + 3)!! in a spin-orbit part and
 * ⟨ρ²ʲ⁺²V⟩/(2j + 5)!! in a tensor part. A row holds σ(t − 1)ʲ for each part and each j.
 */
export function tabulateForce(force: Force): Float64Array {
  const length = Math.ceil(Math.log(FARTHEST / NEAREST) / STEP);
  const radii = Float64Array.from({ length }, (_, k) => NEAREST * Math.exp(k * STEP));
  const samples = force.map(({ radial }) => sample(radial, radii));
  const table = new Float64Array(ROWS * force.length * POWERS);
  const [weights, squares] = [new Float64Array(length), new Float64Array(length)];
  for (let row = 1; row < (ROWS * WIDEST) / (WIDEST + MIDDLE); row++) {
    const width = (MIDDLE * row) / (ROWS - row);
    let end = 0;
    for (; end < length && radii[end] < 10 * width; end++) {
      const rho = radii[end] / width;
      squares[end] = rho * rho;
      weights[end] = width * Math.sqrt(2 / Math.PI) * STEP * rho * rho * rho * Math.exp((-rho * rho) / 2);
    }
    force.forEach((part, index) => {
      const [m0, m1, m2, m3] = sumMoments(samples[index], weights, squares, end);
      const [t0, t1, t2, t3] = isCentral(part)
        ? [m0, m1 / 3, m2 / 15, m3 / 105]
        : part.spin === "tensor"
          ? [m1 / 15, m2 / 105, m3 / 945, 0]
          : [m1 / 3, m2 / 15, m3 / 105, 0];
      table.set([t0, t1 - t0, t2 - 2 * t1 + t0, t3 - 3 * t2 + 3 * t1 - t0], (row * force.length + index) * POWERS);
    });
  }
  return table;
}

function sumMoments(values: Float64Array, weights: Float64Array, squares: Float64Array, end: number): number[] {
  let [m0, m1, m2, m3] = [0, 0, 0, 0];
  for (let k = 0; k < end; k++) {
    const term = values[k] * weights[k];
    const square = squares[k];
    m0 += term;
    m1 += term * square;
    m2 += term * square * square;
    m3 += term * square * square * square;
  }
  return [m0, m1, m2, m3];
}
