// A line on a continuum, of shapes and at shot counts other than those that the correction was made from.

import { expect, test } from "vitest";
import { sampleMoments } from "../../src/noise/sampling.js";
import { fourierMomentsOf } from "../../src/spectral/fourier.js";
import { fitLines } from "../../src/spectral/line-fit/fit.js";
import { sum } from "../../src/support/numbers.js";
import { generator, runs } from "../twins/random.js";

const [MOMENTS, TIME_STEP, LEVELS] = [30, 0.3, 150];
const mean = (values) => sum(values) / values.length;

/** Where the line lies, and the density of a continuum from 4 to 13. */
const SHAPES = {
  "on a plateau": (g) => [8.5 + g.real(), () => 1],
  "on a semicircle": (g) => [8.5 + 2 * g.real(), (x) => Math.sqrt(x * (1 - x))],
  "at a threshold": () => [4, (x) => 1 - x],
  "below a threshold": (g) => [3 + g.real() / 2, () => 1],
  "among random levels": (g) => [8.5 + g.real(), () => -Math.log(1 - g.uniform())],
};

function pullsOf(shape, seed) {
  const g = generator(seed);
  const [energy, density] = SHAPES[shape](g);
  const weight = 0.7 + g.real() / 10;
  const places = g.list(LEVELS, (k) => (k + 0.5) / LEVELS);
  const heights = places.map(density);
  const spectrum = {
    energy: [energy, ...places.map((x) => 4 + 9 * x)],
    weight: [weight, ...heights.map((height) => ((1 - weight) * height) / sum(heights))],
  };
  const first = g.pick([1e4, 1e5, 1e6]);
  const shots = g.list(MOMENTS + 1, (n) => n && Math.ceil(first * Math.exp(-7.6 * (n / MOMENTS) ** 2)));
  const { lines } = fitLines(sampleMoments(fourierMomentsOf(spectrum, TIME_STEP, MOMENTS), shots, seed), {
    uncertainty: { shots, evolution: [] },
    timeStep: TIME_STEP,
    window: [energy - 0.3, energy + 0.3],
    knowledge: { range: [0, 18], recurrence: [] },
    strength: 1,
  });
  return lines.map((line) => [(line.weight - weight) / line.weightError, (line.energy - energy) / line.energyError]);
}

test.each(Object.keys(SHAPES).slice(0, runs(1, 5)))(
  "a line %s is not heavy",
  (shape) => {
    const count = runs(12, 100);
    const pulls = Array.from({ length: count }, (_, seed) => pullsOf(shape, seed)).flat();
    expect(pulls.length).toBeGreaterThan(count / 2);
    for (const part of [0, 1]) {
      const each = pulls.map((pull) => pull[part]);
      expect(Math.abs(mean(each))).toBeLessThan(0.4);
      expect(Math.sqrt(mean(each.map((pull) => pull ** 2)))).toBeLessThan(1.2);
    }
  },
  60_000,
);
