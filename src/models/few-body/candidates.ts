// Random functions for the search to choose from.

import type { Random } from "../../support/random.js";
import { type Coordinates, range } from "./coordinates.js";
import { clampWidth, type Shape } from "./gaussian.js";

export const pick = <Item>(items: readonly Item[], random: Random): Item => items[Math.floor(random() * items.length)];

export const drawLogUniform = (from: number, to: number, random: Random): number => from * (to / from) ** random();

/** Bell-shaped, with unit variance. */
const drawStep = (random: Random) => 2 * (random() + random() + random() - 1.5);

export const drawVector = ({ nucleons }: Coordinates, random: Random): number[] =>
  range(nucleons).map(() => drawStep(random));

/** The tensor force turns a close pair into a D wave, so the vectors mostly lie along the first pair. */
export function drawVectors(count: number, coordinates: Coordinates, random: Random): number[][] {
  const along = ([i, j]: readonly number[]) =>
    range(coordinates.nucleons).map((k) => Number(k === i) - Number(k === j));
  return range(count).map((k) => {
    const choice = random();
    if (choice < (k === 0 ? 0.85 : 0.55)) return along([0, 1]);
    return choice < 0.85 ? along(pick(coordinates.pairs, random)) : drawVector(coordinates, random);
  });
}

/** The first pair, whose spin and isospin a channel fixes, may be close. The others see its two nucleons nearly alike. */
export function drawWidths({ pairs, nucleons }: Coordinates, random: Random): number[] {
  const distances = range(nucleons).map(() => drawLogUniform(1.2, 8, random));
  return pairs.map(([i, j]) => {
    if (j === 1) return drawLogUniform(0.2, 5, random);
    return i < 2 ? distances[j] * Math.exp(0.2 * drawStep(random)) : drawLogUniform(0.5, 8, random);
  });
}

/** Another term in the expansion of one pair's motion, mostly the closest's. */
export function rescalePair(widths: readonly number[], random: Random): number[] {
  const moved = random() < 0.6 ? widths.indexOf(Math.min(...widths)) : Math.floor(random() * widths.length);
  const factor = drawLogUniform(1.25, moved === 0 ? 2.5 : 5, random) ** (random() < 0.55 ? -1 : 1);
  return widths.map((width, k) => (k === moved ? clampWidth(width * factor) : width));
}

/** From one shape towards another, by `factor` times their distance. */
export const extrapolate = (from: Shape, to: Shape, factor: number): Shape => ({
  widths: from.widths.map((width, k) => clampWidth(width * (to.widths[k] / width) ** factor)),
  vectors: from.vectors.map((vector, k) => vector.map((part, i) => part + factor * (to.vectors[k][i] - part))),
});

/** A shape near the given one. */
export function vary({ widths, vectors }: Shape, random: Random): Shape {
  const size = drawLogUniform(0.1, 0.8, random);
  const choice = random();
  if (vectors.length > 0 && widths.length > 1 && choice < 0.3) {
    const moved = Math.floor(random() * vectors.length);
    const turn = (vector: readonly number[]) => {
      const length = Math.hypot(...vector);
      return vector.map((part) => part + 0.4 * length * size * drawStep(random));
    };
    return { widths, vectors: vectors.map((vector, k) => (k === moved ? turn(vector) : vector)) };
  }
  const moved = Math.floor(random() * widths.length);
  const reach = (k: number) => (choice > 0.7 ? size / 2 : k === moved ? 1.3 * size : 0);
  return { widths: widths.map((width, k) => clampWidth(width * Math.exp(reach(k) * drawStep(random)))), vectors };
}
