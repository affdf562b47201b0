// Which components are lines, and how well they are known.
//
// A few components fit any dense stretch, as the nodes of a quadrature rule do. What tells a line from such a node is
// that the data still ask for it when a smooth pedestal, as wide as the gap to its neighbours, is offered in its place.

import { choleskySolver, gramMatrix, projectOnto } from "../../numerics/normal-equations.js";
import { dot, unitVector } from "../../numerics/vectors.js";
import { weighted } from "../functional.js";
import { absorbedFrom } from "./continuum.js";
import { peaksOf } from "./periodogram.js";
import { type Fit, jacobianOf } from "./refine.js";
import { broadeningOf, type Component, combined, type Signal, smearedOf, TURN, waveOf, wrapped } from "./signal.js";

/** Standard deviations and widths, in angle. */
export interface Resolved {
  /** What a continuum under the line is estimated to add to its component. */
  readonly excess: Component;
  readonly angleError: number;
  readonly weightError: number;
  /** The upper limit, at two standard deviations, on the root-mean-square spread of its strength. */
  readonly widthLimit: number;
  /** To first order, the most that errors of these sizes in the moments move it. */
  largestShift(errors: readonly number[]): Component;
}

export interface Assessed extends Component {
  /** Roughly how far to each side its strength lies. */
  readonly reach: number;
  /** Absent if it is not resolved as a line. */
  readonly line?: Resolved;
}

/** A neighbour below this share of a component's weight is no part of the same smooth stretch. */
const PEER = 1 / 8;
/** Components as wide as this share of their gaps would add up to a smooth curve. */
const SMOOTH_WIDTH = 0.35;
/** A line stands this many standard deviations above a pedestal of that width. */
const EXCLUDED = 4;
/** In blurs: the gap that a lone component counts as having. */
const LONE = 12;
/** In blurs: beyond this gap, components do not affect each other. */
export const FAR = 4;
/** In blurs: components of a stretch that lie farther apart than this have missed some between them. */
const WIDEST_SPACING = 2.5;

/** By how much the residual is larger than the shots explain: 1 for a good fit. */
export function misfitOf({ precision, moments }: Signal, { components, residual, chiSquared }: Fit): number {
  const freedom = Math.max(1, precision.filter((each) => each > 0).length - 2 * components.length);
  const overall = chiSquared > freedom + 5 * Math.sqrt(2 * freedom) + 10 ? Math.sqrt(chiSquared / freedom) : 1;
  // Strength that the search did not reach is concentrated in energy, and hardly shows in χ².
  return Math.max(overall, (peaksOf(residual, precision)[0]?.score ?? 0) / detectionOf(moments));
}

/** In standard deviations: noise reaches this at some energy in roughly one of a thousand runs, or fewer. */
const detectionOf = (moments: number) => Math.sqrt(2 * Math.log(moments) + 14);

/** The weight at which a lone line is detected. */
export const faintestOf = ({ precision, moments }: Signal): number =>
  detectionOf(moments) / Math.sqrt(dot(precision, precision) / 2);

/** The fit, linearised, with further parameters that are known beforehand to within `deviations`. */
function linearised(columns: readonly Float64Array[], misfit: number, deviations: readonly number[] = []) {
  const free = columns.length - deviations.length;
  const solve = choleskySolver(gramMatrix(columns), (k) => (k < free ? 0 : (misfit / deviations[k - free]) ** 2));
  const covariance = (k: number) => solve(unitVector(columns.length, k));
  return { solve, covariance, deviation: (k: number) => misfit * Math.sqrt(covariance(k)[k]) };
}

/** From a component to the nearest that is not far weaker. */
function gapOf(line: Component, components: readonly Component[]): number {
  const peers = components.filter((other) => other !== line && other.weight > PEER * line.weight);
  return Math.min(...peers.map(({ angle }) => Math.abs(wrapped(angle - line.angle))));
}

/** The components must rise in angle. */
export function assess(signal: Signal, { components, residual }: Fit, misfit: number): Assessed[] {
  const { precision, blur, moments } = signal;
  const count = components.length;
  const jacobian = jacobianOf(precision, components);
  const plain = linearised(jacobian, misfit);

  /** How much of one more column the data show, at least none, and what each parameter gives up for a unit of it. */
  const added = (column: Float64Array) => {
    const without = (rows: Float64Array, parts: number[]) =>
      combined(
        rows,
        jacobian,
        parts.map((part) => -part),
      );
    const taken = plain.solve(projectOnto(jacobian, column));
    let free = without(column, taken);
    // A second pass takes out the rounding of the first, which could pass for information.
    if (dot(free, free) < 1e-4 * dot(column, column)) free = without(free, plain.solve(projectOnto(jacobian, free)));
    const norm = dot(free, free);
    return { value: Math.max(0, dot(free, residual) / norm), deviation: misfit / Math.sqrt(norm), taken };
  };

  // Pedestals and widths are tried one at a time: none can be negative, so a neighbour's cannot make up for this one's.
  const tested = components.map((component, k) => {
    const gap = Math.min(gapOf(component, components), LONE * blur);
    const { value, deviation, taken } = added(smearedOf(precision, component, SMOOTH_WIDTH * gap));
    const [pedestal, pedestalError, weightError] = [
      taken[k] * value,
      Math.abs(taken[k]) * deviation,
      plain.deviation(k),
    ];
    const sharp =
      component.weight > detectionOf(moments) * weightError &&
      component.weight - pedestal > EXCLUDED * Math.hypot(weightError, pedestalError) &&
      value < EXCLUDED * deviation;
    // The parts of a cluster may have taken a pedestal out of the residual, which then cannot limit it.
    const pedestalLimit = component.width ? component.weight : Math.abs(pedestal) + 2 * pedestalError;
    return { gap, sharp, pedestalLimit };
  });

  // A dense stretch goes on between its components, so as much again may lie in each gap beside one.
  const next = (k: number) => (k + 1) % count;
  const gapsAbove = components.map(({ angle }, k) => components[next(k)].angle - angle + (next(k) ? 0 : TURN));
  const loose = components.map(({ weight }, k) => (tested[k].sharp ? 0 : weight));
  const fillers = components
    .map(({ angle }, k) => ({ angle: angle + gapsAbove[k] / 2, weight: Math.max(loose[k], loose[next(k)]) }))
    .filter(({ weight }, k) => weight > 0 && gapsAbove[k] < FAR * blur);
  const filled =
    fillers.length > 0 && tested.some(({ sharp }) => sharp)
      ? linearised(
          [...jacobian, ...fillers.map(({ angle }) => waveOf(precision, angle))],
          misfit,
          fillers.map(({ weight }) => weight),
        )
      : plain;
  /** The sides of a component on which a dense stretch lies. */
  const flanksOf = (k: number) =>
    [-1, 1].flatMap((side) => {
      const [near, far] = [1, 2].map((steps) => (k + side * steps + 2 * count) % count);
      const [gap, spacing] = (side > 0 ? [k, near] : [near, far]).map((below) => gapsAbove[below]);
      const dense = loose[far] > 0 && spacing < 2 * FAR * blur;
      return dense ? [{ side, weight: loose[near], gap, spacing: Math.min(spacing, WIDEST_SPACING * blur) }] : [];
    });
  /** Wherever its components lie, it may go on under a line, which then takes up its density over √(2π) blurs. */
  const mostAbsorbed = (k: number) => {
    const from = (neighbour: number, gap: number) =>
      gap < 2 * FAR * blur ? loose[neighbour] * Math.min(1, (Math.sqrt(TURN) * blur) / gap) : 0;
    const below = (k + count - 1) % count;
    return Math.min(tested[k].pedestalLimit, (from(below, gapsAbove[below]) + from(next(k), gapsAbove[k])) / 2);
  };

  const largestShift = (parameter: number, errors: readonly number[]) => {
    const gain = combined(new Float64Array(precision.length), jacobian, plain.covariance(parameter));
    const sizeOf = (n: number) => Math.hypot(gain[2 * n] * precision[2 * n], gain[2 * n + 1] * precision[2 * n + 1]);
    return weighted(
      Array.from({ length: moments + 1 }, (_, n) => sizeOf(n)),
      errors,
    );
  };
  return components.map((component, k): Assessed => {
    const unresolved = { ...component, reach: Math.min(blur, tested[k].gap / 2) };
    if (!tested[k].sharp) return unresolved;
    const absorbed = absorbedFrom(flanksOf(k));
    const weight = component.weight - absorbed.weight;
    if (!(component.weight > EXCLUDED * Math.hypot(filled.deviation(k), Math.max(mostAbsorbed(k), absorbed.weight))))
      return unresolved;
    const excess = { weight: absorbed.weight, angle: absorbed.moment / weight };
    const variance = added(broadeningOf(precision, component));
    const widthLimit = Math.sqrt((component.width ?? 0) ** 2 + variance.value + 2 * variance.deviation);
    const line = {
      excess,
      weightError: Math.hypot(filled.deviation(k), Math.max(mostAbsorbed(k) - excess.weight / 2, excess.weight / 2)),
      angleError: Math.hypot(filled.deviation(count + k), excess.angle / 2),
      widthLimit,
      largestShift: (errors: readonly number[]) => ({
        weight: largestShift(k, errors),
        angle: largestShift(count + k, errors),
      }),
    };
    return { ...component, reach: widthLimit, line };
  });
}
