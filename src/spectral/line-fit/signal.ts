// Moments as data to fit. Rows 2n and 2n + 1 hold Re mₙ and Im mₙ, each over its standard deviation.

import type { Moments } from "../../numerics/moments.js";
import { dot } from "../../numerics/vectors.js";
import type { Uncertainty } from "../functional.js";

/** A term weight · exp(−in · angle) of the fit, where angle = E δt. It may be a line, or stand in for a dense stretch. */
export interface Component {
  readonly angle: number;
  readonly weight: number;
  /** The rms spread of its parts, if it was joined from several. */
  readonly width?: number;
}

export interface Signal {
  /** N */
  readonly moments: number;
  readonly rows: Float64Array;
  /** 1 over each row's standard deviation; 0 where the moment is lost. */
  readonly precision: Float64Array;
  /** 1 over the root mean square of n, weighted by the shots: lines closer than this angle overlap. */
  readonly blur: number;
}

/** No moment counts as more precise than this, since normal equations in double precision resolve no more. */
const FINEST_DEVIATION = 1e-5;

/** About as steep as the shots of a default plan fall. */
const TAPER = 4;

export const TURN = 2 * Math.PI;

/** Into [−π, π]. */
export const wrapped = (angle: number): number => angle - TURN * Math.round(angle / TURN);

export const rowsOf = ({ re, im }: Moments, moments: number): Float64Array =>
  Float64Array.from({ length: 2 * moments + 2 }, (_, row) => (row % 2 ? im : re)[row >> 1]);

/**
 * 1 over each row's standard deviation. A mean m of S shots has the variance (1 − m²)/S. It is taken at the `expected`
 * m, since the measured one would give a single shot infinite weight; without that, m = 0 gives the largest variance.
 */
export function precisionOf(
  moments: number,
  { shots, lost }: Uncertainty,
  expected: readonly Component[] = [],
): Float64Array {
  const zeros = new Float64Array(2 * moments + 2);
  const precision = withComponents(
    zeros,
    zeros.map(() => 1),
    expected,
    1,
  ).map((mean, row) => {
    // m₀ is exact, but imposing Σ weight = 1 would hand the strength of unseen lines to the seen ones.
    // With half the weight of m₁ it completes the sum over ±n, so that distant lines stay independent.
    const count = shots[Math.max(1, row >> 1)];
    // Near |m| = 1 a rare outcome is far from Gaussian, and must not pull the fit.
    const variance = row === 0 ? 1 : Math.max(1 - mean ** 2, Math.min(0.2, 4 / count));
    const deviation = Math.max(FINEST_DEVIATION, count > 0 ? Math.sqrt(variance / count) : 0);
    return row === 1 ? 0 : (row === 0 ? Math.SQRT1_2 : 1) / deviation;
  });
  for (const n of lost ?? []) precision.fill(0, n === 1 ? 0 : 2 * n, 2 * n + 2);
  return precision;
}

/** The precision held under a Gaussian in n, so that a line has no side lobes to be taken for more lines. */
export function tapered(precision: Float64Array): Float64Array {
  const [most, moments] = [precision.reduce((a, b) => Math.max(a, b)), precision.length / 2 - 1];
  return precision.map((each, row) => Math.min(each, most * Math.exp(-TAPER * ((row >> 1) / moments) ** 2)));
}

export function signalOf(values: Float64Array, precision: Float64Array): Signal {
  const timed = precision.map((each, row) => each * (row >> 1));
  const blur = Math.sqrt(dot(precision, precision) / dot(timed, timed));
  return { moments: values.length / 2 - 1, rows: values.map((value, row) => value * precision[row]), precision, blur };
}

/** The rows of a line of unit weight. */
export function waveOf(precision: Float64Array, angle: number): Float64Array {
  const wave = new Float64Array(precision.length);
  const [cos, sin] = [Math.cos(angle), -Math.sin(angle)];
  let re = 1;
  let im = 0;
  for (let row = 0; row < wave.length; row += 2) {
    wave[row] = re * precision[row];
    wave[row + 1] = im * precision[row + 1];
    const turned = re * cos - im * sin;
    im = re * sin + im * cos;
    re = turned;
  }
  return wave;
}

/** The derivative of a line's rows by its angle. */
export function slopeOf(precision: Float64Array, { angle, weight }: Component): Float64Array {
  const slope = new Float64Array(precision.length);
  const [cos, sin] = [Math.cos(angle), -Math.sin(angle)];
  let re = 0;
  let im = -weight;
  for (let row = 0; row < slope.length; row += 2) {
    slope[row] = (row >> 1) * re * precision[row];
    slope[row + 1] = (row >> 1) * im * precision[row + 1];
    const turned = re * cos - im * sin;
    im = re * sin + im * cos;
    re = turned;
  }
  return slope;
}

/** The derivative of a line's rows by the variance of its angle, were it a cluster. */
export const broadeningOf = (precision: Float64Array, { angle, weight }: Component): Float64Array =>
  waveOf(precision, angle).map((value, row) => (-weight * (row >> 1) ** 2 * value) / 2);

/** The rows of a line that is spread into a Gaussian of this width. */
export const smearedOf = (precision: Float64Array, { angle, weight }: Component, width: number): Float64Array =>
  waveOf(precision, angle).map((value, row) => weight * Math.exp(-(((row >> 1) * width) ** 2) / 2) * value);

/** rows + Σ factors[k] · columns[k] */
export function combined(
  rows: Float64Array,
  columns: readonly Float64Array[],
  factors: readonly number[],
): Float64Array {
  const result = rows.slice();
  columns.forEach((column, k) => {
    const factor = factors[k];
    for (let row = 0; row < result.length; row++) result[row] += factor * column[row];
  });
  return result;
}

/** The rows with the components added, or taken away. */
export const withComponents = (
  rows: Float64Array,
  precision: Float64Array,
  components: readonly Component[],
  sign: 1 | -1,
): Float64Array =>
  combined(
    rows,
    components.map(({ angle }) => waveOf(precision, angle)),
    components.map(({ weight }) => sign * weight),
  );
