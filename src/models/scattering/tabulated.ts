import { lagrangeAt } from "../../numerics/quadrature.js";
import { InputError } from "../../support/errors.js";
import { formatNumber, largest, smallestInteger, sum } from "../../support/numbers.js";
import type { RadialFunction } from "./potential.js";

const POINTS = 4;
/** A table ends where r·V is at most this fraction of its largest value. */
const FALLEN_OFF = 1e-4;

/** The cubic through the four nearest values of r·V, which is smooth for a Yukawa core too. Zero past the end. */
function interpolated(radii: readonly number[], scaled: readonly number[]): RadialFunction {
  const at = (r: number) => {
    if (r > radii[radii.length - 1]) return 0;
    const above = smallestInteger((k) => radii[k] >= r, radii.length - 1);
    const first = Math.max(0, Math.min(above - POINTS / 2, radii.length - POINTS));
    const nodes = radii.slice(first, first + POINTS);
    return sum(nodes.map((_, i) => scaled[first + i] * lagrangeAt(nodes, i, r))) / r;
  };
  // The rows that stand out most from what lies a little to either side.
  const landmarks = () => {
    const heights = radii.map(
      (r, k) => r && Math.abs(scaled[k] - (r * (0.97 * at(0.97 * r) + 1.03 * at(1.03 * r))) / 2),
    );
    const least = 1e-3 * largest(scaled.map(Math.abs));
    return radii.filter((_, k) => heights[k] > least && heights[k] > heights[k - 1] && heights[k] >= heights[k + 1]);
  };
  return Object.assign(at, { landmarks });
}

/** From rows of r and then the matrix: whole or its upper triangle, row by row. */
export function tabulatedPotential(rows: readonly (readonly number[])[], size: number): RadialFunction[][] {
  const [triangle, whole] = [(size * (size + 1)) / 2, size * size];
  const width = rows[0].length - 1;
  const odd = rows.find((row) => row.length !== width + 1 || (width !== triangle && width !== whole));
  if (odd)
    throw new InputError(
      `expected r and ${size === 1 ? "V" : `the ${triangle} elements of the upper triangle, or all ${whole},`} in each row, got ${odd.length} columns`,
    );
  if (rows.length < POINTS) throw new InputError(`expected at least ${POINTS} rows, got ${rows.length}`);
  const radii = rows.map(([r]) => r);
  const fall = radii.findIndex((r, k) => (k === 0 ? r < 0 : r <= radii[k - 1]));
  if (fall >= 0) throw new InputError(`expected r to rise from 0 or more, got ${radii[fall]} in row ${fall + 1}`);
  if (radii[0] > 2 * (radii[1] - radii[0]) && radii[0] > 1e-3 * radii[radii.length - 1])
    throw new InputError(`the table starts at r = ${radii[0]}, and says nothing of the potential inside that`);
  const sizes = rows.map(([r, ...values]) => r * largest(values.map(Math.abs)));
  const left = sizes[sizes.length - 1] / largest(sizes);
  if (left > FALLEN_OFF)
    throw new InputError(
      `the table ends at r = ${radii.at(-1)}, where r·V is still ${formatNumber(left, 2)} of its largest value; extend it, unless it falls off like 1/r, which is not of short range`,
    );
  const columnOf = (a: number, b: number): number =>
    width === whole ? a * size + b : a > b ? columnOf(b, a) : a * size - (a * (a + 1)) / 2 + b;
  const indices = [...Array(size).keys()];
  return indices.map((a) =>
    indices.map((b) =>
      interpolated(
        radii,
        rows.map((row) => row[0] * row[1 + columnOf(a, b)]),
      ),
    ),
  );
}
