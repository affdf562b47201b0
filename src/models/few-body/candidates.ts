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

/** The tensor force turns a close pair into a D wave, so the vectors often lie along the closest. */
export function drawVectors(count: number, widths: readonly number[], coordinates: Coordinates, random: Random) {
  const { pairs, nucleons } = coordinates;
  const [i, j] = random() < 0.7 ? pairs[widths.indexOf(Math.min(...widths))] : pick(pairs, random);
  const along = range(nucleons).map((k) => Number(k === i) - Number(k === j));
  return range(count).map(() => (random() < 0.65 ? along : drawVector(coordinates, random)));
}

export const drawWidths = ({ pairs }: Coordinates, random: Random): number[] =>
  pairs.map(() => (random() < 1.2 / pairs.length ? drawLogUniform(0.2, 2, random) : drawLogUniform(1, 10, random)));

/** A shape near the given one. */
export function vary({ widths, vectors }: Shape, random: Random): Shape {
  const size = drawLogUniform(0.1, 0.8, random);
  const choice = random();
  if (vectors.length > 0 && widths.length > 1 && choice < 0.3) {
    const moved = Math.floor(random() * vectors.length);
    const turn = (vector: readonly number[]) => {
      const length = Math.hypot(...vector);
      return vector.map((part) => part / length + 0.4 * size * drawStep(random));
    };
    return { widths, vectors: vectors.map((vector, k) => (k === moved ? turn(vector) : vector)) };
  }
  const moved = Math.floor(random() * widths.length);
  const reach = (k: number) => (choice > 0.7 ? size / 2 : k === moved ? 1.3 * size : 0);
  return { widths: widths.map((width, k) => clampWidth(width * Math.exp(reach(k) * drawStep(random)))), vectors };
}
