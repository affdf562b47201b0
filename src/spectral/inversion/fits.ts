// Sections III.1 and III.2 of Andreasi et al., "New inversion methods for the Lorentz Integral Transform".
import { Matrix, QrDecomposition } from "ml-matrix";
import { evenlySpaced, largest, leastBy, logSpaced } from "../../support/numbers.js";
import { panelRule } from "../quadrature.js";
import { dot, type InversionMethod, type InversionProblem, rootMeanSquare, type Trial } from "./problem.js";

/** A function of the energy above threshold, on the grid and transformed, scaled to a transform of unit norm. */
interface Column {
  readonly response: readonly number[];
  readonly transform: readonly number[];
}

const spanOf = ({ grid, threshold }: InversionProblem) => grid[grid.length - 1] - threshold;

function columnMaker(problem: InversionProblem): (shape: (above: number) => number) => Column {
  const { energy, grid, kernel, threshold } = problem;
  // Fine panels at the threshold, even ones over the table, and growing ones for the strength beyond it.
  const end = spanOf(problem) + 3 * kernel.width;
  const even = evenlySpaced(0, end, 2 + Math.min(200, Math.max(40, Math.ceil(end / kernel.width)))).slice(1);
  const rule = panelRule(
    [0, even[0] / 64, even[0] / 16, even[0] / 4, ...even, ...logSpaced(1.1 * end, 6 * end, 10)],
    6,
  );
  const rows = energy.map((at) => rule.energy.map((above, k) => rule.weight[k] * kernel.value(at - threshold - above)));
  return (shape) => {
    const samples = rule.energy.map(shape);
    const transform = rows.map((row) => dot(row, samples));
    const norm = Math.sqrt(dot(transform, transform)) || 1;
    return {
      transform: transform.map((value) => value / norm),
      response: grid.map((at) => shape(at - threshold) / norm),
    };
  };
}

/** Keeps nearly dependent columns from cancelling beyond what double precision can carry. */
const RIDGE = 1e-11;

function fit({ value, grid }: InversionProblem, columns: readonly Column[], parameter: number): Trial {
  const rows = value.map((_, i) => columns.map(({ transform }) => transform[i]));
  const ridge = columns.map((_, i) => columns.map((_, j) => (i === j ? RIDGE : 0)));
  const wanted = Matrix.columnVector([...value, ...columns.map(() => 0)]);
  const coefficients = new QrDecomposition([...rows, ...ridge]).solve(wanted).getColumn(0);
  return {
    parameter,
    value: grid.map((_, i) => columns.reduce((sum, { response }, k) => sum + coefficients[k] * response[i], 0)),
    residual: rootMeanSquare(rows.map((row, i) => dot(row, coefficients) - value[i])),
  };
}

/** The closest fit, among those that are nowhere clearly negative if there are any: a response is positive. */
function bestOf(fits: readonly Trial[]): Trial {
  const dip = ({ value }: Trial) => largest(value.map((v) => -v)) / largest(value.map(Math.abs));
  const positive = fits.filter((each) => dip(each) <= 0.02);
  return leastBy(positive.length > 0 ? positive : fits, ({ residual }) => residual);
}

const countsUpTo = (most: number, from: number, step: number) =>
  Array.from({ length: Math.floor((most - from) / step) + 1 }, (_, k) => from + k * step);

/** R = Σ cₙ E^power exp(−αE/n), with α searched. */
export const basisFunctions: InversionMethod = {
  parameter: "basis functions",
  trials(problem) {
    const column = columnMaker(problem);
    const span = spanOf(problem);
    const most = Math.min(24, Math.floor(problem.energy.length / 2));
    const powers = problem.thresholdPower === undefined ? [0.5, 1.5, 3] : [problem.thresholdPower];
    const sets = powers.flatMap((power) =>
      logSpaced(8 / span, 800 / span, 24).map((alpha) =>
        countsUpTo(most, 1, 1).map((n) => column((above) => (above / span) ** power * Math.exp((-alpha * above) / n))),
      ),
    );
    return countsUpTo(most, 2, 1).map((count) => bestOf(sets.map((set) => fit(problem, set.slice(0, count), count))));
  },
};

/** A constant, and Mexican hats of two scales on even grids, with their width searched. */
export const wavelets: InversionMethod = {
  parameter: "wavelets on the finer scale",
  trials(problem) {
    const column = columnMaker(problem);
    const span = spanOf(problem);
    const hats = (count: number, width: number) =>
      evenlySpaced(0, span, count).map((centre) =>
        column((above) => {
          const x = (above - centre) / width;
          return (1 - x * x) * Math.exp((-x * x) / 2);
        }),
      );
    const most = Math.max(
      4,
      Math.min(80, Math.floor(problem.energy.length / 2), Math.ceil((3 * span) / problem.kernel.width)),
    );
    return countsUpTo(most, 2, Math.ceil(most / 20)).map((count) => {
      const widths = [1, 1.3, 1.7, 2.2].map((share) => (share * span) / (count - 1));
      const setOf = (width: number) => [
        column(() => 1),
        ...hats(count, width),
        ...hats(Math.max(2, Math.ceil(count / 4)), 4 * width),
      ];
      return bestOf(widths.map((width) => fit(problem, setOf(width), count)));
    });
  },
};
