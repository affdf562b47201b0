// A potential as the user gives it, checked once on a fine logarithmic grid, which then tells its range.
import { InputError } from "../../support/errors.js";
import { formatNumber, largest } from "../../support/numbers.js";
import { cutsAround, type Feature, findFeature } from "./features.js";

/** One element of the potential. It throws an InputError where it is not finite. */
export interface RadialFunction {
  (r: number): number;
  /** Where it may have a feature that falls between these radii. */
  landmarks?(radii: readonly number[]): number[];
}

export const addTerm = (base: RadialFunction, factor: number, term: RadialFunction): RadialFunction =>
  Object.assign((r: number) => base(r) + factor * term(r), {
    landmarks: (radii: readonly number[]) => [base, term].flatMap((each) => each.landmarks?.(radii) ?? []),
  });

/** A real symmetric matrix V(r) of short range. */
export interface Potential {
  readonly size: number;
  /** By rows. */
  at(r: number): Float64Array;
  /** The least r beyond which ∫‖V‖dr is at most `area`. */
  reach(area: number): number;
  /** The last r at which ‖V‖ is above `energy`, or 0. */
  extent(energy: number): number;
  /** Where r²‖V‖ is largest: the potential's own scale of length. */
  readonly radius: number;
  /** Its steps and narrow peaks, and rising radii that close in on them. */
  readonly features: readonly Feature[];
  readonly cuts: readonly number[];
}

const [INNERMOST, OUTERMOST, RATIO] = [1e-7, 1e5, 1.01];
/** So many samples span a factor of two in r. */
const OCTAVE = Math.round(Math.log(2) / Math.log(RATIO));

/** The largest sum of a row's sizes, which bounds the eigenvalues. */
export function normOf(matrix: Float64Array, size: number): number {
  let most = 0;
  for (let a = 0; a < size; a++) {
    let row = 0;
    for (let b = 0; b < size; b++) row += Math.abs(matrix[a * size + b]);
    most = Math.max(most, row);
  }
  return most;
}

function checkSymmetric(matrix: Float64Array, size: number, r: number, negligible: number): void {
  const tolerance = 1e-9 * normOf(matrix, size) + negligible;
  for (let a = 0; a < size; a++)
    for (let b = 0; b < a; b++)
      if (Math.abs(matrix[a * size + b] - matrix[b * size + a]) > tolerance)
        throw new InputError(
          `the potential is not symmetric: at r = ${formatNumber(r)}, [${b}][${a}] is ${formatNumber(matrix[b * size + a], 10)} and [${a}][${b}] is ${formatNumber(matrix[a * size + b], 10)}`,
        );
}

/** p in ‖V‖ ~ r^(−p), from the largest values in the first two of these octaves. */
function powerOf(norms: readonly number[]): number {
  const [inner, outer] = [0, 1].map((k) => Math.max(...norms.slice(k * OCTAVE, (k + 1) * OCTAVE)));
  return outer > 0 ? Math.log2(inner / outer) : inner > 0 ? Number.POSITIVE_INFINITY : Number.NaN;
}

function checkTail(norms: readonly number[], negligible: number): void {
  const last = norms.slice(-2 * OCTAVE);
  if (Math.max(...last) <= negligible) return;
  const power = powerOf(last);
  if (power < 0.5)
    throw new InputError(
      "the potential does not vanish at large r, so it is not of short range; put a constant into the channel's `threshold`",
    );
  if (power < 1.5)
    throw new InputError(
      "the potential falls off like 1/r, and such a long-range Coulomb tail has no free waves to match to; give that part as `coulomb: {strength, radius}`, or screen it, as in exp(-r/20)/r",
    );
  if (power < 2.5)
    throw new InputError(
      "the potential falls off like 1/r^2, which is not of short range; the centrifugal term is added from the channel's `l`",
    );
}

function findFeatures(elements: readonly RadialFunction[], radii: readonly number[], negligible: number): Feature[] {
  const features: Feature[] = [];
  // The neighbourhood of a landmark must not reach to where the formula overflows.
  const inside = radii.slice(0, -OCTAVE / 5);
  for (const element of elements)
    for (const at of element.landmarks?.(inside) ?? []) {
      const found = findFeature(element, at, negligible);
      if (found && !features.some((known) => Math.abs(known.at - at) < known.width && known.width < 2 * found.width))
        features.push(found);
    }
  return features;
}

/**
 * Checks that the matrix is finite, symmetric, softer than 1/r² at the origin and of short range.
 * `wavenumber` is a typical one, and with `kinetic` only says where to look and what is negligible.
 */
export function potentialOf(
  elements: readonly (readonly RadialFunction[])[],
  { kinetic, wavenumber }: { kinetic: number; wavenumber: number },
): Potential {
  const size = elements.length;
  const flat = elements.flat();
  const negligible = 1e-14 * kinetic * wavenumber ** 2;
  const [radii, norms]: number[][] = [[], []];
  for (let r = INNERMOST / wavenumber; r < OUTERMOST / wavenumber; r *= RATIO) {
    let matrix: Float64Array;
    try {
      matrix = Float64Array.from(flat, (element) => element(r));
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      // Far outside its range, a formula such as sinh(r)/cosh(r)^3 overflows.
      const tail = norms.slice(-OCTAVE / 4);
      if (norms.some((norm) => norm > negligible) && tail.every((norm) => norm <= negligible)) {
        norms.push(...new Array<number>(2 * OCTAVE).fill(0));
        break;
      }
      throw new InputError(`the potential is not finite: ${error.message}`);
    }
    // Nearer the origin, two ways to write one singular formula differ by their rounding.
    if (r * wavenumber > 1e-4) checkSymmetric(matrix, size, r, negligible);
    radii.push(r);
    norms.push(normOf(matrix, size));
  }
  if (powerOf(norms) > 1.8 && norms[0] * radii[0] ** 2 > 1e-4 * kinetic)
    throw new InputError(
      "the potential is not finite at r = 0, where it grows like 1/r^2 or faster; soften its core, and give a centrifugal term as the channel's `l`",
    );
  checkTail(norms, negligible);

  const features = findFeatures(flat, radii, 1e-6 * kinetic * wavenumber);
  const cuts = cutsAround(features);
  norms.length = radii.length;
  for (const r of cuts) {
    const matrix = Float64Array.from(flat, (element) => element(r));
    checkSymmetric(matrix, size, r, Math.max(negligible, 1e-6 * kinetic * wavenumber ** 2));
    const place = radii.findLastIndex((each) => each < r) + 1;
    radii.splice(place, 0, r);
    norms.splice(place, 0, normOf(matrix, size));
  }

  const areas = radii.map(() => 0);
  for (let k = radii.length - 2; k >= 0; k--) areas[k] = areas[k + 1] + norms[k] * (radii[k + 1] - radii[k]);
  const beyond = (index: number) => (index < 0 ? 0 : radii[Math.min(index + 1, radii.length - 1)]);
  const end = beyond(norms.findLastIndex((norm) => norm > negligible));
  const strengths = radii.map((r, k) => (r < end ? r * r * norms[k] : 0));
  return {
    size,
    features,
    cuts,
    at(r) {
      const matrix = new Float64Array(size * size);
      if (r < end)
        for (let a = 0; a < size; a++)
          for (let b = a; b < size; b++) matrix[a * size + b] = matrix[b * size + a] = elements[a][b](r);
      return matrix;
    },
    reach: (area) => beyond(areas.findLastIndex((each) => each > area)),
    extent: (energy) => beyond(norms.findLastIndex((norm) => norm > energy)),
    radius: end > 0 ? radii[strengths.indexOf(largest(strengths))] : 1 / wavenumber,
  };
}
