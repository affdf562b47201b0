// Sections III.3 and III.4 of Andreasi et al., "New inversion methods for the Lorentz Integral Transform".

import { dotLists, rootMeanSquare } from "../../numerics/vectors.js";
import { sum } from "../../support/numbers.js";
import { counter } from "../../support/progress.js";
import type { InversionMethod, InversionProblem, Trial } from "./problem.js";

const MOST_ITERATIONS = 4096;

/** The transform as a matrix on the grid, by the trapezoid rule. */
function matrixOf({ grid, kernel }: InversionProblem): number[][] {
  const weights = grid.map((at, k) => ((grid[k + 1] ?? at) - (grid[k - 1] ?? at)) / 2);
  return grid.map((at) => grid.map((other, k) => weights[k] * kernel.value(at - other)));
}

/** R ← R + rate · (Φ − K R), recorded at each power of two. */
function iterate(
  problem: InversionProblem,
  matrix: number[][],
  rates: readonly number[],
  fromTransform: boolean,
): Trial[] {
  const input = problem.value.slice(-problem.grid.length);
  const missesOf = (response: readonly number[]) => matrix.map((row, i) => input[i] - dotLists(row, response));
  const trials: Trial[] = [];
  let value = fromTransform ? input : input.map(() => 0);
  let misses = missesOf(value);
  const tick = counter("inversion", MOST_ITERATIONS);
  for (let count = 1; count <= MOST_ITERATIONS; count++) {
    value = value.map((old, i) => old + rates[i] * misses[i]);
    misses = missesOf(value);
    tick(count);
    if ((count & (count - 1)) === 0) trials.push({ parameter: count, value, residual: rootMeanSquare(misses) });
  }
  return trials;
}

/** Eqs. 16 and 21: one rate, the inverse of the largest eigenvalue. */
export const fridman: InversionMethod = {
  parameter: "iterations",
  reach: 1,
  trials(problem) {
    const matrix = matrixOf(problem);
    let vector = problem.grid.map(() => 1);
    let eigenvalue = 1;
    for (let round = 0; round < 50; round++) {
      const image = matrix.map((row) => dotLists(row, vector));
      eigenvalue = rootMeanSquare(image);
      vector = image.map((value) => value / eigenvalue);
    }
    return iterate(
      problem,
      matrix,
      vector.map(() => 1 / eigenvalue),
      true,
    );
  },
};

/** Eq. 35: the rate at each energy is the inverse of the kernel's area inside the interval. */
export const banach: InversionMethod = {
  parameter: "iterations",
  reach: 1,
  trials(problem) {
    const matrix = matrixOf(problem);
    return iterate(
      problem,
      matrix,
      matrix.map((row) => 1 / sum(row)),
      false,
    );
  },
};
