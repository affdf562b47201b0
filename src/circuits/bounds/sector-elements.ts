// The matrix elements of groups between the states of a small sector.

import type { Element } from "../../numerics/hermitian.js";
import { popcount32 } from "../../operators/bits.js";
import type { TermGroup } from "../formula.js";

/**
 * Those on and below the diagonal, group by group. No two of a group share a row or a column. A diagonal group is
 * given about the middle of its range, which is the same phase in the formula and in the exact evolution.
 */
export function sectorElements(groups: readonly TermGroup[], states: readonly number[]): Element[] {
  const rows = new Map(states.map((state, row) => [state, row]));
  return groups.flatMap(({ x, terms }) => {
    const flips = Number(x);
    const words = terms.map(({ z }) => Number(z));
    const elements: Element[] = [];
    states.forEach((state, column) => {
      const row = rows.get(state ^ flips) ?? -1;
      if (row < column) return;
      const parts = [0, 0];
      for (let k = 0; k < words.length; k++) {
        const power = popcount32(flips & words[k]) + 2 * popcount32(state & words[k]);
        parts[power & 1] += power & 2 ? -terms[k].weight : terms[k].weight;
      }
      if (flips === 0 || parts[0] !== 0 || parts[1] !== 0) elements.push({ row, column, re: parts[0], im: parts[1] });
    });
    if (flips !== 0) return elements;
    const end = (pick: typeof Math.max) => elements.reduce((value, { re }) => pick(value, re), elements[0]?.re);
    const middle = (end(Math.min) + end(Math.max)) / 2;
    return elements.map((element) => ({ ...element, re: element.re - middle }));
  });
}

/**
 * Bounds the norm of the symmetric matrix that has sizes[k] ≥ 0 at elements[k]. For any positive v it is at most the
 * largest (Av)ᵢ/vᵢ (Collatz and Wielandt), which power iteration makes small.
 */
export function majorantNorm(elements: readonly Element[], sizes: ArrayLike<number>, states: number): number {
  let [vector, least] = [new Float64Array(states).fill(1), Infinity];
  for (let iteration = 0; iteration < 12; iteration++) {
    const image = new Float64Array(states);
    for (let k = 0; k < elements.length; k++) {
      const { row, column } = elements[k];
      image[row] += sizes[k] * vector[column];
      if (row !== column) image[column] += sizes[k] * vector[row];
    }
    const ratio = image.reduce((most, value, k) => Math.max(most, value / vector[k]), 0);
    if (ratio === 0) return 0;
    least = Math.min(least, ratio);
    vector = vector.map((value, k) => value / 4 + image[k] / ratio);
  }
  return least;
}
