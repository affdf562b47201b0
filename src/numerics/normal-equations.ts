// Linear least squares by Cholesky's method, for the inner loop of a fit.

import { dot } from "./vectors.js";

/** The lower triangle of the columns' inner products. */
export type Gram = readonly Float64Array[];

export const gramMatrix = (columns: readonly Float64Array[]): Gram =>
  columns.map((column, i) => {
    const products = new Float64Array(i + 1);
    for (let j = 0; j <= i; j++) products[j] = dot(column, columns[j]);
    return products;
  });

/** A pivot below this share of its diagonal entry is rounding, and its column depends on those before it. */
const LEAST_PIVOT = 1e-15;

/** Solves (gram + diag(added)) x = b for any b. */
export function choleskySolver(gram: Gram, added: (k: number) => number = () => 0): (b: readonly number[]) => number[] {
  const factor = gram.map((row) => row.slice());
  factor.forEach((row, i) => {
    row[i] += added(i);
    const least = LEAST_PIVOT * row[i] + 1e-200;
    for (let j = 0; j <= i; j++) {
      const other = factor[j];
      let rest = row[j];
      for (let k = 0; k < j; k++) rest -= row[k] * other[k];
      row[j] = j < i ? rest / other[j] : Math.sqrt(Math.max(rest, least));
    }
  });
  return (b) => {
    const x = [...b];
    for (let i = 0; i < x.length; i++) {
      const row = factor[i];
      for (let k = 0; k < i; k++) x[i] -= row[k] * x[k];
      x[i] /= row[i];
    }
    for (let i = x.length - 1; i >= 0; i--) {
      const row = factor[i];
      x[i] /= row[i];
      for (let k = 0; k < i; k++) x[k] -= row[k] * x[i];
    }
    return x;
  };
}

export const projectOnto = (columns: readonly Float64Array[], rows: Float64Array): number[] =>
  columns.map((column) => dot(column, rows));
