// The nearest minimum of χ²: Levenberg-Marquardt in the angles, with the weights solved for at each step.

import { choleskySolver, gramMatrix, projectOnto } from "../../numerics/normal-equations.js";
import { dot } from "../../numerics/vectors.js";
import { type Component, combined, slopeOf, waveOf, wrapped } from "./signal.js";

export interface Fit {
  readonly components: readonly Component[];
  readonly residual: Float64Array;
  readonly chiSquared: number;
}

/** Counts multiplications, so that a search ends at the same point on every machine. */
export interface Effort {
  spent: number;
}

/** Setting up a column takes about as long as this many rows of it. */
const ALLOCATION = 100;
const MOST_STEPS = 30;
/** A step that gains less χ² than this moved no parameter by more than a seventh of its error, and is the last. */
const SETTLED = 0.02;

/** The derivatives by each weight, and then by each angle. */
export const jacobianOf = (precision: Float64Array, components: readonly Component[]): Float64Array[] => [
  ...components.map(({ angle }) => waveOf(precision, angle)),
  ...components.map((component) => slopeOf(precision, component)),
];

/** The best weights at these angles. While one is not positive, the lowest is left out. */
function weighed(rows: Float64Array, precision: Float64Array, angles: readonly number[]): Fit {
  const waves = angles.map((angle) => waveOf(precision, angle));
  const weights = choleskySolver(gramMatrix(waves))(projectOnto(waves, rows));
  const lowest = Math.min(...weights);
  if (!(lowest > 0)) return weighed(rows, precision, angles.toSpliced(weights.indexOf(lowest), 1));
  const residual = combined(
    rows,
    waves,
    weights.map((weight) => -weight),
  );
  const components = angles.map((angle, k) => ({ angle: wrapped(angle), weight: weights[k] }));
  return { components, residual, chiSquared: dot(residual, residual) };
}

export function refined(rows: Float64Array, precision: Float64Array, angles: readonly number[], effort: Effort): Fit {
  let fit = weighed(rows, precision, angles);
  let damping = 1e-6;
  for (let step = 0; step < MOST_STEPS && fit.components.length > 0; step++) {
    const { components, residual, chiSquared } = fit;
    const count = components.length;
    const columns = jacobianOf(precision, components);
    const [gram, gradient] = [gramMatrix(columns), projectOnto(columns, residual)];
    // An angle is damped by the same amount whatever its weight, or the weakest would take the wildest steps.
    const stiffness = Math.max(...components.map((_, k) => gram[count + k][count + k]));
    effort.spent += 2 * (rows.length + ALLOCATION) * count * (count + 8);
    for (; damping < 1e3; damping *= 10) {
      const move = choleskySolver(gram, (k) => (k < count ? 0 : damping * Math.sqrt(stiffness * gram[k][k])))(gradient);
      const moved = components.map(({ angle }, k) => angle + move[count + k]);
      const next = weighed(rows, precision, moved);
      effort.spent += count ** 3 + ((rows.length + ALLOCATION) * count * (count + 16)) / 2;
      if (next.chiSquared <= chiSquared + 1e-9) {
        fit = next;
        break;
      }
    }
    if (chiSquared - fit.chiSquared < SETTLED + 1e-4 * Math.max(0, chiSquared - 2 * rows.length)) break;
    damping = Math.max(1e-16, damping / 30);
  }
  return fit;
}
