// Sections III.1 and III.2 of Andreasi et al., "New inversion methods for the Lorentz Integral Transform".

import { leastSquares, triangulate } from "../../numerics/least-squares.js";
import { gaussPanels } from "../../numerics/quadrature.js";
import { dotLists, rootMeanSquare } from "../../numerics/vectors.js";
import { evenlySpaced, leastBy, logSpaced, sum } from "../../support/numbers.js";
import { counter, mapCounted } from "../../support/progress.js";
import { orthonormalExponentials } from "./exponentials.js";
import type { InversionMethod, InversionProblem, Trial } from "./problem.js";

/** A function of the energy above threshold, on the grid and transformed. */
interface Column {
  readonly response: readonly number[];
  readonly transform: readonly number[];
}

/** How much the misfit is taken to understate the errors, and how sharply a response is expected to bend. */
const DAMPING = 3;
const BENDING = 10;

const spanOf = ({ grid, threshold }: InversionProblem) => grid[grid.length - 1] - threshold;

/** `columnsOf` takes functions' values at `points`, and returns orthonormal ones with the same nested spans. */
function sampling(problem: InversionProblem): { points: number[]; columnsOf(shapes: readonly number[][]): Column[] } {
  const { energy, grid, kernel, threshold } = problem;
  // Fine panels at the threshold, even ones over the table, and growing ones for the strength beyond it.
  const end = spanOf(problem) + 3 * kernel.width;
  const even = evenlySpaced(0, end, 2 + Math.min(200, Math.max(40, Math.ceil(end / kernel.width)))).slice(1);
  const rule = gaussPanels(
    [0, even[0] / 64, even[0] / 16, even[0] / 4, ...even, ...logSpaced(1.1 * end, 6 * end, 10)],
    6,
  );
  const rows = energy.map((at) => rule.nodes.map((above, k) => rule.weights[k] * kernel.value(at - threshold - above)));
  const weighted = (shape: readonly number[]) => rule.weights.map((weight, k) => weight * shape[k]);
  return {
    points: [...rule.nodes, ...grid.map((at) => at - threshold)],
    columnsOf(shapes) {
      const done: { unit: number[]; dual: number[] }[] = [];
      return shapes.map((shape) => {
        const rest = shape.slice();
        for (const { unit, dual } of [...done, ...done]) {
          const overlap = dotLists(dual, rest);
          for (let k = 0; k < rest.length; k++) rest[k] -= overlap * unit[k];
        }
        const [before, after] = [shape, rest].map((each) => Math.sqrt(dotLists(weighted(each), each)));
        const unit = rest.map((value) => (after > 1e-10 * before ? value / after : 0));
        done.push({ unit, dual: weighted(unit) });
        return { transform: rows.map((row) => dotLists(row, unit)), response: unit.slice(rule.nodes.length) };
      });
    },
  };
}

/**
 * Least squares with the first `used` shapes, damped so that the response grows neither large nor rough in order to
 * gain less than the misfit that remains anyway. Undamped fits hide huge oscillations under the kernel.
 */
function fitter(problem: InversionProblem, shapes: readonly Column[]): (used: number, parameter: number) => Trial {
  const { value, grid } = problem;
  // Strength far outside the table, and the replicas of a Fourier series, add a nearly constant background.
  const columns = [{ transform: value.map(() => spanOf(problem) ** -0.5), response: grid.map(() => 0) }, ...shapes];
  const height = rootMeanSquare(value);
  const size = height * Math.sqrt(spanOf(problem));
  // Second derivatives, in kernel widths.
  const bendsOf = ({ response }: Column) =>
    grid.slice(2).map((_, i) => {
      const [left, right] = [grid[i + 1] - grid[i], grid[i + 2] - grid[i + 1]];
      const unit = (2 * problem.kernel.width ** 2) / (left + right);
      return unit * ((response[i + 2] - response[i + 1]) / right - (response[i + 1] - response[i]) / left);
    });
  // Misfit and bending are each reduced to a triangle once, for every number of shapes and every damping.
  const [transforms, bends] = [columns.map(({ transform }) => transform), columns.map(bendsOf)].map((matrix) =>
    matrix.map((column) => new Float64Array(column)),
  );
  const rotated = new Float64Array(value);
  triangulate(transforms, rotated);
  triangulate(bends);
  const combined = (coefficients: Float64Array, part: keyof Column) => {
    const total = columns[0][part].map(() => 0);
    coefficients.forEach((coefficient, k) => {
      const column = columns[k][part];
      for (let i = 0; i < total.length; i++) total[i] += coefficient * column[i];
    });
    return total;
  };
  const solve = (count: number, noise: number) => {
    // The rows of misfit, bending and damping take turns, so that each column ends early.
    const wanted = new Float64Array(3 * count);
    const stacked = transforms.slice(0, count).map((transform, j) => {
      const column = new Float64Array(3 * (j + 1));
      for (let i = 0; i <= j; i++) {
        if (i < transform.length) column[3 * i] = transform[i];
        if (i < bends[j].length) column[3 * i + 1] = (bends[j][i] * noise) / (BENDING * height);
      }
      column[3 * j + 2] = Math.max(1e-13, noise / size);
      wanted[3 * j] = rotated[j] ?? 0;
      return column;
    });
    const coefficients = leastSquares(stacked, wanted);
    const misses = combined(coefficients, "transform").map((fitted, i) => fitted - value[i]);
    return { coefficients, residual: rootMeanSquare(misses) };
  };
  return (used, parameter) => {
    const { coefficients, residual } = solve(used + 1, DAMPING * solve(used + 1, 0).residual);
    return { parameter, residual, value: combined(coefficients, "response") };
  };
}

/** A response is positive, so the share of a fit that lies below zero counts against it once it passes this. */
const TOLERATED_DIP = 0.003;

function bestOf(fits: readonly Trial[]): Trial {
  const dip = ({ value }: Trial) => sum(value.map((v) => Math.max(-v, 0))) / sum(value.map(Math.abs));
  return leastBy(fits, (each) => each.residual * (TOLERATED_DIP + dip(each)));
}

const countsUpTo = (most: number, from: number, step: number) =>
  Array.from({ length: Math.floor((most - from) / step) + 1 }, (_, k) => from + k * step);

/** Passes on each of `tries` fits at every count, and reports it. A fit's time grows as the square of its columns. */
function fitCounter(counts: readonly number[], tries: number): (trial: Trial) => Trial {
  const workOf = (count: number) => (count + 4) ** 2;
  const count = counter("inversion", tries * sum(counts.map(workOf)));
  let done = 0;
  return (trial) => {
    done += workOf(trial.parameter);
    count(done);
    return trial;
  };
}

/** R = Σ cₙ E^power exp(−αE/n), with α searched. */
export const basisFunctions: InversionMethod = {
  parameter: "basis functions",
  reach: 2,
  trials(problem) {
    const { points, columnsOf } = sampling(problem);
    const span = spanOf(problem);
    const most = Math.min(40, Math.floor(problem.energy.length / 2));
    const powers = problem.thresholdPower === undefined ? [0.5, 1.5, 3] : [problem.thresholdPower];
    const rises = powers.map((power) => points.map((above) => (above / span) ** power));
    const fits = mapCounted("basis functions", logSpaced(10 / span, 1000 / span, 24), (alpha) => {
      const shapes = orthonormalExponentials(
        countsUpTo(most, 1, 1).map((n) => alpha / n),
        points,
      );
      return rises.map((rise) =>
        fitter(problem, columnsOf(shapes.map((shape) => shape.map((value, k) => value * rise[k])))),
      );
    }).flat();
    const counts = countsUpTo(most, 2, 2);
    const tick = fitCounter(counts, fits.length);
    return counts.map((count) => bestOf(fits.map((fit) => tick(fit(count, count)))));
  },
};

/** A constant, and Mexican hats of two scales on even grids, with their width searched. */
export const wavelets: InversionMethod = {
  parameter: "wavelets on the finer scale",
  reach: 2,
  trials(problem) {
    const { points, columnsOf } = sampling(problem);
    const span = spanOf(problem);
    const hats = (count: number, width: number) =>
      evenlySpaced(0, span, count).map((centre) =>
        points.map((above) => ((above - centre) / width) ** 2).map((x2) => (1 - x2) * Math.exp(-x2 / 2)),
      );
    const most = Math.max(
      4,
      Math.min(80, Math.floor(problem.energy.length / 2), Math.ceil((3 * span) / problem.kernel.width)),
    );
    const [counts, shares] = [countsUpTo(most, 2, Math.ceil(most / 20)), [1, 1.3, 1.7, 2.2]];
    const tick = fitCounter(counts, shares.length);
    return counts.map((count) => {
      const widths = shares.map((share) => (share * span) / (count - 1));
      const setOf = (width: number) => [
        points.map(() => 1),
        ...hats(count, width),
        ...hats(Math.max(2, Math.ceil(count / 4)), 4 * width),
      ];
      return bestOf(widths.map(setOf).map((set) => tick(fitter(problem, columnsOf(set))(set.length, count))));
    });
  },
};
