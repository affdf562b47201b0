// Places where a potential changes too quickly for any fixed grid to be sure of seeing it.

import { lagrangeAt, unitRule } from "../../numerics/quadrature.js";
import { InputError } from "../../support/errors.js";
import { formatNumber, largest, sum } from "../../support/numbers.js";

export interface Feature {
  readonly at: number;
  /** Within this distance, one polynomial describes the potential. */
  readonly width: number;
  /** Roughly, the area under what a polynomial over the whole neighbourhood misses. */
  readonly area: number;
}

/** As fractions of r: the neighbourhood that every mesh samples, and the least distance that rounding leaves. */
const [NEIGHBOURHOOD, FINEST] = [0.05, 1e-12];
const POINTS = 10;

/** Closes in on the least value between the two radii. */
function descend(value: (r: number) => number, from: number, to: number): number {
  let [low, high] = [from, to];
  while (high - low > 4 * Number.EPSILON * high) {
    const third = (high - low) / 3;
    if (value(low + third) < value(high - third)) high -= third;
    else low += third;
  }
  return (low + high) / 2;
}

/** The zeros and turning points of a formula's inner parts. A narrow peak or step lies at one, as r − 3 shows in tanh(1e6(r − 3)). */
export function findLandmarks(parts: readonly ((r: number) => number)[], radii: readonly number[]): number[] {
  return parts.flatMap((part) => {
    const values = radii.map((r) => part(r));
    const found: number[] = [];
    const addZero = (from: number, to: number) => {
      if (Math.sign(part(from)) !== Math.sign(part(to))) found.push(descend((r) => Math.abs(part(r)), from, to));
    };
    for (let k = 1; k + 1 < radii.length; k++) {
      const [rise, next] = [values[k] - values[k - 1], values[k + 1] - values[k]];
      if (values[k] !== 0 && values[k] * values[k + 1] <= 0 && values[k + 2] !== 0) addZero(radii[k], radii[k + 1]);
      if (!(rise * next <= 0 && Math.abs(rise) > 1e-9 * Math.abs(values[k]))) continue;
      const turn = descend((r) => -Math.sign(rise) * part(r), radii[k - 1], radii[k + 1]);
      found.push(turn);
      // Two zeros may lie between the same two samples.
      addZero(radii[k - 1], turn);
      addZero(turn, radii[k + 1]);
    }
    return found;
  });
}

/** Distances that halve from `widest` down to `least`, on both sides of r. */
function ladderAround(r: number, widest: number, least: number): number[] {
  const radii: number[] = [];
  for (let distance = widest; distance >= least; distance /= 2) radii.push(r - distance, r + distance);
  return radii;
}

/** Radii that close in on each feature, rising. Between two of them the potential is smooth. */
export const cutsAround = (features: readonly Feature[]): number[] =>
  features.flatMap(({ at, width }) => ladderAround(at, NEIGHBOURHOOD * at, width / 4)).sort((a, b) => a - b);

/** The feature of one element at a landmark, unless a polynomial misses less than the `negligible` area there. */
export function findFeature(element: (r: number) => number, at: number, negligible: number): Feature | undefined {
  const { nodes } = unitRule(POINTS, false);
  const ladder = ladderAround(at, NEIGHBOURHOOD * at, FINEST * at).map((r) => ({ r, value: element(r) }));
  const missedWithin = (width: number) => {
    const values = nodes.map((x) => element(at + width * (2 * x - 1)));
    const areas = ladder
      .filter(({ r }) => Math.abs(r - at) < 1.5 * width)
      .map(({ r, value }) => {
        const fitted = sum(values.map((each, i) => each * lagrangeAt(nodes, i, ((r - at) / width + 1) / 2)));
        return Math.abs((value - fitted) * (r - at));
      });
    return largest(areas);
  };
  let width = NEIGHBOURHOOD * at;
  const area = missedWithin(width);
  if (area <= negligible) return undefined;
  const [nearest, near] = [ladder.slice(-2), ladder.slice(-22, -20)].map((pair) =>
    largest(pair.map(({ value }) => Math.abs(value))),
  );
  if (nearest > 10 * near)
    throw new InputError(
      `the potential is not finite near r = ${formatNumber(at)}, or has a peak there that is too narrow to resolve`,
    );
  do width /= 2;
  while (width > 4 * FINEST * at && missedWithin(width) > negligible);
  return { at, width, area };
}
