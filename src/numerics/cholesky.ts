import { dot } from "./vectors.js";

/** The factor L of a positive definite matrix LLᵀ, whose rows come and go one at a time. */
export class Cholesky {
  private readonly rows: Float64Array[] = [];

  get size(): number {
    return this.rows.length;
  }

  clear(): void {
    this.rows.length = 0;
  }

  /** Takes a row and its column out of the matrix. Rotations of neighbouring columns make the factor triangular again. */
  remove(place: number): void {
    const { rows } = this;
    rows.splice(place, 1);
    const [cos, sin] = [new Float64Array(rows.length), new Float64Array(rows.length)];
    for (let i = place; i < rows.length; i++) {
      const row = rows[i];
      let carried = row[place];
      for (let k = place; k < i; k++) {
        row[k] = cos[k] * carried + sin[k] * row[k + 1];
        carried = cos[k] * row[k + 1] - sin[k] * carried;
      }
      row[i] = Math.hypot(carried, row[i + 1]);
      cos[i] = carried / row[i];
      sin[i] = row[i + 1] / row[i];
    }
  }

  /** The squared diagonal element that the matrix's next row would get. `row` ends with its own diagonal. */
  pivot(row: Float64Array): number {
    const part = this.forward(row);
    return row[this.size] - dot(part, part);
  }

  /** Takes the matrix's next row, unless its pivot is no more than `least`. */
  append(row: Float64Array, least = 0): boolean {
    const { size } = this;
    const next = this.forward(row, size + 1);
    const pivot = row[size] - dot(next, next);
    if (!(pivot > least)) return false;
    next[size] = Math.sqrt(pivot);
    this.rows.push(next);
    return true;
  }

  /** L⁻¹b */
  forward(b: Float64Array, length = this.size): Float64Array {
    const x = new Float64Array(length);
    const { rows } = this;
    for (let i = 0; i < rows.length; i++) x[i] = (b[i] - dot(rows[i], x, 0, 0, i)) / rows[i][i];
    return x;
  }

  /** L⁻ᵀb */
  backward(b: Float64Array): Float64Array {
    const x = b.slice(0, this.size);
    for (let i = this.size - 1; i >= 0; i--) {
      const row = this.rows[i];
      const value = x[i] / row[i];
      x[i] = value;
      for (let k = 0; k < i; k++) x[k] -= value * row[k];
    }
    return x;
  }

  solve(b: Float64Array): Float64Array {
    return this.backward(this.forward(b));
  }
}

/** The product with a symmetric matrix, of which `rows` hold at least the lower triangle. */
export function timesSymmetric(rows: readonly Float64Array[], x: Float64Array): Float64Array {
  const y = new Float64Array(x.length);
  for (let i = 0; i < x.length; i++) {
    const [row, value] = [rows[i], x[i]];
    let sum = row[i] * value;
    for (let k = 0; k < i; k++) {
      sum += row[k] * x[k];
      y[k] += row[k] * value;
    }
    y[i] = sum;
  }
  return y;
}
