// The angular distribution of a study of partial waves, with the bands that those on S give it.

import { observeAt } from "../../models/scattering/angular.js";
import type { AngularDistribution, ProbeMoments, ScatteringMeasurement } from "../../results/scattering.js";
import { sum } from "../../support/numbers.js";
import type { BoundedMatrix } from "./budget.js";

export function readAngles(
  { collision, target }: ScatteringMeasurement,
  elements: readonly BoundedMatrix[],
  moments: ProbeMoments,
): AngularDistribution | undefined {
  const { angles } = target;
  if (!angles) return undefined;
  const points = elements.map(({ energy, read, parts }) => {
    const s = read(moments).map((row, a) => row[a]);
    const bands = parts.map(({ band }) => band);
    const moves = parts.map(({ systematics }) => sum(Object.values(systematics)));
    return angles.map((angle) => {
      const { bound, ...values } = observeAt(collision, energy, angle, s);
      return { ...values, band: bound(bands), moved: bound(moves) };
    });
  });
  const each = (of: (point: (typeof points)[number][number]) => number) => points.map((row) => row.map(of));
  return {
    angle: angles,
    differential: each(({ differential }) => differential),
    differentialBand: each(({ band }) => band.differential),
    differentialSystematic: each(({ moved }) => moved.differential),
    ...(collision.coulomb && { rutherford: each(({ rutherford }) => rutherford) }),
    ...(collision.channels[0].j && {
      analysingPower: each(({ analysingPower }) => analysingPower),
      analysingPowerBand: each(({ band }) => band.analysingPower),
      analysingPowerSystematic: each(({ moved }) => moved.analysingPower),
    }),
  };
}
